r"""
Arrays of text, built without a Python object for each entry

An entry may have zero bytes anywhere, as padding. They are dropped at the very end.

EXAMPLES::

    sage: from numpy import array
    sage: from sage_bethe_rc.io.text import joined, listed, looked_up, unpadded
    sage: cells = looked_up(array([[1, 20], [300, 4]]), str)
    sage: unpadded(joined(listed(cells), b";"))
    b'[1, 20];[300, 4];'
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Texts = NDArray[np.bytes_]

_MAX_TABLE = 2**16


def joined(*pieces: Texts | bytes) -> Texts:
    r"""
    Return the pieces one after another, entry by entry.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.io.text import joined
        sage: joined(b"N=", array([b"4", b"6"])).tolist()
        [b'N=4', b'N=6']
    """
    arrays = [np.asarray(piece) for piece in pieces]
    layout = np.dtype([("", array.dtype) for array in arrays])
    result = np.empty(np.broadcast_shapes(*(array.shape for array in arrays)), layout)
    for name, array in zip(layout.names or (), arrays):
        result[name] = array
    return result.view(f"S{layout.itemsize}")


def listed(cells: Texts) -> Texts:
    r"""
    Return each row of ``cells`` as a JSON list. Empty cells, which must come last, are left out.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.io.text import listed, unpadded
        sage: unpadded(listed(array([[b"1", b"2", b""]])))
        b'[1, 2]'
    """
    count, columns = cells.shape
    if not columns:
        return np.full(count, b"[]")
    commas = np.where((cells != b"") & (np.arange(columns) > 0), b", ", b"")
    items = joined(commas, cells)
    return joined(b"[", items.view(f"S{columns * items.itemsize}")[:, 0], b"]")


def looked_up(codes: np.ndarray, text_of: Callable[[int], str]) -> Texts:
    r"""
    Return ``text_of`` each integer, calling it once for each value that occurs.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.io.text import looked_up
        sage: looked_up(array([3, -1, 3]), lambda n: f"{n}/2").tolist()
        [b'3/2', b'-1/2', b'3/2']
    """
    if not codes.size:
        return np.zeros(codes.shape, "S1")
    lowest = int(codes.min())
    if int(codes.max()) - lowest < _MAX_TABLE:
        offsets = codes - lowest
        occurs = np.bincount(offsets.ravel()) > 0
        values, index = np.flatnonzero(occurs) + lowest, (np.cumsum(occurs) - 1).take(offsets)
    else:
        values, index = np.unique(codes, return_inverse=True)
    table = np.array([text_of(value) for value in values.tolist()], np.bytes_)
    return table.take(index).reshape(codes.shape)


def unpadded(texts: Texts | np.bytes_) -> bytes:
    r"""
    Return all entries in a row, without their padding.

    EXAMPLES::

        sage: from numpy import array
        sage: from sage_bethe_rc.io.text import unpadded
        sage: unpadded(array([b"a", b"bcd"]))
        b'abcd'
    """
    return np.asarray(texts).tobytes().translate(None, b"\0")
