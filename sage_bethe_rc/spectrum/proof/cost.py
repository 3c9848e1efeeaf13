r"""
What a certificate would cost, so that hopeless work is refused at once

EXAMPLES::

    sage: from sage_bethe_rc.model.sectors import Sector
    sage: from sage_bethe_rc.spectrum.proof import check_certifiable
    sage: check_certifiable(Sector.checked(18))
"""

from __future__ import annotations

from typing import Any

from ...errors import TooLargeError
from ...labels.sectors import Sector
from ...limits import checked_bits
from ...solver.certificate.candidates import MAX_WRONSKIAN_LENGTH
from ..state import estimated_seconds

#: The estimated time on one core past which a certificate is refused.
MAX_HOURS = 2
#: Past this many bits a batch's roots are no help, and each word is solved again.
MAX_GUESSED_BITS = 200


def check_certifiable(sector: Sector, bits: Any = 53) -> None:
    r"""
    Raise a ``TooLargeError`` if certifying ``sector`` to ``bits`` would take too long.

    EXAMPLES::

        sage: from sage_bethe_rc.model.sectors import Sector
        sage: from sage_bethe_rc.spectrum.proof import check_certifiable
        sage: check_certifiable(Sector.checked(26))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.TooLargeError: certifying the 10,400,600 solutions of length 26 would take over 2 hours of one core; ask for one number of magnons, one configuration or one state
    """
    bits = checked_bits(bits)
    if _is_affordable(sector, bits):
        return
    count = sector.count()
    shown = f"{count:,}" if count < 10**15 else f"about 10^{len(str(count)) - 1}"
    advice = "one state"
    if _is_affordable(sector, 53) or count == 1:
        advice = "fewer digits"
    elif sector.magnons is None:
        advice = "one number of magnons, one configuration or one state"
    elif sector.configuration is None:
        advice = "one configuration or one state"
    raise TooLargeError(
        f"certifying the {shown} solution{'s' * (count != 1)} of {sector} would take over "
        f"{MAX_HOURS} hours of one core; ask for {advice}"
    )


def check_state_cost(length: int, magnons: int, bits: int) -> None:
    r"""
    Raise a ``TooLargeError`` if the proof for one state would take too long.

    EXAMPLES::

        sage: from sage_bethe_rc.spectrum.proof.cost import check_state_cost
        sage: check_state_cost(1000r, 500r, 3330r)
    """
    if _proof_seconds(length, magnons, bits) > 3600 * MAX_HOURS:
        raise TooLargeError(
            f"certifying {magnons} roots to {bits} bits would take over {MAX_HOURS} hours; "
            "ask for fewer digits"
        )


def _is_affordable(sector: Sector, bits: int) -> bool:
    length, left = sector.length, 3600.0 * MAX_HOURS
    for magnons in sector.magnon_range():
        seconds = _proof_seconds(length, magnons, bits)
        if bits > MAX_GUESSED_BITS or length > MAX_WRONSKIAN_LENGTH:
            seconds += estimated_seconds(length, magnons)
        count = Sector(length, magnons, sector.configuration).count()
        if count > left / seconds:
            return False
        left -= count * seconds
    return True


def _proof_seconds(length: int, magnons: int, bits: int) -> float:
    if length <= MAX_WRONSKIAN_LENGTH:
        return (0.001 + 1.5e-5 * length**2) * (1 + (bits / 2000) ** 1.6)
    return (0.001 + 3e-5 * magnons**2) * (1 + (bits / 2000) ** 1.6)
