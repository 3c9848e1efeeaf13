"""
The directory of a catalogue, and its manifest

The manifest says what the catalogue is of, and what its files must hold. It has a checksum of its
own, since a wrong maximum `M` would change riggings silently.

Only the process that holds the lock writes. A file is trusted only if its checksum is
in the manifest or in the journal, so a run may be cut off between any two steps.
"""

from __future__ import annotations

import errno
import fcntl
import hashlib
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ... import __version__
from ...errors import InputError
from ...model import features
from ...model.sectors import Sector
from ...riggings.published import NO_MAXIMUM, Maxima
from ..records import chain_fields
from .parquet import arrow

#: Readers of Parquet directories pass over names that start with an underscore.
MANIFEST = "_manifest.json"
#: Version 2 adds other spins and ranks, and version 3 rectangles, inhomogeneities and twists. Each
#: chain is written in the oldest version that names it, so a release refuses what it cannot read.
FORMAT, FORMAT_VERSION = "bethe-rc catalogue", 3
_SIMPLE_FIELDS = ("part_size", "written_by", "finished", "traces", "rules")
_SECTOR_FIELDS = ("su", "sites", "inhomogeneities", "twist", "shape")
LOCK, SCRATCH = "_bethe-rc.lock", "_bethe-rc.scratch"
_JOURNAL = f"{SCRATCH}/journal"
# What file systems and file managers put in a directory that its owner thinks empty.
_CLUTTER = {"lost+found", ".DS_Store"}

