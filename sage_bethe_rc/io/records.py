r"""
Solutions as lines of JSON

Every other format is written from these records, so all formats agree.

EXAMPLES::

    sage: from sage_bethe_rc.io.records import records_of
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: records_of(solve_spin_half("111122112"))[0]["riggings"]
    {'kirillov-sakamoto': None, 'kkr': [[2, 2], [1, 5]], 'local': [[2, 2], [1, 5]]}
"""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from ..model import features
from ..model.chain import Chain
from ..model.words import Words, letters_of, words_of_letters
from ..riggings.reading import Reading
from ..spectrum.batch import Batch
from .digits import decimals_of
from .text import Texts, joined, listed, looked_up, unpadded

Record = dict[str, Any]
Pieces = list[Texts | bytes]

DEFAULT_DIGITS = 15

_ENDINGS = ("}\n", ', "label": "presumed"}\n')


def jsonl_of(batch: Batch, digits: int = DEFAULT_DIGITS, certified: bool = False) -> bytes:
    r"""
    Return a line for each solution; ``certified`` says that the batch has been certified.

    EXAMPLES::

        sage: from sage_bethe_rc.io.records import jsonl_of
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: print(jsonl_of(solve_spin_half("112"), 4r).decode())
        {"length": 3, "magnons": 1, "word": "112", "roots": [["0.2887", "0"]],
         "quantum_numbers": [0.5], "strings": [[0]], "configuration": [1],
         "riggings": {"kirillov-sakamoto": null, "local": [[1, 1]], "kkr": [[1, 1]]},
         "energy": "-1.5", "momentum": 1, "singular": false, "certified": false}
    """
    phases, chain = batch.phases, batch.chain
    decimals, labels = decimals_of(batch, digits, certified), batch.labels()
    first, *nested = (
        _level(level, decimals[:, 2 * k.start : 2 * k.stop], labels[0][:, k], labels[1][:, k])
        for level, k in zip(batch.levels(), phases.levels())
    )
    observables: Pieces = [b', "energy": null, "momentum": null']
    if batch.momentum is not None:
        momenta = looked_up(batch.momentum, str)
        observables = [b', "energy": "', decimals[:, -1], b'", "momentum": ', momenta]
    magnons, undecided = phases.counts[0], batch.reading is not None and batch.reading.undecided
    return unpadded(
        joined(
            f'{{"length": {phases.length}, "magnons": {magnons}, "word": "'.encode(),
            batch.words,
            b'", ',
            *first,
            np.where(undecided, b', "undecided": ["local"]', b""),
            *observables,
            np.where(phases.singular.any(axis=1), b', "singular": true', b', "singular": false'),
            f', "certified": {json.dumps(certified)}'.encode(),
            *([] if features.PAPER_NOTATION.serves(chain) else _additions(batch, nested)),
            looked_up(batch.are_presumed().view(np.uint8), _ENDINGS.__getitem__),
        )
    )


def records_of(batch: Batch, digits: int = DEFAULT_DIGITS, certified: bool = False) -> list[Record]:
    r"""
    Return the lines of :func:`jsonl_of` as dictionaries.

    EXAMPLES::

        sage: from sage_bethe_rc.io.records import records_of
        sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
        sage: records_of(solve_spin_half("1122"))[0]["quantum_numbers"]
        [None, None]
    """
    return list(map(json.loads, jsonl_of(batch, digits, certified).splitlines()))


def chain_fields(chain: Chain) -> Record:
    r"""
    Return the fields that name a chain where its rank and spins do not. Numbers are exact text.

    EXAMPLES::

        sage: from sage_bethe_rc import Chain
        sage: from sage_bethe_rc.io.records import chain_fields
        sage: chain_fields(Chain(2, spin=1))
        {}
        sage: chain_fields(Chain(2, inhomogeneities=[0, 1/2], twist="pi/3"))
        {'inhomogeneities': ['0', '0.5'], 'sites': [[1, 1], [1, 1]], 'twist': ['pi/6', '-pi/6']}
    """
    if features.SPIN_NOTATION.serves(chain):
        return {}
    return {
        "sites": list(map(list, chain.paths.rectangles)),
        "inhomogeneities": list(map(str, chain.places)),
        "twist": list(map(str, chain.twist)),
    }


def _level(batch: Batch, decimals: Texts, kkr_rows: np.ndarray, kkr: np.ndarray) -> Pieces:
    """Return the fields that each level has."""
    phases = batch.phases
    roots = joined(b'["', decimals[:, 0::2], b'", "', decimals[:, 1::2], b'"]')
    numbers = np.where(phases.singular, b"null", looked_up(2 * phases.twice_j, _number))
    return [
        *(b'"roots": ', listed(roots), b', "quantum_numbers": ', listed(numbers)),
        *(_unread(kkr_rows) if batch.reading is None else _read(batch.reading)),
        *(b', "kkr": ', _pairs(kkr_rows, 4 * kkr), b"}"),
    ]


def _read(reading: Reading) -> Pieces:
    """Return the strings of a level, and the riggings that the rules give them."""
    configurations, index = reading.strings.configurations()
    rows = reading.strings.size * reading.strings.tops()
    published = _pairs(rows, reading.published) if reading.has_published.any() else b"null"
    return [
        looked_up(index, lambda k: _shape(configurations[k])),
        b', "riggings": {"kirillov-sakamoto": ',
        np.where(reading.has_published, published, b"null"),
        *(b', "local": ', _pairs(rows, reading.local)),
    ]


def _unread(kkr_rows: np.ndarray) -> Pieces:
    """Return the same fields where no rule reads the roots: the configuration is the label's."""
    return [
        b', "strings": null, "configuration": ',
        listed(looked_up(kkr_rows, lambda row: str(row or ""))),
        b', "riggings": {"kirillov-sakamoto": null, "local": null',
    ]


def _additions(batch: Batch, nested: list[Pieces]) -> Pieces:
    """Return the fields that the paper's notation leaves out."""
    chain = batch.chain
    halves = ", ".join(_number(2 * size) for size in chain.boxes)
    spins = f"[{halves}]" if features.SPINS.serves(chain) else "null"
    pieces: Pieces = [f', "su": {chain.su}, "spins": {spins}, "tableau": '.encode()]
    pieces += [_tableaux(batch) if features.TABLEAU.serves(chain) else b"null", b', "nested": [']
    for k, level in enumerate(nested):
        pieces += [b", {" if k else b"{", *level, b"}"]
    pieces += [b"]"]
    if fields := chain_fields(chain):
        pieces += [f', {json.dumps(fields)[1:-1]}, "path": '.encode(), _paths(chain, batch.words)]
    return pieces


def _tableaux(batch: Batch) -> Texts:
    chain, letters = batch.chain, letters_of(batch.words)
    sites = np.repeat(np.arange(1, chain.length + 1), chain.boxes)
    rows = [
        listed(looked_up(sites[np.nonzero(letters == ord(row))[1]].reshape(len(batch), -1), str))
        for row in sorted(set(batch.word()))
    ]
    return listed(np.column_stack(rows))


def _paths(chain: Chain, words: Words) -> Texts:
    """A letter is one digit, so all paths of a chain have their brackets in the same places."""
    blank = np.frombuffer(str(chain.paths.tableaux("0" * words.itemsize)).encode(), np.uint8)
    texts = np.tile(blank, (len(words), 1))
    texts[:, blank == ord("0")] = letters_of(words)
    return words_of_letters(texts)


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
