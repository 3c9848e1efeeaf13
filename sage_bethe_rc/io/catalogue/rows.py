r"""
Solutions as the rows of a Parquet file, and back

EXAMPLES::

    sage: from sage_bethe_rc.io.catalogue.rows import batches_of, draft_of
    sage: from sage_bethe_rc.io.catalogue.parquet import table_in
    sage: from sage_bethe_rc.spectrum.parts import solve_spin_half
    sage: batch = solve_spin_half("111122112")
    sage: table = table_in(draft_of([batch]))
    sage: table["quantum_numbers"].to_pylist()
    [[None, None, 2.5]]
    sage: batches_of(table, batch.chain)[0].reading.answer("local")
    ((2, 2), (1, 5))
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ...equations.numbers import SHORTCUT, route_codes
from ...equations.quantum_numbers import Phases
from ...model import features
from ...model.chain import Chain
from ...model.sectors import Sector
from ...model.words import Words, letters_of
from ...riggings.reading import LOCAL, PUBLISHED, Reading
from ...riggings.strings import Strings
from ...solver.routes import MAX_LENGTH_WITHOUT_SHORTCUT, Request, batch_route_for, routes_for
from ...spectrum.batch import Batch, rules_of
from ..records import chain_fields
from .parquet import (
    arrow,
    column,
    items_of,
    lists,
    nulls_of,
    parquet_of,
    repeated,
    texts,
    values_of,
    words_of,
)

if TYPE_CHECKING:
    from pyarrow import Array, RecordBatch, Table

#: The columns, in the order of a finished file.
COLUMNS = (
    *("length", "magnons", "word", "energy", "momentum", "singular", "certified"),
    *("roots_real", "roots_imag", "quantum_numbers", "strings", "configuration"),
    *("kirillov_sakamoto_riggings", "local_riggings", "local_undecided"),
    *("kkr_configuration", "kkr_riggings"),
    *("error", "energy_low", "roots_real_low", "roots_imag_low"),
    *("mean_quarters", "real_order", "local_quarters"),
)
#: For other spins and ranks these follow, and each list runs through all levels in turn.
LEVEL_COLUMNS = ("su", "spins", "level_magnons", "string_levels", "kkr_levels")
#: These follow where the rank and the spins do not name the chain.
CHAIN_COLUMNS = ("sites", "inhomogeneities", "twist", "path")
_RULE_COLUMNS = {PUBLISHED: "kirillov_sakamoto_riggings", LOCAL: "local_riggings"}

#: The rows, and four times their riggings, in decreasing order and followed by zeros.
Pairs = tuple[np.ndarray, np.ndarray]


def draft_of(batches: Sequence[Batch]) -> bytes:
    """Return a Parquet file with just the columns that :func:`batches_of` needs."""
    pa = arrow()
    return parquet_of(pa.concat_tables(pa.table(_essentials(batch)) for batch in batches))


def completed(table: Table, batches: Sequence[Batch]) -> tuple[Table, dict[str, int]]:
    """Return the table of ``batches`` with every column, and how often each rule misses KKR."""
    pa = arrow()
    chain = batches[0].chain
    pieces, misses = [], dict.fromkeys(rules_of(chain), 0)
    for batch in batches:
        answers = {rule: _pairs(batch, rule) for rule in misses}
        label_rows, label = batch.labels()
        pieces.append(pa.table(_derived(batch, answers, (label_rows, 4 * label))))
        for rule, (rows, quarters) in answers.items():
            misses[rule] += int(((rows != label_rows) | (quarters != 4 * label)).any(axis=1).sum())
    derived = pa.concat_tables(pieces)
    # A chain has no columns for the strings and the rules that it lacks.
    found = {name: own[name] for own in (table, derived) for name in own.column_names}
    names = [*COLUMNS, *LEVEL_COLUMNS, *CHAIN_COLUMNS]
    names += ["label_presumed"] * (chain.length > MAX_LENGTH_WITHOUT_SHORTCUT)
    return pa.table({name: found[name] for name in names if name in found}), misses


def batches_of(table: Table, chain: Chain) -> list[Batch]:
    """Return a batch for each shape, without the published rule's riggings."""
    (rows,) = table.to_batches()
    counts = items_of(rows["level_magnons"]) if "su" in rows.schema.names else rows["magnons"]
    magnons = values_of(counts, np.int16).reshape(len(rows), -1)
    starts = np.flatnonzero(np.diff(magnons, axis=0, prepend=-1).any(axis=1)).tolist()
    return [
        _batch(rows[start:stop], chain, tuple(magnons[start].tolist()))
        for start, stop in pairwise([*starts, len(rows)])
    ]


