"""
The directory of a catalogue, while it is being written

Only the process that holds the lock writes. A file is trusted only if its checksum is
in the manifest or in the journal, so a run may be cut off between any two steps.
"""

from __future__ import annotations

import errno
import fcntl
import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ...errors import InputError
from ...model.sectors import Sector
from .extras import arrow
from .manifest import FORMAT, MANIFEST, Manifest, UnreadableManifestError, checksum

LOCK, SCRATCH = "_bethe-rc.lock", "_bethe-rc.scratch"
_JOURNAL = f"{SCRATCH}/journal"
# What file systems and file managers put in a directory that its owner thinks empty.
_CLUTTER = {"lost+found", ".DS_Store"}

# A POSIX lock, which dies with its process and works on NFS, does not bar that process.
_claimed: set[Path] = set()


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
