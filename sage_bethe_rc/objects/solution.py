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

On eight sites the rule that reads the roots always gives the label::

    sage: all(s.rigged_configuration() == s.kkr_rigged_configuration() for s in BetheSolutions(8))
    True

A solution is an eigenstate::

    sage: from sage_bethe_rc.algebra import hamiltonian
    sage: s = BetheSolutions(8).from_word("11122122")
    sage: (hamiltonian(8) * s.vector() - s.energy() * s.vector()).norm() < 1e-14
    True
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import sage_library  # noqa: F401
from .._support.limits import checked_bits, checked_integer
from .._support.wording import Paragraphs, true_signature
from ..algebra import baxter
from ..algebra.sage_numbers import ball_around, precision_of, ring_element
from ..algebra.vectors import as_array, as_vector
from ..conjecture.comparison import explanation
from ..equations.numbers import ROUTE_NAMES
from ..equations.transfer import transfer_polynomial
from ..errors import InputError, TooLargeError
from ..model import features
from ..model.chain import Chain
from ..model.reals import TURN
from ..numerics.balls import magnitude
from ..pictures import typeset
from ..pictures.atlas import card_html
from ..pictures.card import Card, cards_of
from ..pictures.markup import tikz_of
from ..pictures.panels import Trimmings, panel
from ..proof.certificates import Certificate
from ..riggings.published import Maxima
from ..riggings.reading import PUBLISHED
from ..solver.costs import MAX_SECONDS, check_state_cost, is_quick
from ..spectrum.batch import Batch
from ..spectrum.certifying import certify_batch
from ..spectrum.parts import solve_word
from ..spectrum.solved import maxima_for
from . import box_ball, crystals, display, quantum_state, rings, rules
from .rings import checked_prec, checked_ring
from .string import BetheString

from sage.combinat.partition import Partition
from sage.combinat.tableau import Tableau
from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.structure.richcmp import richcmp
from sage.typeset.ascii_art import AsciiArt


