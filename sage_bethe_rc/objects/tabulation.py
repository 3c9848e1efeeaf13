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

from collections.abc import Iterator
from typing import Any

from .. import sage_library  # noqa: F401
from .._support.limits import checked_bits
from .._support.wording import counted, rigged_text
from ..algebra.sage_numbers import ball_around
from ..errors import InputError, MissingDependencyError, TooLargeError
from ..io.records import Record, records_of
from ..io.tables import differs, rule_mark
from ..riggings.reading import RULES
from ..spectrum.batch import Batch
from ..spectrum.chosen import MAX_CHOSEN
from .picking import PickingMethods

from sage.misc.table import table

#: All of 14 sites fits.
MAX_TABLE_ROWS = 5000


class TableMethods(PickingMethods):
    """The methods of a set of solutions that give a row for each."""

    def table(self, prec: Any = 30, roots: bool = False, jobs: Any = None) -> Any:
        r"""
        Return Sage's ``table`` of the words, energies, momenta, quantum numbers and riggings.

        Riggings are written ``row:rigging``, as each rule gave them, with a mark if they differ
        from the KKR label or are undecided. Numbers have ``prec`` bits, and ``roots`` says whether
        to add those. Past SU(2), roots and `J` are those of level 1.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(5, 1).table()
              word    energy        momentum   J        kirillov-sakamoto   local   kkr
            ...
              11112   -0.69098301   1          [3/2]    1:3                 1:3     1:3
              11121   -1.8090170    2          [1/2]    1:2                 1:2     1:2
              11211   -1.8090170    3          [-1/2]   1:1                 1:1     1:1
              12111   -0.69098301   4          [-3/2]   1:0                 1:0     1:0
        """
        prec = checked_bits(prec)
        self._check_rows(MAX_TABLE_ROWS, "a table: use dataframe()")
        solved, rows = self._solved(jobs), []
        records = (record for batch in solved.batches() for record in records_of(batch, 1))
        for solution, record in zip(self._elements(solved), records):
            row = {"word": solution.word()}
            if self._sector.chain.is_uniform:
                row |= {"energy": solution.energy(prec), "momentum": solution.momentum()}
            if roots:
                row["roots"] = solution.roots(prec)
            row["J"] = solution.quantum_numbers()
            for rule, text in _answers(record).items():
                row[rule] = f"{text} {rule_mark(rule, record, *record.get('nested', ()))}".rstrip()
            rows.append(row)
        return table([list(row.values()) for row in rows], header_row=list(rows[0]))

    def dataframe(self, jobs: Any = None) -> Any:
        r"""
        Return a ``DataFrame`` of pandas, with a row for each solution and doubles for numbers.

        The columns are the fields of the records that ``bethe-rc solve`` writes. The riggings are
        written as ``--rigged`` takes them, all levels together, and ``differs`` names the rules
        whose answer is not the KKR label. Past SU(2) there is also ``frame["shape"]``, and each
        further level has its ``roots_2``, ``quantum_numbers_2``, ``configuration_2`` and so on.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: list(BetheSolutions(9).dataframe())                   # optional - pandas
            ['word', 'magnons', 'energy', 'momentum', 'singular', 'configuration', 'roots',
             'quantum_numbers', 'kirillov-sakamoto', 'local', 'kkr', 'undecided', 'label', 'differs']
            sage: frame = BetheSolutions(3, su=3).dataframe()           # optional - pandas
            sage: frame[frame.word == "123"][["shape", "roots_2"]].values.tolist()  # optional - pandas
            [[(1, 1, 1), (0j,)]]
        """
        try:
            import pandas
        except ModuleNotFoundError:
            raise MissingDependencyError("a data frame needs pandas: pip install pandas") from None
        self._check_rows(MAX_CHOSEN, "a data frame: write a catalogue")
        coupling = ball_around(self.coupling(), 64)
        if coupling is None:
            raise InputError(f"a data frame holds numbers, and the coupling is {self.coupling()}")
        factor = float(coupling) if coupling.imag.is_zero() else complex(coupling)
        batches = self._solved(jobs).batches()
        return pandas.DataFrame([row for batch in batches for row in _frame_rows(batch, factor)])

    def _check_rows(self, most: int, what: str) -> None:
        if (count := self._sector.count()) > most:
            raise TooLargeError(f"{counted(count, 'solution')} are too many for {what}")


def _frame_rows(batch: Batch, coupling: complex) -> Iterator[dict[str, Any]]:
    energies = None if batch.energy is None else (coupling * batch.energy).tolist()
    roots = batch.phases.roots.tolist()
    columns = batch.phases.levels()
    for line, record in enumerate(records_of(batch, 1)):
        levels = [record, *record.get("nested", ())]
        first, *nested = (
            {
                "configuration": tuple(level["configuration"]),
                "roots": tuple(roots[line][own]),
                "quantum_numbers": tuple(level["quantum_numbers"]),
            }
            for level, own in zip(levels, columns)
        )
        yield {
            "word": record["word"],
            "magnons": record["magnons"],
            "energy": energies and energies[line],
            "momentum": record["momentum"],
            "singular": record["singular"],
            **first,
            **_answers(record),
            "undecided": "undecided" in record,
            "label": record.get("label", "followed"),
            "differs": tuple(rule for rule in RULES if differs(rule, *levels)),
            **({"shape": tuple(map(len, record["tableau"]))} if nested else {}),
            **{f"{name}_{k}": level[name] for k, level in enumerate(nested, 2) for name in level},
        }


def _answers(record: Record) -> dict[str, str]:
    """Return the riggings of each rule that the chain has, with ``/`` between the levels."""
    levels = [level["riggings"] for level in (record, *record.get("nested", ()))]
    return {
        rule: "/".join(rigged_text(level[rule], "not computed") for level in levels)
        for rule, pairs in record["riggings"].items()
        if pairs is not None or "nested" not in record
    }
