r"""
From candidate roots to proved ones

EXAMPLES::

    sage: from sage_bethe_rc.balls import Roots
    sage: from sage_bethe_rc.solver.certificate.candidates import proved_roots
    sage: from flint import acb, arb
    sage: proved_roots(Roots(3r, (acb(arb("0.28867513 +/- 1e-8")),))).certified
    True
"""

from __future__ import annotations

from ..balls import Roots
from ..errors import CertificationError
from ..flint_library import refuse_if_mixed
from ..solver.wronskian import magnitude
from ..solver.certificate.audit import audit_roots
from ..solver.certificate.bethe_system import enclose_by_bethe
from ..solver.certificate.wronskian_system import enclose_by_wronskian

#: Longer chains are certified from the Bethe equations, whose cost hardly depends on the length.
MAX_WRONSKIAN_LENGTH = 24
_LEAST_ACCURACY = 48


def proved_roots(candidate: Roots) -> Roots:
    r"""
    Prove that the balls of ``candidate`` hold the roots of a physical solution, one each.

    Return narrower balls inside them, in the same order. Nothing about the candidate is
    taken on trust: what it gives as exact is proved to be so. If the solution nearby lies
    outside the balls, however slightly, this raises a ``CertificationError``.

    EXAMPLES::

        sage: from flint import acb, arb
        sage: from sage_bethe_rc.balls import Roots
        sage: from sage_bethe_rc.solver.certificate.candidates import proved_roots
        sage: proved_roots(Roots(3r, (acb(arb("0.28867515 +/- 1e-8")),)))
        Traceback (most recent call last):
        ...
        sage_bethe_rc.errors.CertificationError: the ball around 0.28867515 does not hold the root of the solution nearby
    """
    refuse_if_mixed()
    length, balls = candidate.length, candidate.values
    if 2 * len(balls) > length:
        raise CertificationError(f"no solution on {length} sites has {len(balls)} roots")
    if not all(ball.is_finite() for ball in balls):
        raise CertificationError("a root is not known to a single digit")
    if not balls:
        return Roots(length, (), certified=True)

    radii = [part.rad() for ball in balls for part in (ball.real, ball.imag) if not part.is_exact()]
    accuracy = max([_LEAST_ACCURACY, *(-int(magnitude([radius])) for radius in radii)])
    # At odd length a singular pair does not follow from a symmetry.
    is_sporadic = length % 2 == 1 and len(candidate.singular_pair()) == 2
    by_bethe = length > MAX_WRONSKIAN_LENGTH or is_sporadic
    enclose = enclose_by_bethe if by_bethe else enclose_by_wronskian
    proved = enclose(length, [ball.mid() for ball in balls], accuracy)

    for ball, enclosure in zip(balls, proved):
        if not ball.contains(enclosure):
            place = f"{complex(ball):.12g}".removesuffix("+0j")
            verb = "is not proved to" if ball.overlaps(enclosure) else "does not"
            raise CertificationError(
                f"the ball around {place} {verb} hold the root of the solution nearby"
            )
    roots = Roots(length, proved, certified=True)
    audit_roots(roots)
    return roots