class BetheSolution(Element):
    r"""
    A physical solution, named by a word. Its roots are computed when first needed.

    Get one from :class:`BetheSolutions`. Past SU(2) the roots come in levels, and the keyword
    ``level``, from 1, chooses one.

    TESTS::

        sage: from sage_bethe_rc import BetheSolutions
        sage: s = BetheSolutions(6).from_word("112212")
        sage: TestSuite(s).run()
        sage: s == BetheSolutions(6, 3)(s) == loads(dumps(s))
        True
    """

    def __init__(self, parent: Any, word: str, source: Callable[[], Batch] | None = None) -> None:
        Element.__init__(self, parent)
        self._chain: Chain = parent._sector.chain
        self._word, self._source = word, source
        self._solved: Batch | None = None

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
        if not features.FLIP.serves(self._chain):
            return
        flipped = solve_word(self._chain, self._chain.flip(self._word))
        for ours, theirs in zip(self._batch().levels(), flipped.levels()):
            gaps = abs(ours.phases.roots.T + theirs.phases.roots).min(axis=1, initial=1)
            self._tester(**options).assertLess(gaps.max(initial=0), 1e-12)

    # The label

    def word(self) -> str:
        r"""
        Return the word, which says how the solution grew site by site.

        It lists the letters of each site's tableau, row by row. For spins 1/2 with no twist it is
        a ballot word.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: [s.word() for s in BetheSolutions(4, 2)]
            ['1122', '1212']
        """
        return self._word

    def length(self) -> Integer:
        r"""
        Return the number `N` of sites.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(7)[3].length()
            7
        """
        return Integer(self._chain.length)

    @true_signature
    def magnons(self, *, level: Any = 1) -> Integer:
        r"""
        Return the number `\ell` of roots.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(7).ground_state().magnons()
            3
        """
        return Integer(
            self._chain.paths.magnons_of(self._chain.shape_of(self._word))[self._index(level)]
        )

    def shape(self) -> Partition:
        r"""
        Return the highest weight, as a partition. Under a twist there is only :meth:`weight`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6, su=3)("112231").shape()
            [3, 2, 1]
        """
        features.MULTIPLETS.require(self._chain, "shape()")
        return Partition(self.weight())

    def weight(self) -> list[Integer]:
        r"""
        Return the number of each letter in the label, as ``weight=`` takes it.

        These are the coordinates of ``classical_weight()`` of Sage's path.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4, su=3, twist=[2, 1, 0])("3133").weight()
            [1, 0, 3]
        """
        return list(map(Integer, self._chain.shape_of(self._word)))

    def spin(self) -> Rational:
        r"""
        Return the total spin `S`, which for spins 1/2 is `N/2 - \ell`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: [s.spin() for s in BetheSolutions(3)]
            [3/2, 1/2, 1/2]
        """
        chain = self._chain
        features.MULTIPLETS.require(chain, "the total spin")
        if chain.su > 2:
            raise InputError(f"the total spin is for SU(2): a solution of {chain} has a shape()")
        upper, lower = chain.shape_of(self._word)
        return QQ(upper - lower) / 2

    def tableau(self) -> Tableau:
        r"""
        Return the word as a standard tableau, or for higher spins a semistandard one.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).from_word("112212").tableau()
            [[1, 2, 5], [3, 4, 6]]
        """
        features.TABLEAU.require(self._chain, "tableau()")
        return crystals.tableau_of_word(self._chain, self._word)

    def crystal_path(self, crystal: Any = None) -> Any:
        r"""
        Return the word as an element of Sage's crystal, which reads right to left.

        INPUT:

        - ``crystal`` -- (optional) the parent of the result: a tensor product with a factor of
          letters, tableaux or Kirillov--Reshetikhin rectangles for each site, or the chain's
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
            return crystals.path_of_word(self._chain, self._word)
        return crystals.element_of(crystal, self._chain, self._word)

    def kkr_rigged_configuration(self) -> Any:
        r"""
        Return the label of the solution: what Sage's KKR bijection makes of its word.

        No root is computed. Calling the parent on the result gives the solution back.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: S = BetheSolutions(6)
            sage: S.from_word("112212").kkr_rigged_configuration()
            <BLANKLINE>
            0[ ][ ]0
            2[ ]2
            <BLANKLINE>
            sage: S(_).word()
            '112212'
        """
        return self.crystal_path().to_rigged_configuration()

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
        return box_ball.automaton_of(self._chain, self._word, periodic)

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

    # The crystal

    def e(self, i: Any) -> BetheSolution | None:
        r"""
        Return the solution whose label is `e_i` of this one's, or ``None`` if that is 0.

        The index runs from 0 to `n - 1` for SU(n), and the phases of the twist must be distinct.
        A result that is not in this solution's set belongs to that of the whole chain.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: s = BetheSolutions(3, twist=1, magnons=1)("211")
            sage: s.e(1), s.e(1).e(1), s.e(0)
            (Bethe solution 111, None, Bethe solution 212)
            sage: s.e(1).parent()
            Bethe solutions of length 3, twist 1
        """
        return self._after("e", i)

    def f(self, i: Any) -> BetheSolution | None:
        r"""
        Return the solution whose label is `f_i` of this one's, or ``None``; the inverse of :meth:`e`.

        As the phases `i` and `i + 1` meet, its roots tend to those of this solution, but for one
        more of level `i` that goes to infinity.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: s = BetheSolutions(3, twist=1/10)("121")
            sage: s.f(1), s.f(1).f(1)
            (Bethe solution 122, None)
            sage: s.roots(prec=10), s.f(1).roots(prec=10)
            ([-0.28], [-0.30, -9.4])
        """
        return self._after("f", i)

    def promotion(self) -> BetheSolution:
        r"""
        Return the solution of this chain in whose label each tableau is promoted.

        It is found as for :meth:`e`. Under the phases `(\varphi_n + 2\pi, \varphi_1, \ldots,
        \varphi_{n-1})`, which only rename the colours, its label has the transfer eigenvalue that
        this solution has here.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: s = BetheSolutions(su=3, sites=[(1, 1), (2, 1)], twist=[2, 1, 0])("213")
            sage: s.crystal_path(), s.promotion().crystal_path()
            ([[1], [3]] (X) [[2]], [[1], [2]] (X) [[3]])
            sage: s.f(1).promotion() == s.promotion().f(2)
            True
        """
        features.CRYSTAL.require(self._chain, "promotion()")
        return self.parent()._relative(crystals.promoted_word(self._chain, self._word))

    def _after(self, operator: str, i: object) -> BetheSolution | None:
        chain = self._chain
        features.CRYSTAL.require(chain, f"{operator}()")
        index = checked_integer(i, f"the index of an operator of SU({chain.su})", 0, chain.su - 1)
        word = crystals.word_after(operator, index, chain, self._word)
        return None if word is None else self.parent()._relative(word)

    # The roots

    @true_signature
    def roots(self, prec: Any = 53, *, level: Any = 1, ring: Any = None) -> list[Any]:
        r"""
        Return the Bethe roots, each real and imaginary part good to ``prec`` bits.

        They come string by string: longest first, equal ones from the right, each from its top.
        Under a twist there are no strings, and they come as the real part falls.
        With a ``ring`` they are exact in ``QQbar`` and ``AA``, and proved in balls and intervals.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_word("111122112").roots(prec=100)[2]
            0.86602540378443864676372317075
            sage: BetheSolutions(9).from_word("111122112").roots(ring=QQbar)
            [1/2*I, -1/2*I, 0.866025403784439?]
        """
        prec = checked_prec(prec)
        index = self._index(level)
        if ring is not None:
            return rings.roots_in(checked_ring(ring, prec), self, index)
        return rings.numbers_to(self._batch(), prec)[0][self._batch().phases.levels()[index]]

    @true_signature
    def quantum_numbers(self, *, level: Any = 1) -> list[Rational | None]:
        r"""
        Return Bethe's quantum number `J` of each root; singular ones, like `\pm i/2`, have ``None``.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_word("111122112").quantum_numbers()
            [None, None, 5/2]
        """
        phases = self._level_batch(level).phases
        numbers = zip(phases.twice_j[0].tolist(), phases.singular[0].tolist())
        return [None if is_singular else Integer(twice) / 2 for twice, is_singular in numbers]

    @true_signature
    def strings(self, *, level: Any = 1) -> list[BetheString]:
        r"""
        Return the strings, in the order of :meth:`roots`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_word("111122112").strings()
            [2-string at 0 with J(S) = 1/2, 1-string at 0.866 with J(S) = 5/2]
        """
        features.RULES.require(self._chain, "strings()")
        tops = np.flatnonzero(self._level_batch(level).strings.tops()[0])
        return [BetheString(self, top, int(level)) for top in tops.tolist()]

    @true_signature
    def energy(self, prec: Any = 53, coupling: Any = None, *, ring: Any = None) -> Any:
        r"""
        Return `E = -\frac{g}{2} \sum_k 1/(\lambda_k^2 + 1/4)`; a singular pair adds `-g`.

        For the spin `s` it is `-g \sum_k s/(\lambda_k^2 + s^2)`, over level 1. Equal
        rectangles of `r` rows and `2s` columns take the roots of level `r`, from their place.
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
        features.ENERGY.require(self._chain, "the energy")
        factor = self.parent().coupling() if coupling is None else coupling
        factor = ring_element(factor, "the coupling")
        if ring is None:
            energy = rings.energy_to(self._batch(), factor, prec)
        else:
            energy = rings.energy_in(checked_ring(ring, prec), self, factor)
        rings.warn_if_rounded(factor, precision_of(energy) or 0)
        return energy

    def momentum(self) -> Integer:
        r"""
        Return the `m` with `\prod_k (\lambda_k + i/2)/(\lambda_k - i/2) = e^{2\pi i m/N}`.

        It is computed from the roots, where a singular pair counts as `-1`, and `0 \le m < N`.
        The roots are those of the energy. Under a twist, `2\pi m` on the right is lessened by
        `\sum_a \ell_a (\varphi_a - \varphi_{a+1})`, with `\ell_a` roots at level `a` and each
        difference between 0 and `2\pi`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: [s.momentum() for s in BetheSolutions(4)]
            [0, 1, 2, 3, 2, 0]
        """
        features.ENERGY.require(self._chain, "the momentum")
        return Integer(int(self._batch().momenta()[0]))

    def is_singular(self) -> bool:
        r"""
        Return whether a factor of a Bethe equation vanishes: for spin 1/2, at the roots `\pm i/2`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: [s.word() for s in BetheSolutions(9) if s.is_singular()]
            ['111122112', '121112211']
        """
        return bool(self._batch().phases.singular.any())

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
        return ROUTE_NAMES[self._batch().route[0]]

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
        (certificate,) = certify_batch(self._batch(), prec)
        if certificate.energy_per_coupling is None:
            return certificate
        bits = prec + 64 + certificate.energy_per_coupling.bits()
        return replace(certificate, coupling=ball_around(self.parent().coupling(), bits))

    # What the rules read from the roots

    @true_signature
    def configuration(self, *, level: Any = 1) -> Partition:
        r"""
        Return the lengths of the strings, as a partition. If the label has others, warn.

        Under a twist these are the rows of the label.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(12).from_word("121122111222").configuration()
            [3, 2, 1]
        """
        index = self._index(level)
        if not features.RULES.serves(self._chain):
            return Partition([row for row, _ in self._chain.rigged(self._word)[index]])
        return Partition(rules.string_lengths(self._batch(), index))

    @true_signature
    def riggings(
        self, rule: str | None = None, force: bool = False, *, level: Any = 1
    ) -> list[tuple[Integer, Rational]]:
        r"""
        Return the pairs ``(row, rigging)`` exactly as a rule gives them, valid or not.

        An answer that is not the KKR label, or is undecided, comes with a ``RuleWarning``.
        Under a twist no rule applies, and these are the pairs of the label.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: s = BetheSolutions(9).from_word("111122112")
            sage: s.riggings(rule="local")
            [(2, 2), (1, 5)]
            sage: s.riggings()
            doctest:...RuleWarning: the Kirillov-Sakamoto rule gives 2:3/2,1:5 for the word 111122112, but its KKR label is 2:2,1:5
            [(2, 3/2), (1, 5)]
        """
        index, rule = self._index(level), rules.rule_or_label(self._chain, rule)
        if rule == rules.KKR:
            return [(Integer(row), QQ(r)) for row, r in self._chain.rigged(self._word)[index]]
        return rules.riggings_by(rule, self._read_by(rule, force), index)

    def rigged_configuration(self, rule: str | None = None, force: bool = False) -> Any:
        r"""
        Return the rigged configuration that a rule reads from the roots.

        INPUT:

        - ``rule`` -- ``"kirillov-sakamoto"`` (the default) or ``"local"``, which is the only one for
          other spins and ranks; ``"kkr"`` gives the label, and reads no root. Under a twist
          the label is the default, and the only answer
        - ``force`` -- the first rule solves every state with this configuration; whether
          to do so even if that takes more than a few minutes

        An answer that is not the KKR label, or is undecided, comes with a ``RuleWarning``.
        One that is no rigged configuration is a ``RuleError``.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: s = BetheSolutions(9).from_word("111122112")
            sage: s.rigged_configuration(rule="local")
            <BLANKLINE>
            3[ ][ ]2
            5[ ]5
            <BLANKLINE>
            sage: s.rigged_configuration()
            Traceback (most recent call last):
            ...
            sage_bethe_rc.errors.RuleError: the Kirillov-Sakamoto rule gives 2:3/2,1:5 for the word 111122112, which is no rigged configuration
        """
        rule = rules.rule_or_label(self._chain, rule)
        if rule == rules.KKR:
            return self.kkr_rigged_configuration()
        return rules.rigged_configuration_by(rule, self._read_by(rule, force))

    def explain(self, force: bool = False) -> Paragraphs:
        r"""
        Return the working of both rules, string by string.

        If `M` would take more than a few minutes, it is left out unless ``force`` is true.
        A warning below it says if a rule's answer is not the KKR label, or is undecided.

        EXAMPLES:

        The paper's solution #9::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(12, configuration=[3, 2, 1])[8].explain()
            3-string: 0.06007063 + 0.99927337i, 0.05972627, 0.06007063 - 0.99927337i
              J = ...;  J(S) = 25/2;  P = 0
              Kirillov-Sakamoto: Re S > 0;  J~ = 25/2 - Delta(2,3) = 21/2;  M = 21/2;  rigging P - (M - J~) = 0
              local: I = 0;  rigging 0
            2-string: 0.10847310 + 0.50000000i, 0.10847310 - 0.50000000i
              J = ...;  J(S) = 5;  P = 2
              Kirillov-Sakamoto: Re S > 0;  J~ = 5 + Delta(3,2) = 7;  M = 8;  rigging P - (M - J~) = 1
              local: I = 0;  rigging 1
            1-string: -0.39681373
              ...
        """
        features.WORKING.require(self._chain, "explain()")
        batch = self._batch()
        try:
            return explanation(batch, self._maxima(rules.patience(force)))
        except TooLargeError as error:
            return Paragraphs(f"{explanation(batch, {})}\nM is missing because {error}.")

    # The quantum state

    def vector(self, prec: Any = 53, basis: str = "full", lowered: Any = 0) -> Any:
        r"""
        Return the eigenvector `B(\lambda_1) \cdots B(\lambda_\ell)|0\rangle`, divided by its norm.

        INPUT:

        - ``prec`` -- (default: 53) the precision in bits
        - ``basis`` -- ``"full"`` (the default) for all `2^N` states, or ``"magnons"``
          for those with `\ell` down spins, as :func:`~sage_bethe_rc.algebra.magnon_basis`
          lists them
        - ``lowered`` -- (default: 0) how often to apply `S^-`, at most `2S` times; each adds
          a down spin

        The index of a state has the spins as its binary digits: site 1 leads, and down
        is 1. The phase is that of the product; a singular solution gives the limit of
        the regularised product over `\epsilon^N`. Each real and imaginary part is good to
        ``prec`` bits, except that one below `2^{-\max(\mathrm{prec}, 64)}` is given as 0.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(2).from_word("12").vector()
            (0.000000000000000, 0.707106781186548, -0.707106781186548, 0.000000000000000)
            sage: BetheSolutions(4).from_word("1122").vector(prec=14, basis="magnons")
            (0.500, 0.000, -0.500, -0.500, 0.000, 0.500)
            sage: BetheSolutions(2).from_word("11").vector(prec=14, lowered=1)
            (0.000, 0.707, 0.707, 0.000)
            sage: BetheSolutions(60).from_word("12" * 30).vector()
            Traceback (most recent call last):
            ...
            sage_bethe_rc.errors.TooLargeError: the vector on the magnon basis has 118,264,581,564,861,424 entries and needs about ... GiB of memory, ...
        """
        features.EIGENVECTORS.require(self._chain, "vector()")
        prec = checked_prec(prec)
        parts = quantum_state.vector_parts(self._chain, self._word, prec, basis, lowered)
        return as_vector(*parts, prec, basis)

    def numpy_vector(self, basis: str = "full", lowered: Any = 0) -> NDArray[np.complex128]:
        r"""
        Return :meth:`vector` as a numpy array of complex doubles.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).from_word("1122").numpy_vector("magnons").real.tolist()
            [0.5, 0.0, -0.5, -0.5, 0.0, 0.5]
        """
        features.EIGENVECTORS.require(self._chain, "numpy_vector()")
        parts = quantum_state.vector_parts(self._chain, self._word, 53, basis, lowered)
        return as_array(*parts, basis)

    def gaudin_norm(self, prec: Any = 53) -> Any:
        r"""
        Return the squared length of `B(\lambda_1) \cdots B(\lambda_\ell)|0\rangle`, without the vector.

        It is Gaudin's determinant with its prefactor. For a singular solution it is the squared
        length of the limit of the regularised product over `\epsilon^N`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: [s.gaudin_norm(prec=20) for s in BetheSolutions(4, 2)]
            [16.000, 0.065844]
        """
        features.EIGENVECTORS.require(self._chain, "gaudin_norm()")
        return quantum_state.gaudin_norm(self._chain, self._word, checked_prec(prec))

    @true_signature
    def baxter_q(self, prec: Any = 53, *, level: Any = 1, ring: Any = None) -> Any:
        r"""
        Return `Q(u) = \prod_j (u - \lambda_j)`, each coefficient good to ``prec`` bits.

        Here and in the other polynomials, a coefficient below
        `2^{-\mathrm{prec} - 64 - 2N}` is given as 0; places and phases lower that bound by as many
        bits as they have. ``ring`` is as for :meth:`roots`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).from_word("112122").baxter_q()
            u^3 + 0.250000000000000*u
            sage: BetheSolutions(6).from_word("112122").baxter_q(ring=AA)
            u^3 + 1/4*u
        """
        prec, index = checked_prec(prec), self._index(level)
        if ring is not None:
            return rings.q_in(checked_ring(ring, prec), self, index)
        q_of_level = partial(baxter.q_of, level=index)
        return quantum_state.polynomial(q_of_level, self._chain, self._word, prec)

    def baxter_p(self, prec: Any = 53) -> Any:
        r"""
        Return the `P` of degree `N - \ell + 1` with `Q(u + i/2) P(u - i/2) - Q(u - i/2) P(u + i/2) = i u^N`.

        A multiple of `Q` could be added; it is chosen so that `P` has no term `u^\ell`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).from_word("1122").baxter_p()
            -u^3 - 1.25000000000000*u
        """
        features.EIGENVECTORS.require(self._chain, "baxter_p()")
        return quantum_state.polynomial(baxter.p_of, self._chain, self._word, checked_prec(prec))

    def transfer_eigenvalue(self, prec: Any = 53) -> Any:
        r"""
        Return the eigenvalue `\Lambda(u)` of the transfer matrix `A(u) + D(u)`.

        For spins 1/2 it satisfies `\Lambda(u) Q(u) = (u + i/2)^N Q(u - i) + (u - i/2)^N Q(u + i)`.
        On any chain the transfer matrix is the trace of `K \prod_k L_k(u)`, where `K` has the
        `e^{i\varphi_a}` of the twist on its diagonal. The polynomial is real for SU(2) with phases
        that sum to a multiple of `2\pi`, and complex otherwise. Call it to get its value at a point.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).from_word("1122").transfer_eigenvalue()
            2.00000000000000*u^4 + 3.00000000000000*u^2 - 0.375000000000000
            sage: BetheSolutions(1, su=3)[0].transfer_eigenvalue()
            3.00000000000000*u - 0.500000000000000*I
        """
        prec, (first, second, *others) = checked_prec(prec), self._chain.twist
        is_real = not others and not (first + second) % TURN
        return quantum_state.polynomial(transfer_polynomial, self._chain, self._word, prec, is_real)

    def nepomechie_wang_constant(self, prec: Any = 53) -> Any:
        r"""
        Return the `c` that regularises the root `i/2` as `i/2 + \epsilon + c\,\epsilon^N`.

        It is purely imaginary, since the roots are closed under conjugation.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_word("111122112").nepomechie_wang_constant()
            -3.46410161513775*I
            sage: BetheSolutions(4).from_word("1212").nepomechie_wang_constant()
            Traceback (most recent call last):
            ...
            sage_bethe_rc.errors.InputError: the solution 1212 is not singular
        """
        features.PUBLISHED_RULE.require(self._chain, "nepomechie_wang_constant()")
        return quantum_state.regularising_constant(self._chain, self._word, checked_prec(prec))

    def singular_quantum_numbers(self, theta: Any = 0) -> tuple[Rational, Rational]:
        r"""
        Return the quantum numbers `J_1(\theta)` and `J_2(\theta)` of the pair `\pm i/2`.

        See :func:`~sage_bethe_rc.algebra.singular_quantum_numbers`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: s = BetheSolutions(12).from_word("111221211222")
            sage: s.singular_quantum_numbers()
            (5/2, 5/2)
            sage: {sum(s.singular_quantum_numbers(k/10)) for k in range(-15, 16)}
            {5}
        """
        features.PUBLISHED_RULE.require(self._chain, "singular_quantum_numbers()")
        return quantum_state.pair_quantum_numbers(self._chain, self._word, theta)

    # Pictures and typesetting

    @true_signature
    def plot(
        self,
        force: bool = False,
        *,
        labels: bool = True,
        diagram: bool = True,
        caption: bool = True,
        **options: Any,
    ) -> Any:
        r"""
        Return the roots in the complex plane, each with its `J`, beside the rigged diagram.

        There is a diagram for each different answer among the two rules and the KKR label.
        Past SU(2) each level has its own marker and diagrams. Inhomogeneities are marked on the
        real axis. Under a twist no strings are drawn, and the only diagram is the label's.
        The coordinates are those of the roots, so other graphics can be added.

        INPUT:

        - ``force`` -- whether to apply the Kirillov--Sakamoto rule even if solving its
          sector takes more than a few seconds; otherwise it is marked as not computed
        - ``labels``, ``diagram``, ``caption`` -- whether to show the `J` of each root, the rigged
          diagrams, and the title
        - ``options`` -- those of ``show``, such as ``figsize``

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_word("111122112").plot() + circle((0, 0), 1/2)
            Graphics object consisting of 2 graphics primitives
        """
        from ..pictures.graphics import graphics_of

        shown = Trimmings(labels, diagram, caption)
        return graphics_of(*panel(self._card(force), shown=shown), **options)

    @true_signature
    def tikz(
        self,
        force: bool = False,
        *,
        labels: bool = True,
        diagram: bool = True,
        caption: bool = True,
    ) -> Paragraphs:
        r"""
        Return the picture of :meth:`plot` as the text of a ``tikzpicture``, in the document's font.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).ground_state().tikz(caption=False)
            \begin{tikzpicture}...
            \end{tikzpicture}
        """
        shown = Trimmings(labels, diagram, caption)
        return Paragraphs(tikz_of(panel(self._card(force), shown=shown).scene))

    def plot_singular_quantum_numbers(self, **options: Any) -> Any:
        r"""
        Return the graphs of `J_1(\theta)` and `J_2(\theta)` of the pair `\pm i/2`, and their sum.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4).from_word("1122").plot_singular_quantum_numbers()
            Graphics object consisting of 3 graphics primitives
        """
        from ..pictures.graphics import pair_chart, pair_steps

        features.PUBLISHED_RULE.require(self._chain, "plot_singular_quantum_numbers()")
        return pair_chart(pair_steps(self.singular_quantum_numbers, self._chain), **options)

    def plot_box_ball(self, steps: Any = 8, periodic: bool = False, **options: Any) -> Any:
        r"""
        Return the evolution of the word's box-ball system, on a line or on a ring of `N` boxes.

        The first row is the word, with a ball for each ``2``, and the balls move right:
        the mirror image of what Sage's automaton prints.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(8).from_word("11221211").plot_box_ball(3)
            Graphics object consisting of 1 graphics primitive
        """
        from ..pictures.graphics import box_ball_scene, graphics_of

        features.SECTOR_PICTURES.require(self._chain, "plot_box_ball()")
        steps = checked_integer(steps, "the number of steps", 0, box_ball.MAX_STEPS)
        states = box_ball.box_ball_states(self._chain, self._word, steps, periodic)
        return graphics_of(box_ball_scene(states), **options)

    def _latex_(self) -> str:
        return typeset.latex_of(self._card())

    def _ascii_art_(self) -> AsciiArt:
        return AsciiArt(typeset.lines_of(self._card()))

    def _repr_html_(self) -> str | None:
        """Return the picture for a notebook; a state that is slow to solve just shows its name."""
        from sage.repl.rich_output import get_display_manager

        # Sage's prompt asks for HTML too, and throws it away.
        if get_display_manager().is_in_terminal():
            return None
        is_solved = self._solved is not None or self.parent()._catalogue is not None
        if is_solved or is_quick(self._chain, self._word, display.MAX_UNASKED_SECONDS):
            card = self._card()
            return card_html(card, panel(card).scene)
        return None

    def _repr_latex_(self) -> None:
        """Keep a notebook from asking for the LaTeX as well, which would solve any state."""

    # What the methods above start from

    def _batch(self) -> Batch:
        """Return the batch of this one solution: from a catalogue, from its source, or solved."""
        if self._solved is None:
            if (catalogue := self.parent()._catalogue) is not None:
                self._solved = catalogue.line(self._word)
            elif (source := self._source) is not None:
                self._solved = source()
            else:
                self._solved = solve_word(self._chain, self._word)
            self._source = None
        return self._solved

    def _index(self, level: object) -> int:
        """Return the index of a level, which users count from 1."""
        su = self._chain.su
        return checked_integer(level, f"the level of an SU({su}) chain", 1, su - 1) - 1

    def _level_batch(self, level: object) -> Batch:
        """Return the columns of :meth:`_batch` that belong to a level."""
        index = self._index(level)
        return self._batch().levels()[index]

    def _maxima(self, patience: float) -> Maxima:
        """Return the paper's `M`, or raise a ``TooLargeError`` if it takes longer than that."""
        if not features.PUBLISHED_RULE.serves(self._chain):
            return {}
        if (catalogue := self.parent()._catalogue) is not None:
            return catalogue.maxima
        return maxima_for(self._batch(), patience=patience)

    def _read_by(self, rule: str, force: bool) -> Batch:
        """Return the batch with the answer of a rule in it."""
        if rule == PUBLISHED:
            return self._batch().with_maxima(self._maxima(rules.patience(force)))
        return self._batch()

    def _card(self, force: bool = False) -> Card:
        batch, patience = self._batch(), MAX_SECONDS if force else display.MAX_UNASKED_SECONDS
        # Without maxima the card says that the rule is not computed.
        with suppress(TooLargeError):
            batch = batch.with_maxima(self._maxima(patience))
        return cards_of(batch, display.energy_name(self.parent().coupling()))[0]
