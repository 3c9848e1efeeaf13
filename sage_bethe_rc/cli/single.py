"""The record of one solution, for the commands ``state`` and ``identify``."""

from __future__ import annotations

from argparse import Namespace

from ..io.records import Record, records_of
from ..model import features
from ..riggings.published import Maxima
from ..spectrum.batch import Batch
from ..spectrum.solved import maxima_for
from .options import MAX_LENGTH_FOR_SECTOR


def wants_maxima(batch: Batch, arguments: Namespace) -> bool:
    """Return whether the published rule is applied: on a short chain, or with ``--sector``."""
    chain = batch.chain
    is_wanted = chain.length <= MAX_LENGTH_FOR_SECTOR or arguments.sector
    return features.PUBLISHED_RULE.serves(chain) and bool(is_wanted)


def maxima_if_wanted(batch: Batch, arguments: Namespace) -> Maxima:
    """Return the published rule's maxima for one solution, or else none."""
    return maxima_for(batch, arguments.jobs) if wants_maxima(batch, arguments) else {}


def record_of(batch: Batch, maxima: Maxima, arguments: Namespace) -> Record:
    """Return the record that ``--digits`` and ``--certify`` ask for."""
    if arguments.certify:
        from ..spectrum.certifying import certify_batch

        certify_batch(batch)
    return records_of(batch.with_maxima(maxima), arguments.digits, arguments.certify)[0]
