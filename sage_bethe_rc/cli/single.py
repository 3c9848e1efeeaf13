"""The record of one solution, for the commands ``state`` and ``identify``."""

from __future__ import annotations

from argparse import Namespace

from ..batch import Batch
from ..formats.records import Record, records_of
from ..riggings.published import Maxima
from ..spectrum.maxima import maxima_for
from .options import MAX_LENGTH_FOR_SECTOR


def wants_maxima(batch: Batch, arguments: Namespace) -> bool:
    """Return whether the published rule is applied: on a short chain, or with ``--sector``."""
    chain = batch.chain
    return chain.is_plain and bool(chain.length <= MAX_LENGTH_FOR_SECTOR or arguments.sector)


def maxima_if_wanted(batch: Batch, arguments: Namespace) -> Maxima:
    """Return the published rule's maxima for one solution, or else none."""
    return maxima_for(batch, arguments.jobs) if wants_maxima(batch, arguments) else {}


def record_of(batch: Batch, maxima: Maxima, arguments: Namespace) -> Record:
    """Return the record that ``--digits`` and ``--certify`` ask for."""
    if arguments.certify:
        from ..proof.batches import certify_batch

        certify_batch(batch)
    return records_of(batch.with_maxima(maxima), arguments.digits, arguments.certify)[0]
