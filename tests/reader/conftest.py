import json

import pytest

from sage_bethe_rc.cli import main


@pytest.fixture
def records_on(tmp_path, capsys):
    """Run ``identify`` on a file; return the status, the records and the messages."""

    def run(content, *options):
        (path := tmp_path / "roots").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        status = main(["identify", str(path), "--format", "jsonl", *options])
        output, errors = capsys.readouterr()
        return status, list(map(json.loads, output.splitlines())), errors

    return run


@pytest.fixture
def identify(records_on):
    """As ``records_on``, with the word or else the verdict in place of each record."""

    def run(content, *options, length="8"):
        status, records, errors = records_on(
            content, *["--length", length] * bool(length), *options
        )
        return status, [record.get("word", record["verdict"]) for record in records], errors

    return run
