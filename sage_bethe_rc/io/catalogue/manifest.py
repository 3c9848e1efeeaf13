"""
The manifest: what a catalogue is of, and what its files must hold

It has a checksum of its own, since a wrong maximum `M` would change riggings silently.
"""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ... import __version__
from ...errors import InputError
from ...model import features
from ...model.sectors import Sector
from ...riggings.published import NO_MAXIMUM, Maxima

#: Readers of Parquet directories pass over names that start with an underscore.
MANIFEST = "_manifest.json"
#: Version 2 adds other spins and ranks; the chain of spins 1/2 is still written as version 1.
FORMAT, FORMAT_VERSION = "bethe-rc catalogue", 2
_SIMPLE_FIELDS = ("part_size", "written_by", "finished", "traces", "rules")


class UnreadableManifestError(InputError):
    """The manifest is missing, damaged, or somebody else's."""


class FileEntry(NamedTuple):
    """A finished file, which holds the words that start with ``prefix``."""

    name: str
    prefix: str
    solutions: int
    bytes: int
    sha256: str


@dataclass(frozen=True)
class Manifest:
    r"""
    The content of ``_manifest.json``.

    EXAMPLES::

        sage: from sage_bethe_rc.io.catalogue.manifest import Manifest
        sage: from sage_bethe_rc.model.sectors import Sector
        sage: manifest = Manifest(Sector.checked(12), 256r, maxima={(2r, 1r): (18r, 14r)})
        sage: Manifest.parsed(manifest.text(), "the example") == manifest
        True
    """

    sector: Sector
    #: The most solutions in one file.
    part_size: int
    #: The version of the package that solves it.
    written_by: str = __version__
    finished: bool = False
    #: For each number of magnons, the count and the sums of `E` and `E^2`, beside the traces.
    traces: list[dict[str, float]] = field(default_factory=list)
    #: For each rule, on how many solutions it differs from the KKR label or is undecided.
    rules: dict[str, dict[str, int]] = field(default_factory=dict)
    maxima: Maxima = field(default_factory=dict)
    files: list[FileEntry] = field(default_factory=list)

    @classmethod
    def read(cls, directory: Path) -> Manifest:
        """Return the manifest of a directory, or raise an ``InputError``."""
        try:
            text = (directory / MANIFEST).read_bytes()
        except OSError as error:
            if isinstance(error, FileNotFoundError) and directory.is_dir():
                raise UnreadableManifestError(
                    f"{directory} is not a catalogue: it has no {MANIFEST}"
                ) from None
            raise InputError(f"cannot read the catalogue {directory}: {error.strerror}") from None
        return cls.parsed(text, str(directory / MANIFEST))

    @classmethod
    def parsed(cls, text: bytes | str, source: str) -> Manifest:
        """Return the manifest in ``text``, or raise an ``InputError`` that names ``source``."""
        try:
            content = json.loads(text)
        except (ValueError, RecursionError):
            content = None
        if not isinstance(content, dict) or content.get("format") != FORMAT:
            raise UnreadableManifestError(f"{source} is damaged, or is not that of a catalogue")
        version = content.get("format_version")
        known = FORMAT_VERSION if "su" in content else 1
        if isinstance(version, int) and version > known:
            raise InputError(
                f"{source} has format version {version}, and this sage_bethe_rc knows only "
                f"version {known} for such a chain: upgrade it"
            )
        if content.pop("sha256", None) != _checksum_of_content(content):
            raise UnreadableManifestError(f"{source} is damaged: its checksum is wrong")
        maxima = {
            tuple(item["configuration"]): tuple(
                NO_MAXIMUM if value is None else round(4 * value) for value in item["M"]
            )
            for item in content["maxima"]
        }
        return cls(
            _sector_in(content),
            maxima=maxima,
            files=[FileEntry(**item) for item in content["files"]],
            **{key: content[key] for key in _SIMPLE_FIELDS},
        )

    def text(self) -> str:
        """Return the manifest as JSON, with a line for each item of a list."""
        chain, shape = self.sector.chain, self.sector.shape
        spins, is_short = [size / 2 for size in chain.boxes], features.PAPER_NOTATION.serves(chain)
        content: dict[str, Any] = {
            "format": FORMAT,
            "format_version": 1 if is_short else FORMAT_VERSION,
            "written_by": self.written_by,
            "length": self.sector.length,
            **(
                {"magnons": self.sector.magnons}
                if is_short
                else {"su": chain.su, "spins": spins, "shape": shape}
            ),
            "solutions": self.sector.count(),
            "part_size": self.part_size,
            "finished": self.finished,
            "rules": self.rules,
            "traces": self.traces,
            "maxima": [
                {"configuration": nu, "M": [None if m == NO_MAXIMUM else m / 4 for m in quarters]}
                for nu, quarters in sorted(self.maxima.items())
            ],
            "files": [entry._asdict() for entry in self.files],
        }
        content["sha256"] = _checksum_of_content(content)
        lines = (f' "{key}": {_laid_out(value)}' for key, value in content.items())
        return "{\n" + ",\n".join(lines) + "\n}\n"


def checksum(data: bytes) -> str:
    r"""
    Return what ``sha256sum`` prints for ``data``.

    EXAMPLES::

        sage: from sage_bethe_rc.io.catalogue.manifest import checksum
        sage: checksum(b"abc")[:16]
        'ba7816bf8f01cfea'
    """
    return hashlib.sha256(data).hexdigest()


def _sector_in(content: dict[str, Any]) -> Sector:
    others = {"spin": content.get("spins"), "su": content.get("su"), "shape": content.get("shape")}
    return Sector.checked(content["length"], content.get("magnons"), **others)


def _checksum_of_content(content: dict[str, Any]) -> str:
    return checksum(json.dumps(content, sort_keys=True).encode())


def _laid_out(value: Any) -> str:
    if not (isinstance(value, list) and value and isinstance(value[0], dict)):
        return json.dumps(value)
    return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
