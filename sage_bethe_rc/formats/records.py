r"""
Solutions as lines of JSON

Every other format is written from these records, so all formats agree.

EXAMPLES::

    sage: from sage_bethe_rc.formats.records import records_of
    sage: from sage_bethe_rc.spectrum.parts import solve_word
    sage: records_of(solve_word("111122112"))[0]["riggings"]
    {'kirillov-sakamoto': None, 'kkr': [[2, 2], [1, 5]], 'local': [[2, 2], [1, 5]]}
"""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from ..batch import Batch
from .digits import decimals_of
from .text import Texts, joined, listed, looked_up, unpadded

Record = dict[str, Any]

DEFAULT_DIGITS = 15

_ENDINGS = ("}\n", ', "label": "presumed"}\n')


def jsonl_of(batch: Batch, digits: int = DEFAULT_DIGITS, certified: bool = False) -> bytes:
    r"""
    Return a line for each solution; ``certified`` says that the batch has been certified.

    EXAMPLES::

        sage: from sage_bethe_rc.formats.records import jsonl_of
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: print(jsonl_of(solve_word("112"), 4r).decode())
        {"length": 3, "magnons": 1, "word": "112", "roots": [["0.2887", "0"]],
         "quantum_numbers": [0.5], "strings": [[0]], "configuration": [1],
         "riggings": {"kirillov-sakamoto": null, "local": [[1, 1]], "kkr": [[1, 1]]},
         "energy": "-1.5", "momentum": 1, "singular": false, "certified": false}
    """
    phases, reading = batch.phases, batch.reading
    decimals = decimals_of(batch, digits, certified)
    roots = joined(b'["', decimals[:, 0:-1:2], b'", "', decimals[:, 1:-1:2], b'"]')
    numbers = np.where(phases.singular, b"null", looked_up(2 * phases.twice_j, _number))
    configurations, index = batch.strings.configurations()
    rows, (kkr_rows, kkr) = batch.strings.size * batch.strings.tops(), batch.labels()
    return unpadded(
        joined(
            f'{{"length": {phases.length}, "magnons": {batch.magnons}, "word": "'.encode(),
            batch.words,
            b'", "roots": ',
            listed(roots),
            b', "quantum_numbers": ',
            listed(numbers),
            looked_up(index, lambda k: _shape(configurations[k])),
            b', "riggings": {"kirillov-sakamoto": ',
            np.where(reading.has_published, _pairs(rows, reading.published), b"null"),
            b', "local": ',
            _pairs(rows, reading.local),
            b', "kkr": ',
            _pairs(kkr_rows, 4 * kkr),
            np.where(reading.undecided, b'}, "undecided": ["local"]', b"}"),
            b', "energy": "',
            decimals[:, -1],
            b'", "momentum": ',
            looked_up(batch.momentum, str),
            np.where(phases.singular.any(axis=1), b', "singular": true', b', "singular": false'),
            f', "certified": {json.dumps(certified)}'.encode(),
            looked_up(batch.are_presumed().view(np.uint8), _ENDINGS.__getitem__),
        )
    )


def records_of(batch: Batch, digits: int = DEFAULT_DIGITS, certified: bool = False) -> list[Record]:
    r"""
    Return the lines of :func:`jsonl_of` as dictionaries.

    EXAMPLES::

        sage: from sage_bethe_rc.formats.records import records_of
        sage: from sage_bethe_rc.spectrum.parts import solve_word
        sage: records_of(solve_word("1122"))[0]["quantum_numbers"]
        [None, None]
    """
    return list(map(json.loads, jsonl_of(batch, digits, certified).splitlines()))


def _number(quarters: int) -> str:
    return str(quarters / 4 if quarters % 4 else quarters // 4)


def _shape(configuration: tuple[int, ...]) -> str:
    columns = iter(range(sum(configuration)))
    strings = [[next(columns) for _ in range(row)] for row in configuration]
    return f', "strings": {strings}, "configuration": {list(configuration)}'


def _pairs(rows: np.ndarray, quarters: np.ndarray) -> Texts:
    """Return the lists of [row, rigging], in decreasing order, without the rows of length 0."""
    quarters = np.where(rows > 0, quarters, 0).astype(np.int64)
    lowest = int(quarters.min(initial=0))
    span = int(quarters.max(initial=0)) - lowest + 1
    codes = -np.sort(lowest - quarters - span * rows.astype(np.int64), axis=1)

    def text_of(code: int) -> str:
        return f"[{code // span}, {_number(code % span + lowest)}]" if code >= span else ""

    return listed(looked_up(codes, text_of))
