r"""
One solution of the Bethe equations

EXAMPLES:

The paper's solution #11 with `\nu = (3, 2, 1)` is singular, and lies on the branch cuts::

    sage: from sage_bethe_rc import BetheSolutions
    sage: s = BetheSolutions(12, configuration=[3, 2, 1])[10]; s
    Bethe solution 111221211222
    sage: s.roots(prec=30)
    [0.99377501*I, 0.018539900*I, -0.99377501*I, 0.50000000*I, -0.50000000*I, -0.018539900*I]
    sage: s.riggings()
    [(3, 0), (2, 1), (1, 3)]
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from .. import sage_library  # noqa: F401
from .._support.limits import checked_bits
from ..algebra.sage_numbers import ball_around, precision_of, ring_element
from ..equations.numbers import ROUTE_NAMES
from ..numerics.balls import magnitude
from ..proof.certificates import Certificate
from ..solver.costs import check_state_cost
from ..spectrum.certifying import certify_batch
from ..spectrum.parts import solve_word
from .crystals import element_of, path_of_word, tableau_of_word
from .display import SolutionDisplay
from .plain_only import plain_only_but
from .precise import checked_prec, energy_to, numbers_to, warn_if_rounded
from .quantum_state import QuantumStateMethods
from .rings import checked_ring, energy_in, roots_in
from .rules import RuleMethods
from .string import BetheString

from sage.rings.integer import Integer
from sage.structure.richcmp import richcmp


@plain_only_but(
    *("word", "length", "magnons", "shape", "tableau", "crystal_path", "box_ball", "flip"),
    *("roots", "quantum_numbers", "strings", "energy", "momentum", "is_singular", "route"),
    *("configuration", "riggings", "rigged_configuration", "kkr_rigged_configuration"),
    *("baxter_q", "transfer_eigenvalue", "certify", "plot", "tikz", "spin"),
)
class BetheSolution(RuleMethods, QuantumStateMethods, SolutionDisplay):
    r"""
    A physical solution, named by a ballot word. Its roots are computed when first needed.

    Get one from :class:`BetheSolutions`. Past SU(2) the roots come in levels, and the keyword
    ``level``, from 1, chooses one.

    TESTS::

        sage: from sage_bethe_rc import BetheSolutions
        sage: s = BetheSolutions(6).from_word("112212")
        sage: TestSuite(s).run()
        sage: s == BetheSolutions(6, 3)(s) == loads(dumps(s))
        True
    """

    def _repr_(self) -> str:
        return f"Bethe solution {self._word}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BetheSolution) and (self._word, self._chain) == (
            other._word,
            other._chain,
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _richcmp_(self, other: BetheSolution, operator: int) -> bool:
        rank = self.parent()._sector.rank
        return bool(richcmp(rank(self._word), rank(other._word), operator))

    def __hash__(self) -> int:
        return hash(self._word)

    def __bool__(self) -> bool:
        return True

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self.parent()).from_word, (self.parent()._without_catalogue(), self._word)

    def _test_flip(self, **options: Any) -> None:
        """Check that the path of the flipped word ends at the negatives of the roots."""
        flipped = solve_word(self._chain, self._chain.flip(self._word))
        for ours, theirs in zip(self._line().levels(), flipped.levels()):
            gaps = abs(ours.phases.roots.T + theirs.phases.roots).min(axis=1, initial=1)
            self._tester(**options).assertLess(gaps.max(initial=0), 1e-12)

    def word(self) -> str:
        r"""
        Return the ballot word, which says how the solution grew site by site.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: [s.word() for s in BetheSolutions(4, 2)]
            ['1122', '1212']
        """
        return self._word

    def length(self) -> Any:
        r"""
        Return the number `N` of sites.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(7)[3].length()
            7
        """
        return Integer(self._chain.length)

    def magnons(self, *, level: Any = 1) -> Any:
        r"""
        Return the number `\ell` of roots.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(7).ground_state().magnons()
            3
        """
        return Integer(self._chain.counts(self._chain.magnons(self._word))[self._level(level)])

    def shape(self) -> Any:
        r"""
        Return the highest weight, as the shape of the tableau.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6, su=3)("112231").shape()
            [3, 2, 1]
        """
        return self.tableau().shape()

    def tableau(self) -> Any:
        r"""
        Return the word as a standard tableau, or for higher spins a semistandard one.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).from_word("112212").tableau()
            [[1, 2, 5], [3, 4, 6]]
        """
        return tableau_of_word(self._word, self._chain)

    def crystal_path(self, crystal: Any = None) -> Any:
        r"""
        Return the word as a highest-weight element of Sage's crystal, which reads right to left.

        INPUT:

        - ``crystal`` -- (optional) the parent of the result: a tensor product with a factor of
          letters, tableaux or Kirillov--Reshetikhin rows for each site, or the chain's
          ``RiggedConfigurations``; by default, the paths of those rigged configurations

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(3).from_word("112").crystal_path()
            [[2]] (X) [[1]] (X) [[1]]
            sage: B = crystals.Letters(['A', 1])
            sage: BetheSolutions(3).from_word("112").crystal_path(crystals.TensorProduct(B, B, B))
            [2, 1, 1]
        """
        if crystal is None:
            return path_of_word(self._word, self._chain)
        return element_of(crystal, self)

    def roots(self, prec: Any = 53, *, level: Any = 1, ring: Any = None) -> list[Any]:
        r"""
        Return the Bethe roots, each real and imaginary part good to ``prec`` bits.

        They come string by string: longest first, equal ones from the right, each from its top.
        With a ``ring`` they are exact in ``QQbar`` and ``AA``, and proved in balls and intervals.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_word("111122112").roots(prec=100)[2]
            0.86602540378443864676372317075
            sage: BetheSolutions(9).from_word("111122112").roots(ring=QQbar)
            [1/2*I, -1/2*I, 0.866025403784439?]
        """
        prec = checked_prec(prec)
        index = self._level(level)
        if ring is not None:
            return roots_in(checked_ring(ring, prec), self, index)
        return numbers_to(self._line(), prec)[0][self._line().phases.levels()[index]]

    def quantum_numbers(self, *, level: Any = 1) -> list[Any]:
        r"""
        Return Bethe's quantum number `J` of each root; singular ones, like `\pm i/2`, have ``None``.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_word("111122112").quantum_numbers()
            [None, None, 5/2]
        """
        phases = self._level_line(level).phases
        numbers = zip(phases.twice_j[0].tolist(), phases.singular[0].tolist())
        return [None if is_singular else Integer(twice) / 2 for twice, is_singular in numbers]

    def strings(self, *, level: Any = 1) -> list[BetheString]:
        r"""
        Return the strings, in the order of :meth:`roots`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_word("111122112").strings()
            [2-string at 0 with J(S) = 1/2, 1-string at 0.866 with J(S) = 5/2]
        """
        tops = np.flatnonzero(self._level_line(level).strings.tops()[0])
        return [BetheString(self, top, int(level)) for top in tops.tolist()]

    def energy(self, prec: Any = 53, coupling: Any = None, *, ring: Any = None) -> Any:
        r"""
        Return `E = -\frac{g}{2} \sum_k 1/(\lambda_k^2 + 1/4)`; a singular pair adds `-g`.

        For the spin `s` it is `-g \sum_k s/(\lambda_k^2 + s^2)`, over level 1.
        The ``coupling`` `g` is by default that of the parent, and is taken exactly as it is
        stored. ``ring`` is as for :meth:`roots`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: s = BetheSolutions(4).ground_state()
            sage: s.energy(), s.energy(prec=20, coupling=1/2)
            (-3.00000000000000, -1.5000)
            sage: BetheSolutions(6).ground_state().energy(ring=AA)
            -4.30277563773199...?
            sage: BetheSolutions(6, coupling=2.0).ground_state().energy(ring=RealField(120))
            -8.6055512754639892931192212674704959
        """
        prec = checked_prec(prec)
        self._chain.require_uniform("the energy")
        factor = self.parent().coupling() if coupling is None else coupling
        factor = ring_element(factor, "the coupling")
        if ring is None:
            energy = energy_to(self._line(), factor, prec)
        else:
            energy = energy_in(checked_ring(ring, prec), self, factor)
        warn_if_rounded(factor, precision_of(energy) or 0)
        return energy

    def momentum(self) -> Any:
        r"""
        Return the `m` with `\prod_k (\lambda_k + i/2)/(\lambda_k - i/2) = e^{2\pi i m/N}`.

        It is computed from the roots, where a singular pair counts as `-1`, and `0 \le m < N`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: [s.momentum() for s in BetheSolutions(4)]
            [0, 1, 2, 3, 2, 0]
        """
        self._chain.require_uniform("the momentum")
        return Integer(int(self._line().momenta()[0]))

    def is_singular(self) -> bool:
        r"""
        Return whether a factor of a Bethe equation vanishes: for spin 1/2, at the roots `\pm i/2`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: [s.word() for s in BetheSolutions(9) if s.is_singular()]
            ['111122112', '121112211']
        """
        return bool(self._line().phases.singular.any())

    def route(self) -> str:
        r"""
        Return the name of the route by which the roots were reached.

        All but ``'real roots'`` follow the word. That one starts from the riggings, so the
        label of such a solution is only presumed.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: [BetheSolutions(N).ground_state().route() for N in (12, 100)]
            ['Wronskian path', 'real roots']
        """
        return ROUTE_NAMES[self._line().route[0]]

    def flip(self) -> BetheSolution:
        r"""
        Return the solution with the roots `-\lambda`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: s = BetheSolutions(4).from_word("1112")
            sage: s.roots(), s.flip().roots()
            ([0.500000000000000], [-0.500000000000000])
        """
        return self.parent().from_word(self._chain.flip(self._word))

    def box_ball(self, periodic: bool = False) -> Any:
        r"""
        Return the box-ball system of the word, on a line or on a ring of `N` boxes.

        In Sage the balls move left, so the state is the word reversed. The letters past 1 are
        the colours of the balls, and a site of spin `s` is a box that holds `2s` of them.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: automaton = BetheSolutions(8).from_word("11221211").box_ball(periodic=True)
            sage: automaton.print_states(3)
            t: 0
                ..2.22..
            t: 1
                22.2....
            t: 2
                ..2...22
        """
        from .box_ball import automaton_of

        return automaton_of(self._word, periodic, self._chain)

    def certify(self, prec: Any = 53) -> Certificate:
        r"""
        Prove in ball arithmetic that this is a physical solution, with these roots and numbers.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_word("111122112").certify()
            Certificate for a singular solution of length 9 with 3 magnons
            Proved: ...
        """
        prec = checked_bits(prec)
        check_state_cost(self._chain, int(self.magnons()), prec)
        coupling = ball_around(self.parent().coupling(), 53)
        # A large coupling magnifies the radius of the energy.
        prec += 0 if coupling is None or abs(coupling) <= 1 else int(magnitude([abs(coupling)])) + 1
        (certificate,) = certify_batch(self._line(), prec)
        if certificate.energy_per_coupling is None:
            return certificate
        bits = prec + 64 + certificate.energy_per_coupling.bits()
        return replace(certificate, coupling=ball_around(self.parent().coupling(), bits))
