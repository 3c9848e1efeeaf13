"""The roots obey the crystal's operators, which the package applies to labels alone."""

import numpy as np
import pytest

from sage_bethe_rc import BetheSolutions

from sage.rings.rational_field import QQ

BOXES = {"sites": [(1, 1)] * 4}
COLUMN = {"su": 3, "sites": [(1, 1), (2, 1)]}
GAPS = QQ(1) / 10, QQ(1) / 40


def roots_of(s):
    return [np.array(s.roots(level=k), complex) for k in range(1, s.parent().su())]


def raised(s, i):
    return s if s.e(i) is None else raised(s.e(i), i)


def nearest(s, candidates):
    """Return the candidate whose roots, level by level, are most like the innermost of ``s``."""

    def distance(other):
        ours = (sorted(level, key=abs) for level in roots_of(s))
        pairs = zip(ours, roots_of(other))
        return max(
            abs(np.poly(own[: len(few)]) - np.poly(few)).max() for own, few in pairs if len(few)
        )

    with_roots = [other for other in candidates if any(map(len, roots_of(other)))]
    return min(((distance(other), other) for other in with_roots), default=(0, candidates[0]))


@pytest.mark.parametrize(
    ("chain", "i", "phases"),
    [
        (BOXES, 1, lambda gap: [gap, 0]),
        (COLUMN, 1, lambda gap: [2 + gap, 2, 0]),
        (COLUMN, 2, lambda gap: [2, gap, 0]),
    ],
)
def test_as_two_phases_meet_the_roots_tend_to_those_of_the_raised_label(chain, i, phases):
    wall = list(BetheSolutions(**chain, twist=phases(0)))
    for wide, narrow in zip(*(BetheSolutions(**chain, twist=phases(gap)) for gap in GAPS)):
        top = wall[0].parent()(wide.crystal_path().to_highest_weight([i])[0])
        assert raised(wide, i).word() == top.word()
        rivals = [other for other in wall if other.weight() == top.weight()]
        (before, _), (after, limit) = nearest(wide, rivals), nearest(narrow, rivals)
        assert limit == top and after <= before / 3 and after < 2 * GAPS[1]
        for gap, s in zip(GAPS, (wide, narrow)):
            for level, (ours, kept) in enumerate(zip(roots_of(s), roots_of(top)), 1):
                spare = np.sort(abs(ours))[len(kept) :]
                assert len(spare) == (level == i) * s.crystal_path().epsilon(i)
                assert (spare > 0.5 / gap).all()


def eigenvalue(s):
    return complex(s.transfer_eigenvalue()(QQ(1) / 3))


@pytest.mark.parametrize(("chain", "phases"), [(BOXES, [2, 0]), (COLUMN, [3, 1, -1])])
def test_shifting_the_phases_promotes_the_label_and_so_gives_the_affine_operators(chain, phases):
    solutions = list(BetheSolutions(**chain, twist=phases))
    shifted = {t: eigenvalue(t) for t in BetheSolutions(**chain, twist=[phases[-1], *phases[:-1]])}
    twin = {}
    for s in solutions:
        value = eigenvalue(s)
        (twin[s],) = (t for t, other in shifted.items() if abs(other - value) < 1e-12)
        assert twin[s].word() == s.promotion().word()
    twin[None] = None
    for s in solutions:
        assert (twin[s.e(0)], twin[s.f(0)]) == (twin[s].e(1), twin[s].f(1))
