r"""
Files that appear whole or not at all

EXAMPLES::

    sage: import pathlib
    sage: from sage_bethe_rc.io.output import replacing
    sage: path = pathlib.Path(tmp_dir()) / "roots.txt"
    sage: with replacing(path) as file:
    ....:     _ = file.write(b"0.5")
    ....:     print(path.exists())
    False
    sage: path.read_text()
    '0.5'
"""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from ..errors import InputError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    r"""
    Open a file that takes the place of ``path`` only if the block ends without an error.

    A path that cannot be written is an ``InputError`` at once, before any work is done.

    EXAMPLES::

        sage: from sage_bethe_rc.io.output import replacing
        sage: with replacing(tmp_dir()):
        ....:     pass
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.InputError: cannot write ...: Is a directory
    """
    name = os.path.expanduser(path)
    # A device or a pipe cannot be replaced, only written to.
    is_special = (os.path.exists(name) and not os.path.isfile(name)) or name.endswith(os.sep)
    target = os.path.realpath(name)
    draft = os.path.join(os.path.dirname(target), f".bethe-rc-{os.urandom(6).hex()}.part")
    try:
        if not name or (os.path.isfile(target) and not os.access(target, os.W_OK)):
            raise PermissionError(0, "Permission denied" if name else "the name is empty")
        file = open(name, "wb") if is_special else open(draft, "xb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror}") from None
    try:
        with file:
            yield file
        if not is_special:
            with suppress(FileNotFoundError):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(draft, target)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)