def _essentials(batch: Batch) -> dict[str, Array]:
    phases, chain, count = batch.phases, batch.chain, len(batch)
    energy_low = np.zeros(count) if batch.energy_low is None else batch.energy_low

    def by_solution(values: np.ndarray | None, dtype: DTypeLike) -> Array:
        missing = np.ones(count, bool) if values is None else None
        return column(np.zeros(count) if values is None else values, dtype, missing)

    def by_root(values: np.ndarray, dtype: DTypeLike, nulls: np.ndarray | None = None) -> Array:
        return lists(column(values, dtype, nulls), np.full(count, values.shape[1]))

    columns = {
        "length": column(np.full(len(batch), phases.length), np.int16),
        "magnons": column(np.full(count, phases.counts[0]), np.int16),
        "word": texts(batch.words),
        "energy": by_solution(batch.energy, float),
        "momentum": by_solution(batch.momentum, np.int16),
        "roots_real": by_root(phases.roots.real, float),
        "roots_imag": by_root(phases.roots.imag, float),
        "quantum_numbers": by_root(phases.twice_j / 2, float, phases.singular),
        "error": column(batch.error, float),
        "energy_low": column(energy_low, float),
        "roots_real_low": by_root(batch.roots_low.real, float),
        "roots_imag_low": by_root(batch.roots_low.imag, float),
        "mean_quarters": by_root(phases.mean_quarters, np.int32),
        "real_order": by_root(phases.order, np.int16),
    }
    if (reading := batch.reading) is not None:
        tops = reading.strings.tops()
        columns["configuration"] = _by_row(tops, reading.strings.size, np.int16)
        columns["local_undecided"] = column(reading.undecided, bool)
        columns["local_quarters"] = _by_row(tops, reading.local, np.int32)
    if phases.length > MAX_LENGTH_WITHOUT_SHORTCUT:
        columns["label_presumed"] = column(batch.are_presumed(), bool)
    if not features.PAPER_NOTATION.serves(chain):
        columns["su"] = column(np.full(count, chain.su), np.int16)
        has_spins = features.SPINS.serves(chain)
        spins = np.tile(chain.boxes if has_spins else (), (count, 1)) / 2
        missing = None if has_spins else np.ones(count, bool)
        columns["spins"] = lists(column(spins, float), np.full(count, spins.shape[1]), missing)
        columns["level_magnons"] = by_root(np.tile(phases.counts, (count, 1)), np.int16)
    return columns


def _derived(batch: Batch, answers: dict[str, Pairs], label: Pairs) -> dict[str, Array]:
    columns = {
        "singular": column(batch.phases.singular.any(axis=1), bool),
        "certified": column(np.zeros(len(batch)), bool),
        "label_presumed": column(batch.are_presumed(), bool),
        "kkr_configuration": _by_row(label[0], label[0], np.int16),
        "kkr_riggings": _by_row(label[0], label[1] / 4, float),
        **{
            _RULE_COLUMNS[rule]: _by_row(rows, quarters / 4, float)
            for rule, (rows, quarters) in answers.items()
        },
    }
    by_level = {"kkr_levels": label[0]}
    if batch.reading is None:
        columns["configuration"] = columns["kkr_configuration"]
    else:
        size, tops = batch.strings.size, batch.strings.tops()
        strings = lists(column(np.indices(size.shape)[1], np.int16), size[tops])
        columns["strings"], by_level["string_levels"] = lists(strings, tops.sum(axis=1)), tops
    if not features.PAPER_NOTATION.serves(batch.chain):
        levels = np.broadcast_to(batch.phases.level_numbers(), label[0].shape)
        columns |= {name: _by_row(rows, levels, np.int16) for name, rows in by_level.items()}
    return columns | _chain_columns(batch)


def _chain_columns(batch: Batch) -> dict[str, Array]:
    if not (fields := chain_fields(batch.chain)):
        return {}
    count, paths = len(batch), batch.chain.paths
    by_chain = np.full(count, batch.chain.length)
    sides = column(np.tile(paths.rectangles, (count, 1)), np.int16)
    rows = lists(column(letters_of(batch.words) - ord("0"), np.int16), np.tile(paths.rows, count))
    heights = [height for height, _ in paths.rectangles]
    return {
        "sites": lists(lists(sides, np.full(by_chain.sum(), 2)), by_chain),
        **{name: repeated(fields[name], count) for name in ("inhomogeneities", "twist")},
        "path": lists(lists(rows, np.tile(heights, count)), by_chain),
    }


