r"""
From a word to its pair of polynomials

The kernel goes as far as it can, and the python-flint tracker does the rest. The
ends of recent paths are kept, so words in lexicographic order share their prefixes.

EXAMPLES::

    sage: from sage_bethe_rc.solver.paths import pair_of
    sage: pair = pair_of("121122111222")
    sage: pair.length, pair.magnons
    (12, 6)
"""

from __future__ import annotations

from functools import partial
from itertools import groupby

from flint import arb

from ..numerics.precision import working_at
from ..progress import Report, stage_if_slow
from ..recent import Recent
from .kernel import follow
from .tracker import extend
from .wronskian import EMPTY_CHAIN, Pair, refined_pair

#: Past this, one path of the Wronskian equation takes many minutes.
MAX_FOLLOWED_LENGTH = 64

known_prefixes: Recent[Pair] = Recent(512)


def pair_of(word: str, careful: bool = False) -> Pair:
    r"""
    Return `Q` and `P` for a ballot word, near enough for Newton's method.

    With ``careful``, use neither the kernel nor earlier paths, and take far shorter steps.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.paths import pair_of
        sage: q = pair_of("1112", careful=True).q
        sage: round(float(-q[0] / q[1]), 9r)
        0.5
    """
    pair = EMPTY_CHAIN if careful else _longest_known(word)
    runs = ["".join(run) for _, run in groupby(word[pair.length :])]
    with stage_if_slow("following the path") as report:
        for done, run in enumerate(runs):
            pair = extend(pair, run, careful, partial(_report_run, report, done, len(runs)))
            if not careful:
                known_prefixes.put(word[: pair.length], pair)
    return pair


class WronskianRefiner:
    r"""
    The end of the path of a word, refined on the Wronskian equation.

    EXAMPLES::

        sage: from sage_bethe_rc.solver.paths import WronskianRefiner
        sage: [float(c) for c in WronskianRefiner("1112").refined(100r)]
        [-0.5, 1.0]
    """

    def __init__(self, word: str, careful: bool = False) -> None:
        self._pair = pair_of(word, careful)

    def refined(self, accuracy: int) -> list[arb]:
        """Return the coefficients of the monic `Q`, right to ``accuracy`` binary places."""
        self._pair = refined_pair(self._pair, accuracy)
        return self._pair.q


def _report_run(report: Report, done: int, runs: int, time: float) -> None:
    # Later runs cost more, since their polynomials are longer.
    report(((done + time) / runs) ** 2)


def _longest_known(word: str) -> Pair:
    """Return the pair of the longest prefix that the kernel or an earlier path supplies."""
    depth, q, p = follow(word)
    for end in range(len(word), depth, -1):
        if pair := known_prefixes.get(word[:end]):
            return pair
    if not depth:
        return EMPTY_CHAIN
    with working_at(128):
        q_values, p_values = ([(arb(high) + low).mid() for high, low in part] for part in (q, p))
    return Pair(q_values, p_values)
