r"""
A set of solutions as Sage's table and as a data frame

EXAMPLES::

    sage: from sage_bethe_rc import BetheSolutions
    sage: BetheSolutions(4, 2, coupling=2).table(prec=14, roots=True)
      word   energy   momentum   roots                 J              kirillov-sakamoto   local     kkr
    ...
      1122   -2.00    2          [0.500*I, -0.500*I]   [None, None]   2:0                 2:0       2:0
      1212   -6.00    0          [0.289, -0.289]       [1/2, -1/2]    1:0,1:0             1:0,1:0   1:0,1:0
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from .. import sage_library  # noqa: F401
from .._support.wording import counted, rigged_text
from ..algebra.sage_numbers import ball_around
from ..errors import InputError, MissingDependencyError, TooLargeError
from ..io.records import Record, records_of
from ..io.tables import differs, rule_mark
from ..model import features
from ..model.sectors import Sector
from ..riggings.reading import RULES
from ..spectrum.batch import Batch
from ..spectrum.chosen import MAX_CHOSEN
from ..spectrum.stream import Solutions
from .solution import BetheSolution

from sage.misc.table import table

#: All of 14 sites fits.
MAX_TABLE_ROWS = 5000


def table_of(solved: Solutions, elements: Iterable[BetheSolution], prec: int, roots: bool) -> table:
    """Return Sage's table of some solutions, which are given both as batches and as elements."""
    records, rows = (record for batch in solved.batches() for record in records_of(batch, 1)), []
    for solution, record in zip(elements, records):
        row: dict[str, object] = {"word": solution.word()}
        if features.ENERGY.serves(solved.sector.chain):
            row |= {"energy": solution.energy(prec), "momentum": solution.momentum()}
        if roots:
            row["roots"] = solution.roots(prec)
        row["J"] = solution.quantum_numbers()
        for rule, text in _answers(record).items():
            row[rule] = f"{text} {rule_mark(rule, record, *record.get('nested', ()))}".rstrip()
        rows.append(row)
    return table([list(row.values()) for row in rows], header_row=list(rows[0]))


def frame_of(sector: Sector, solve: Callable[[], Solutions], coupling: object) -> Any:
    """Return the data frame of a sector; whatever is refused is refused before solving."""
    try:
        import pandas
    except ModuleNotFoundError:
        raise MissingDependencyError("a data frame needs pandas: pip install pandas") from None
    check_rows(sector, MAX_CHOSEN, "a data frame: write a catalogue")
    ball = ball_around(coupling, 64)
    if ball is None:
        raise InputError(f"a data frame holds numbers, and the coupling is {coupling}")
    factor = float(ball) if ball.imag.is_zero() else complex(ball)
    batches = solve().batches()
    return pandas.DataFrame([row for batch in batches for row in _frame_rows(batch, factor)])


def check_rows(sector: Sector, most: int, what: str) -> None:
    """Refuse a sector that has too many solutions for a table or a frame."""
    if (count := sector.count()) > most:
        raise TooLargeError(f"{counted(count, 'solution')} are too many for {what}")


def _frame_rows(batch: Batch, coupling: complex) -> Iterator[dict[str, object]]:
    energies = None
    if batch.energy is not None:
        # Under a twist the terms of many roots may cancel exactly, and leave only their error.
        energies = (coupling * np.where(abs(batch.energy) > batch.error, batch.energy, 0)).tolist()
    roots = batch.phases.roots.tolist()
    chain, columns = batch.chain, batch.phases.levels()
    # A shape is a partition, and has no zeros.
    weight = tuple(filter(None, batch.shape)) if features.MULTIPLETS.serves(chain) else batch.shape
    for index, record in enumerate(records_of(batch, 1)):
        levels = [record, *record.get("nested", ())]
        first, *higher = (
            {
                "configuration": tuple(level["configuration"]),
                "roots": tuple(roots[index][own]),
                "quantum_numbers": tuple(level["quantum_numbers"]),
            }
            for level, own in zip(levels, columns)
        )
        yield {
            "word": record["word"],
            "magnons": record["magnons"],
            "energy": energies and energies[index],
            "momentum": record["momentum"],
            "singular": record["singular"],
            **first,
            **_answers(record),
            "undecided": "undecided" in record,
            "label": record.get("label", "followed"),
            "differs": tuple(rule for rule in RULES if differs(rule, *levels)),
            **({chain.weight_name: weight} if higher else {}),
            **{f"{name}_{k}": level[name] for k, level in enumerate(higher, 2) for name in level},
        }


def _answers(record: Record) -> dict[str, str]:
    """Return the riggings of each rule that the chain has, with ``/`` between the levels."""
    levels = [level["riggings"] for level in (record, *record.get("nested", ()))]
    return {
        rule: "/".join(rigged_text(level[rule], "not computed") for level in levels)
        for rule, pairs in record["riggings"].items()
        if pairs is not None or "nested" not in record
    }