def _by_row(rows: np.ndarray, values: np.ndarray, dtype: DTypeLike) -> Array:
    return lists(column(values[rows > 0], dtype), (rows > 0).sum(axis=1))


def _pairs(batch: Batch, rule: str) -> Pairs:
    tops = batch.strings.tops()
    rows, quarters = batch.strings.size * tops, batch.read().riggings(rule) * tops
    keys = batch.phases.level_numbers() * 2**48 - (rows.astype(np.int64) * 2**32 + quarters)
    order = np.argsort(keys, axis=1)
    return np.take_along_axis(rows, order, 1), np.take_along_axis(quarters, order, 1)


def _batch(rows: RecordBatch, chain: Chain, counts: tuple[int, ...]) -> Batch:
    shape = (len(rows), sum(counts))

    def items(name: str, dtype: DTypeLike) -> np.ndarray:
        return values_of(items_of(rows[name]), dtype)

    def roots(real: str, imaginary: str) -> NDArray[np.complex128]:
        parts = np.column_stack([items(real, float), items(imaginary, float)])
        return parts.view(np.complex128).reshape(shape)

    singular = nulls_of(items_of(rows["quantum_numbers"]))
    twice_j = 2 * np.where(singular, 0, items("quantum_numbers", float))
    phases = Phases(
        chain,
        roots("roots_real", "roots_imag"),
        singular.reshape(shape),
        twice_j.astype(np.int32).reshape(shape),
        items("mean_quarters", np.int32).reshape(shape),
        items("real_order", np.int16).reshape(shape),
        counts,
    )
    words = words_of(rows["word"], sum(chain.boxes))
    has_energy = features.ENERGY.serves(chain)
    return Batch(
        phases=phases,
        roots_low=roots("roots_real_low", "roots_imag_low"),
        energy=values_of(rows["energy"], float) if has_energy else None,
        energy_low=values_of(rows["energy_low"], float) if has_energy else None,
        error=values_of(rows["error"], float),
        route=_routes(rows, Sector(chain, shape=chain.shape_of(words[0].decode())), words),
        words=words,
        momentum=values_of(rows["momentum"], np.int16).astype(np.int64) if has_energy else None,
        reading=_reading(rows, shape) if features.RULES.serves(chain) else None,
    )


def _reading(rows: RecordBatch, shape: tuple[int, int]) -> Reading:
    sizes = values_of(items_of(rows["configuration"]), np.int16)
    local = values_of(items_of(rows["local_quarters"]), np.int32).repeat(sizes).reshape(shape)
    undecided = values_of(rows["local_undecided"], bool)
    nothing = np.zeros_like(local), np.zeros_like(undecided)
    return Reading(_strings(sizes, shape), local, undecided, *nothing)


def _routes(rows: RecordBatch, sector: Sector, words: Words) -> NDArray[np.uint8]:
    """Return the routes that are tried first; a file says only which labels are presumed."""
    chain, magnons = sector.chain, sector.most_magnons()
    has_roots = any(chain.paths.magnons_of(*sector.shapes()))
    route = (has_roots and batch_route_for(sector)) or routes_for(Request(chain, magnons))[0]
    routes = route_codes(route.name, len(words))
    if "label_presumed" in rows.schema.names:
        routes[values_of(rows["label_presumed"], bool)] = route_codes(SHORTCUT, 1)
    elif magnons and chain.length > MAX_LENGTH_WITHOUT_SHORTCUT:
        are_real = [Request.of(chain, word.decode()).is_real for word in words]
        routes[are_real] = route_codes(SHORTCUT, 1)
    return routes


def _strings(sizes: NDArray[np.int16], shape: tuple[int, int]) -> Strings:
    """Return strings of these lengths, whose roots follow one another from the top down."""
    size = sizes.repeat(sizes)
    depth = np.arange(len(size)) - (np.cumsum(sizes) - sizes).repeat(sizes)
    size, depth = size.reshape(shape), depth.astype(np.int16).reshape(shape)
    return Strings(np.arange(shape[1], dtype=np.int16) - depth, size, size - 1 - 2 * depth)