# A POSIX lock, which dies with its process and works on NFS, does not bar that process.
_claimed: set[Path] = set()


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

        sage: from sage_bethe_rc.io.catalogue.directory import Manifest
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
        known = _version_for(content)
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
        kind = {key: content.get(key) for key in _SECTOR_FIELDS}
        kind["spin"] = None if "sites" in content else content.get("spins")
        sector = Sector.checked(content["length"], content.get("magnons"), **kind)
        files = [FileEntry(**item) for item in content["files"]]
        simple = {key: content[key] for key in _SIMPLE_FIELDS}
        return cls(sector, maxima=maxima, files=files, **simple)

    def text(self) -> str:
        """Return the manifest as JSON, with a line for each item of a list."""
        kind = _kind_of(self.sector)
        content: dict[str, object] = {
            "format": FORMAT,
            "format_version": _version_for(kind),
            "written_by": self.written_by,
            "length": self.sector.length,
            **kind,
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


def _kind_of(sector: Sector) -> dict[str, object]:
    """Return the fields that name a sector, beside its length."""
    chain = sector.chain
    if features.PAPER_NOTATION.serves(chain):
        return {"magnons": sector.magnons}
    spins = [size / 2 for size in chain.boxes] if features.SPINS.serves(chain) else None
    return {"su": chain.su, "spins": spins, **chain_fields(chain), "shape": sector.shape}


def _version_for(fields: dict[str, object]) -> int:
    return FORMAT_VERSION if "sites" in fields else 2 if "su" in fields else 1


def checksum(data: bytes) -> str:
    r"""
    Return what ``sha256sum`` prints for ``data``.

    EXAMPLES::

        sage: from sage_bethe_rc.io.catalogue.directory import checksum
        sage: checksum(b"abc")[:16]
        'ba7816bf8f01cfea'
    """
    return hashlib.sha256(data).hexdigest()


def _checksum_of_content(content: dict[str, object]) -> str:
    return checksum(json.dumps(content, sort_keys=True).encode())


def _laid_out(value: object) -> str:
    if not (isinstance(value, list) and value and isinstance(value[0], dict)):
        return json.dumps(value)
    return "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"


def checked_path(directory: str | os.PathLike[str]) -> Path:
    r"""
    Return the absolute path that a user means.

    EXAMPLES::

        sage: from sage_bethe_rc.io.catalogue.directory import checked_path
        sage: checked_path(12)
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: a catalogue is named by the path of its directory, not 12
    """
    if not isinstance(directory, (str, os.PathLike)) or not os.fspath(directory):
        raise InputError(f"a catalogue is named by the path of its directory, not {directory!r}")
    return Path(os.path.realpath(os.path.expanduser(directory)))


def manifest_to_resume(path: Path, sector: Sector) -> Manifest | None:
    """Return ``None`` for a vacant directory, and refuse one that holds anything else."""
    try:
        names = set(os.listdir(path))
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InputError(f"cannot write to {path}: {error.strerror}") from None
    if not (others := names - _CLUTTER - {LOCK, SCRATCH}):
        return None
    try:
        manifest = Manifest.read(path)
    except UnreadableManifestError as error:
        recovered = _manifest_in_footers(path) if names & {LOCK, MANIFEST} else None
        if recovered is None:
            cause = error if MANIFEST in names else f"{path} holds {min(others)} and no catalogue"
            raise InputError(f"{cause}: name a new or empty directory") from None
        manifest = recovered
    if manifest.sector != sector:
        raise InputError(f"{path} holds the catalogue of {manifest.sector}, not of {sector}")
    return manifest


def footer_of(manifest: Manifest) -> dict[str, str]:
    """Return the metadata by which a Parquet file tells whose it is."""
    return {FORMAT: Manifest(manifest.sector, manifest.part_size, manifest.written_by).text()}


def _manifest_in_footers(path: Path) -> Manifest | None:
    pa = arrow()
    for file in sorted(path.glob("part-*.parquet")):
        with suppress(pa.ArrowException, OSError, UnreadableManifestError):
            metadata = pa.parquet.read_schema(file).metadata or {}
            return Manifest.parsed(metadata.get(FORMAT.encode(), b""), str(file))
    return None


@contextmanager
def claimed(path: Path) -> Iterator[None]:
    """Make the directory and hold its lock, or refuse if another writer has it."""
    busy = InputError(f"another run is writing the catalogue {path}")
    if path in _claimed:
        raise busy
    with ExitStack() as stack:
        _claimed.add(path)
        stack.callback(_claimed.discard, path)
        try:
            path.mkdir(parents=True, exist_ok=True)
            lock = stack.enter_context(open(path / LOCK, "ab"))
        except OSError as error:
            raise InputError(f"cannot write to {path}: {error.strerror}") from None
        try:
            fcntl.lockf(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in (errno.EACCES, errno.EAGAIN):
                raise busy from None
            raise InputError(f"cannot lock {path / LOCK}: {error.strerror}") from None
        yield


class Files:
    """The files of a claimed directory, by their names within it."""

    def __init__(self, path: Path, manifest: Manifest) -> None:
        self.path = path
        self._trusted = {f"{entry.sha256} {entry.name}" for entry in manifest.files}
        with suppress(FileNotFoundError), open(path / _JOURNAL, errors="replace") as journal:
            self._trusted.update(line.strip() for line in journal)

    def exists(self, name: str) -> bool:
        """Return whether there is such a file, sound or not."""
        return os.path.lexists(self.path / name)

    def read(self, name: str) -> bytes | None:
        """Return the content of a file, or ``None`` unless it is as it was written."""
        try:
            data = (self.path / name).read_bytes()
        except OSError as error:
            if error.errno in (errno.ENOENT, errno.EIO):
                return None
            raise
        return data if f"{checksum(data)} {name}" in self._trusted else None

    def write(self, name: str, data: bytes) -> None:
        """Write a file, which has its name only once it is whole."""
        line = f"{checksum(data)} {name}"
        # The line break comes first, to end a line that a full disk cut short.
        self._put(_JOURNAL, f"\n{line}".encode(), "ab")
        self._replace(name, data)
        self._trusted.add(line)

    def write_manifest(self, manifest: Manifest) -> None:
        """Replace the manifest."""
        self._replace(MANIFEST, manifest.text().encode())

    def remove(self, name: str) -> None:
        """Remove a file if it is there."""
        (self.path / name).unlink(missing_ok=True)

    def remove_scratch(self) -> None:
        """Remove all that a finished catalogue does not need."""
        with suppress(FileNotFoundError):
            shutil.rmtree(self.path / SCRATCH)

    def _replace(self, name: str, data: bytes) -> None:
        incoming = f"{SCRATCH}/incoming"
        try:
            # A draft that a power cut spoils fails its checksum before anyone reads it.
            self._put(incoming, data, "wb", sync=not name.startswith(SCRATCH))
            os.replace(self.path / incoming, self.path / name)
        finally:
            self.remove(incoming)

    def _put(self, name: str, data: bytes, mode: str, sync: bool = False) -> None:
        (self.path / SCRATCH).mkdir(exist_ok=True)
        with open(self.path / name, mode) as file:
            file.write(data)
            if sync:
                file.flush()
                os.fsync(file.fileno())
