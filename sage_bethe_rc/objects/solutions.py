r"""
The set of physical solutions of a chain

EXAMPLES:

The 21 solutions of the paper with `N = 12` and `\nu = (3, 2, 1)`. Its #5, #6, #11 and #16::

    sage: from sage_bethe_rc import BetheSolutions
    sage: S = BetheSolutions(12, configuration=[3, 2, 1]); S
    Bethe solutions of length 12 with configuration [3, 2, 1]
    sage: S.cardinality()
    21
    sage: [S[number - 1].riggings() for number in (5, 6, 11, 16)]
    [[(3, 0), (2, 0), (1, 4)], [(3, 0), (2, 0), (1, 5)], [(3, 0), (2, 1), (1, 3)], [(3, 0), (2, 2), (1, 1)]]

The lowest energies of one momentum::

    sage: [s.energy(prec=20) for s in BetheSolutions(8).lowest(3, momentum=0)]
    [-5.6511, -3.8019, -3.0000]
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from .. import sage_library  # noqa: F401
from .._support.limits import checked_bits, checked_integer, checked_truth
from .._support.wording import true_signature
from ..algebra.sage_numbers import ball_around, exact_number, ring_element
from ..errors import InputError, TooLargeError
from ..io.catalogue import Catalogue
from ..io.catalogue.directory import checked_path
from ..model import features
from ..model.chain import Chain
from ..model.parameters import OTHER_MODELS, refuse_other_model
from ..model.sectors import Sector
from ..pictures import atlas
from ..pictures.panels import Trimmings
from ..proof.completeness import SectorCertificate
from ..riggings.published import NO_MAXIMUM
from ..solver.costs import MAX_SOLUTIONS, check_certifiable
from ..spectrum.chosen import (
    checked_count,
    checked_momentum,
    filtered,
    lowest_of,
    solve_momentum,
    word_of_quantum_numbers,
)
from ..spectrum.on_demand import batches_on_demand
from ..spectrum.solved import SolvedSector
from ..spectrum.stream import BATCH_SIZE, Selection, Solutions
from . import crystals, display, kostka, rules, tabulation
from .crystals import as_lists
from .polynomial_zeros import is_polynomial, zeros_with_error
from .solution import BetheSolution

from sage.categories.crystals import Crystals
from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.combinat.partition import Partition
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.element import parent
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.typeset.ascii_art import AsciiArt


class BetheSolutions(UniqueRepresentation, Parent):
    r"""
    The physical solutions of the Bethe equations of the periodic Heisenberg chain.

    INPUT:

    - ``length`` -- the number `N` of sites; or any ``RiggedConfigurations(['A', n, 1], B)`` of
      Sage or its crystal of paths, whose last factor is site 1; it may be left out with ``sites``
    - ``magnons`` -- (optional) the number `\ell` of roots
    - ``configuration`` -- (optional) the partition `\nu` of the KKR label; past SU(2), a
      list with that of each level
    - ``coupling`` -- (default: 1) the factor `g` of the Hamiltonian, which scales the energies
    - ``catalogue`` -- (optional) a directory that ``bethe-rc catalogue`` wrote; solutions
      are then read from it when needed, not solved
    - ``spin`` -- (default: 1/2) the spin `s` of every site, or a list with that of each; a site
      carries the symmetric power `2s`
    - ``su`` -- (default: 2) the `n` of SU(n)
    - ``shape`` -- (optional) the highest weight, as a partition; ``magnons`` is for SU(2)
    - ``sites`` -- in place of the spins, a pair ``(rows, columns)`` for each site, site 1 first
    - ``inhomogeneities`` -- (default: all 0) the real place of each site, site 1 first
    - ``twist`` -- (default: none) the phase of each colour, which must fall within one turn; for
      SU(2) also one angle `\varphi`, for the phases `\pm\varphi/2`
    - ``weight`` -- (optional) the number of each letter; with no twist this is ``shape``

    Places and phases are taken exactly, ``pi/3`` too. The chain is always closed and isotropic.

    Calling the set on a word, a tableau, a crystal path, the list of its tableaux, a rigged
    configuration, its pairs or a box-ball system gives the solution with that label. A label must
    be highest for each `i` at which the phases `i` and `i + 1` are equal: with no twist, for all.

    Solutions are ordered by magnons and then by word; those of one configuration by
    their riggings. Nothing is solved until it is asked for.

    EXAMPLES::

        sage: from sage_bethe_rc import BetheSolutions
        sage: S = BetheSolutions(4)
        sage: [(s.word(), s.energy(prec=10)) for s in S]
        [('1111', 0.00), ('1112', -1.0), ('1121', -2.0), ('1211', -1.0), ('1122', -1.0), ('1212', -3.0)]
        sage: S(StandardTableau([[1, 2], [3, 4]])), S[-1]
        (Bethe solution 1122, Bethe solution 1212)

    With distinct phases, each element of Sage's crystal is one solution::

        sage: RC = RiggedConfigurations(['A', 2, 1], [[2, 1], [1, 1]])
        sage: BetheSolutions(RC).cardinality(), BetheSolutions(RC, twist=[2, 1, 0]).cardinality()
        (2, 9)

    TESTS::

        sage: TestSuite(BetheSolutions(6)).run()
        sage: TestSuite(BetheSolutions(8, configuration=[2, 1])).run()
        sage: BetheSolutions(12, configuration=(1, 2, 3)) is BetheSolutions(int(12), 6, Partition([3, 2, 1]))
        True
    """

    Element = BetheSolution

    @staticmethod
    def __classcall_private__(
        cls: Any,
        length: Any = None,
        magnons: Any = None,
        configuration: Any = None,
        coupling: Any = 1,
        catalogue: Any = None,
        *,
        spin: Any = None,
        su: Any = None,
        shape: Any = None,
        sites: Any = None,
        inhomogeneities: Any = None,
        twist: Any = None,
        weight: Any = None,
        **unknown: Any,
    ) -> BetheSolutions:
        for name in unknown:
            if name in OTHER_MODELS:
                refuse_other_model(name)
            raise TypeError(f"BetheSolutions() got an unexpected keyword argument {name!r}")
        if isinstance(length, Parent) and length in Crystals():
            if spin is not None or su is not None or sites is not None:
                raise InputError(
                    "a crystal fixes the sites and the rank: leave out spin, su and sites"
                )
            chain = crystals.chain_of_crystal(length, inhomogeneities, twist)
        else:
            chain = Chain.of(
                length,
                as_lists(spin),
                su,
                sites=as_lists(sites),
                inhomogeneities=inhomogeneities,
                twist=twist,
            )
        sector = Sector.checked(chain, magnons, configuration, shape=shape, weight=as_lists(weight))
        coupling = ring_element(coupling, "the coupling")
        if coupling.parent().is_exact() and coupling in ZZ:
            coupling = ZZ(coupling)
        path = None if catalogue is None else str(checked_path(catalogue))
        # The ring is part of the key, or the couplings 2 and 2.0 would share one parent.
        return super().__classcall__(cls, sector, coupling, coupling.parent(), path)

    def __init__(self, sector: Sector, coupling: Any, ring: Any, path: str | None) -> None:
        self._sector, self._chain, self._coupling = sector, sector.chain, coupling
        self._path = path
        self._catalogue = None if path is None else Selection(Catalogue(path), sector)
        Parent.__init__(self, category=FiniteEnumeratedSets())

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe(self._path)

    def _recipe(self, path: str | None) -> tuple[Any, tuple[object, ...]]:
        """Return a public call that gives this set, so that it can be stored."""
        chain = self._chain
        keywords: dict[str, Any] = {"su": chain.su, "sites": chain.paths.rectangles}
        for name, numbers in ("inhomogeneities", chain.places), ("twist", chain.twist):
            if any(numbers):
                keywords[name] = list(map(str, numbers))
        call = partial(BetheSolutions, **keywords, shape=self._sector.shape)  # type: ignore[call-arg]
        return call, (None, None, self._sector.partitions, self._coupling, path)

    def _without_catalogue(self) -> BetheSolutions:
        if self._path is None:
            return self
        call, arguments = self._recipe(None)
        return call(*arguments)

    def _repr_(self) -> str:
        coupling = "" if self._coupling == 1 else f" and coupling {self._coupling}"
        return f"Bethe solutions of {self._sector}{coupling}"

    def _call(self, label: Any = 0, /, *arguments: Any, **options: Any) -> BetheSolution:
        """Return the solution with a label."""
        # Sage would try the map of _coerce_map_from_, which takes no element.
        if crystals.holds_labels(parent(label)):
            return self._element_constructor_(label, *arguments, **options)
        return Parent.__call__(self, label, *arguments, **options)

    # For the signature of a class, Sage's ? looks at the first of these, and Python at the second.
    __call__ = display.ClassOrInstance(display.constructor(__classcall_private__), _call)
    __signature__ = display.ClassOrInstance(__call__.on_class.__signature__)

    def _coerce_map_from_(self, source: object) -> crystals.FromCrystal | None:
        return crystals.FromCrystal(source, self) if crystals.holds_labels(source) else None

    def _element_constructor_(self, label: Any) -> BetheSolution:
        chain = self._chain
        if not isinstance(label, BetheSolution):
            return self._element(crystals.word_of(chain, label))
        if label._chain != chain:
            raise InputError(f"the solution {label.word()} is of {label._chain}, not of {chain}")
        return self._element(label.word())

    def __contains__(self, candidate: object) -> bool:
        if not isinstance(candidate, BetheSolution) or candidate._chain != self._chain:
            return False
        return self._sector.holds(candidate.word())

    def __iter__(self) -> Iterator[BetheSolution]:
        return (self.element_class(self, *pair) for pair in batches_on_demand(self._sector))

    def __getitem__(self, index: Any) -> Any:
        count = self._sector.count()
        if isinstance(index, slice):
            ranks = range(count)[index]
            if ranks[MAX_SOLUTIONS:]:
                raise TooLargeError(f"this slice of the {self} is too long to list")
            return [self.unrank(rank) for rank in ranks]
        return self.unrank(index + count if -count <= index < 0 else index)

    def _tuple_from_iterator(self) -> tuple[BetheSolution, ...]:
        """Return what ``list`` and ``tuple`` show, unless that would exhaust the memory."""
        if self._sector.count() > MAX_SOLUTIONS:
            raise TooLargeError(f"the {self} are too many to list: iterate, or pick some")
        return tuple(iter(self))

    def _list_from_iterator(self) -> list[BetheSolution]:
        return list(self._tuple_from_iterator())

    def _an_element_(self) -> BetheSolution:
        return self[-1]

    # The set, without solving anything

    def length(self) -> Integer:
        r"""
        Return the number `N` of sites.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(12, 6).length()
            12
        """
        return Integer(self._sector.length)

    def su(self) -> Integer:
        r"""
        Return the `n` of SU(n).

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(RiggedConfigurations(['A', 2, 1], [[1, 2], [1, 1]])).su()
            3
        """
        return Integer(self._chain.su)

    def spins(self) -> list[Any]:
        r"""
        Return the spin of each site.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(RiggedConfigurations(['A', 2, 1], [[1, 2], [1, 1]])).spins()
            [1/2, 1]
        """
        features.SPINS.require(self._chain, "spins(), unlike sites(),")
        return [Integer(size) / 2 for size in self._chain.boxes]

    def sites(self) -> list[tuple[Integer, Integer]]:
        r"""
        Return the rectangle ``(rows, columns)`` of each site, site 1 first.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(RiggedConfigurations(['A', 3, 1], [[3, 2], [1, 2], [1, 1]])).sites()
            [(1, 1), (1, 2), (3, 2)]
        """
        return [(Integer(rows), Integer(columns)) for rows, columns in self._chain.paths.rectangles]

    def inhomogeneities(self) -> list[Any]:
        r"""
        Return the place of each site, exactly.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(3, inhomogeneities=[0, 0.1, -2]).inhomogeneities()
            [0, 1/10, -2]
        """
        return list(map(exact_number, self._chain.places))

    def twist(self) -> list[Any]:
        r"""
        Return the phase of each colour, exactly.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4, twist=pi/3).twist(), BetheSolutions(4, su=3).twist()  # needs sage.symbolic
            ([1/6*pi, -1/6*pi], [0, 0, 0])
        """
        return list(map(exact_number, self._chain.twist))

    def coupling(self) -> Any:
        r"""
        Return the coupling `g`.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: S = BetheSolutions(4, coupling=2)
            sage: S.coupling(), S.ground_state().energy()
            (2, -6.00000000000000)
        """
        return self._coupling

    def cardinality(self) -> Integer:
        r"""
        Return the number of solutions, in closed form.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(100).cardinality() == binomial(100, 50)
            True
        """
        return Integer(self._sector.count())

    def configurations(self) -> list[Any]:
        r"""
        Return the configurations of the labels, as partitions; nothing is solved.

        Past SU(2), each is a list with the partition of each level.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).configurations()
            [[], [1], [2], [1, 1], [3], [2, 1], [1, 1, 1]]
        """
        levels = [list(map(Partition, nu)) for nu in kostka.listed_configurations(self._sector)]
        return levels if self._chain.su > 2 else [only for (only,) in levels]

    def rank(self, solution: Any) -> Integer:
        r"""
        Return the position of a solution, from 0.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: S = BetheSolutions(60)
            sage: S.rank(S.unrank(10^15))
            1000000000000000
        """
        return Integer(self._sector.rank(self(solution).word()))

    def unrank(self, rank: Any) -> BetheSolution:
        r"""
        Return the solution at a position, from 0.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(12, configuration=[3, 2, 1]).unrank(0)
            Bethe solution 121122111222
        """
        rank = checked_integer(rank, "the position", -(2**1024), 2**1024)
        return self.element_class(self, self._sector.unrank(rank))

    def last(self) -> BetheSolution:
        r"""
        Return the last solution, without passing the others.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(60).last().word() == "12" * 30
            True
        """
        return self[-1]

    def next(self, solution: Any) -> BetheSolution | None:
        r"""
        Return the solution after this one, or ``None`` after the last.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: S = BetheSolutions(60)
            sage: S.rank(S.next(S[10^15])), S.next(S.last())
            (1000000000000001, None)
        """
        rank = self.rank(solution) + 1
        return self.unrank(rank) if rank < self.cardinality() else None

    def random_element(self) -> BetheSolution:
        r"""
        Return a uniformly random solution.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(30, 4).random_element().magnons()
            4
        """
        return self.unrank(ZZ.random_element(self.cardinality()))

    # Picking solutions

    def from_word(self, word: Any) -> BetheSolution:
        r"""
        Return the solution with a word, which lists the letters site by site and row by row.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4, 1).from_word("1122")
            Traceback (most recent call last):
            ...
            sage_bethe_rc.errors.InputError: the solution 1122 is not among those of length 4 with 1 magnon
        """
        return self._element(crystals.word_of_letters(self._chain, word))

    def from_riggings(self, pairs: Iterable[Any]) -> BetheSolution:
        r"""
        Return the solution whose KKR label is Sage's rigged configuration, or has these
        pairs ``(row, rigging)``; past SU(2), a list of them for each level.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_riggings([(2, 2), (1, 5)])
            Bethe solution 111122112

        Under a twist a rigging may be negative::

            sage: BetheSolutions(4, twist=1).from_riggings([(2, -2)])
            Bethe solution 2211
        """
        return self._element(crystals.word_of_riggings(self._chain, pairs))

    def from_roots(
        self, roots: Iterable[Any], convention: str = "half", tolerance: Any = None
    ) -> BetheSolution:
        r"""
        Return the one physical solution that has these roots, as far as their digits go.

        INPUT:

        - ``roots`` -- numbers or strings, in any order; or a polynomial, for its zeros
        - ``convention`` -- ``"half"`` (the default), ``"double"``, ``"imaginary"`` or ``"momentum"``
        - ``tolerance`` -- (optional) how far a root may be off, in place of its last digit

        Roots that fit no physical solution, or two, are an ``InputError`` that says why.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_roots([0.86603, I/2, -I/2])
            Bethe solution 111122112
            sage: BetheSolutions(9).from_roots(_.baxter_q())
            Bethe solution 111122112
        """
        from ..identify import word_of_values
        from ..identify.notation import FINEST_DEFAULT, MAX_TOLERANCE

        features.NAMING.require(self._chain, "from_roots()")
        if is_polynomial(roots):
            roots, error = zeros_with_error(roots, self._sector.length)
            if tolerance is None and error > FINEST_DEFAULT:
                tolerance = min(error, MAX_TOLERANCE)
        return self.from_word(word_of_values(roots, self._sector.length, convention, tolerance))

    def from_quantum_numbers(self, numbers: Any) -> BetheSolution:
        r"""
        Return the solution whose roots are all 1-strings, with these quantum numbers `J`.

        They come in any order, all differ, and run from `-(N - \ell - 1)/2` to `(N - \ell - 1)/2`
        in steps of 1.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).from_quantum_numbers([-1, 0, 1])
            Bethe solution 121212
            sage: BetheSolutions(100).from_quantum_numbers([-5/2, 41/2]).quantum_numbers()
            [41/2, -5/2]
        """
        features.NAMING.require(self._chain, "from_quantum_numbers()")
        return self.from_word(word_of_quantum_numbers(self._chain, as_lists(numbers)))

    def ground_state(self) -> BetheSolution:
        r"""
        Return the solution of lowest energy, for a positive coupling.

        Its roots are real and its riggings all `\lfloor P_1/2 \rfloor`. For odd `N` the energy is
        twofold: this is the state whose roots lie further left, and its ``flip()`` is the other.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(100).ground_state().energy(prec=30)
            -69.322957
            sage: BetheSolutions(7).ground_state().quantum_numbers()
            [1/2, -1/2, -3/2]
        """
        features.GROUND_STATE.require(self._chain, "ground_state()")
        sector = self._sector
        if any(row > 1 for row in sector.configuration or ()) or self._coupling < 0:
            raise InputError(f"the ground state of the antiferromagnet is not among the {self}")
        return self.from_word(sector.chain.ground_word(sector.magnons))

    def select(
        self, momentum: Any = None, singular: Any = None, jobs: Any = None
    ) -> list[BetheSolution]:
        r"""
        Return the list of the solutions that have the given properties.

        INPUT:

        - ``momentum`` -- (optional) in units of `2\pi/N`; only words that have it are followed
        - ``singular`` -- (optional) ``True`` or ``False``
        - ``jobs`` -- (optional) the number of processes that solve

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).select(momentum=3, singular=True)
            [Bethe solution 111221]
        """
        singular = None if singular is None else checked_truth(singular, "singular")
        solutions = self._with_momentum(momentum, jobs)
        if singular is not None:
            solutions = filtered(solutions, lambda b: b.phases.singular.any(axis=1) == singular)
        return self._elements(solutions)

    def lowest(
        self, count: Any, momentum: Any = None, ties: bool = False, jobs: Any = None
    ) -> list[BetheSolution]:
        r"""
        Return the ``count`` solutions of lowest energy, with the coupling of the set.

        Nothing is guessed: every solution is solved, or the request is refused. A multiplet is
        one solution. Those of one energy come in the order of the set; energies that agree
        to 60 places count as one.

        INPUT:

        - ``momentum``, ``jobs`` -- as for :meth:`select`
        - ``ties`` -- whether to go on to the last solution of the last energy, and not stop at ``count``

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(5).lowest(1), BetheSolutions(5).lowest(1, ties=True)
            ([Bethe solution 11212], [Bethe solution 11212, Bethe solution 12121])
            sage: BetheSolutions(5, coupling=-1).lowest(1)
            [Bethe solution 11111]
        """
        count, sign = checked_count(self._sector, count), _sign_of(self.coupling())
        return self._elements(lowest_of(self._with_momentum(momentum, jobs), count, sign, ties))

    # All solutions together

    def maxima(self, jobs: Any = None) -> dict[Any, list[Any]]:
        r"""
        Return the paper's `M` for each row of each configuration; ``None`` where it is not defined.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(12, configuration=[3, 2, 1]).maxima()
            {[3, 2, 1]: [21/2, 8, 7/2]}
        """
        features.PUBLISHED_RULE.require(self._chain, "maxima()")
        sector = self._sector
        return {
            Partition(nu): [None if value == NO_MAXIMUM else Integer(value) / 4 for value in values]
            for nu, values in self._solved(jobs).maxima.items()
            if sum(nu) in sector.magnon_range() and sector.configuration in (None, nu)
        }

    def kostka_polynomial(self, rule: str | None = None, jobs: Any = None) -> Any:
        r"""
        Return the sum of `q^{N(N-1)/2 - cc}` over the rigged configurations that ``rule`` gives.

        If the rule is one-to-one, then for `\ell` magnons this is the Kostka--Foulkes polynomial
        `K_{(N-\ell, \ell), (1^N)}(q)`, and for one configuration a term of the fermionic formula.
        For other spins and ranks the rule is the local one, the exponent is
        `\sum_{j<k} \min(m_j, m_k) - cc` with `m_k = 2s_k`, and a shape `\lambda` gives `K_{\lambda m}(q)`.
        Answers that differ from KKR count as they are, with a ``RuleWarning``; one that is no
        rigged configuration is a ``RuleError``. ``rule="kkr"`` sums over the labels, and
        solves nothing.

        Two rectangles add `\min(r_j, r_k) \min(s_j, s_k)` to the exponent, so the polynomial is
        Sage's ``fermionic_formula`` read backwards. Under a twist the sum is over the labels.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6, 3).kostka_polynomial()
            q^12 + q^10 + q^9 + q^8 + q^6
            sage: from sage.combinat.sf.kfpoly import KostkaFoulkesPolynomial
            sage: _ == KostkaFoulkesPolynomial([3, 3], [1] * 6, _.parent().gen())
            True
        """
        rule = rules.rule_or_label(self._chain, rule)
        if rule == rules.KKR:
            return kostka.polynomial_of_labels(self._sector)
        return kostka.polynomial_of_roots(self._solved(jobs), rule, jobs)

    def certify(self, prec: Any = 53, jobs: Any = None) -> SectorCertificate:
        r"""
        Prove in ball arithmetic that these are distinct physical solutions, and none is missing.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(8, 4).certify().complete
            True
        """
        features.FULL_CERTIFICATES.require(self._chain, "certify()")
        prec = checked_bits(prec)
        check_certifiable(self._sector, prec)
        return self._solved(jobs).certify(prec, jobs)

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
        tabulation.check_rows(self._sector, tabulation.MAX_TABLE_ROWS, "a table: use dataframe()")
        solved = self._solved(jobs)
        return tabulation.table_of(solved, self._elements(solved), prec, roots)

    def dataframe(self, jobs: Any = None) -> Any:
        r"""
        Return a ``DataFrame`` of pandas, with a row for each solution and doubles for numbers.

        The columns are the fields of the records that ``bethe-rc solve`` writes. The riggings are
        written as ``--rigged`` takes them, all levels together, and ``differs`` names the rules
        whose answer is not the KKR label. Past SU(2) there is also ``frame["shape"]``, and each
        further level has its ``roots_2``, ``quantum_numbers_2``, ``configuration_2`` and so on.
        Under a twist the shape is ``frame["weight"]``, and the only riggings are ``kkr``.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: list(BetheSolutions(9).dataframe())                   # optional - pandas
            ['word', 'magnons', 'energy', 'momentum', 'singular', 'configuration', 'roots',
             'quantum_numbers', 'kirillov-sakamoto', 'local', 'kkr', 'undecided', 'label', 'differs']
            sage: frame = BetheSolutions(3, su=3).dataframe()           # optional - pandas
            sage: frame[frame.word == "123"][["shape", "roots_2"]].values.tolist()  # optional - pandas
            [[(1, 1, 1), (0j,)]]
        """
        return tabulation.frame_of(self._sector, partial(self._solved, jobs), self._coupling)

    # Pictures and typesetting; only the plots solve anything

    @true_signature
    def plot(
        self,
        columns: Any = None,
        jobs: Any = None,
        *,
        labels: bool = True,
        diagram: bool = True,
        caption: bool = True,
        **options: Any,
    ) -> Any:
        r"""
        Return all solutions on common axes, as the real part of the longest string falls.

        Each configuration has its own heading and numbers.

        INPUT:

        - ``columns`` -- (optional) the number of solutions in a row
        - ``jobs`` -- (optional) the number of processes that solve
        - ``labels``, ``diagram``, ``caption`` -- as for the plot of one solution
        - ``options`` -- those of ``show``, such as ``figsize``

        EXAMPLES:

        The paper's first figure::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(12, configuration=[5, 1]).plot()
            Graphics object consisting of 1 graphics primitive
        """
        from ..pictures.graphics import graphics_of

        features.SECTOR_PICTURES.require(self._chain, "plot()")
        if columns is not None:
            columns = checked_integer(columns, "the number of columns", 1, display.MAX_PANELS)
        most = atlas.most_pictures(self._sector, display.MAX_PANELS)
        advice = ", or use the command bethe-rc atlas"
        atlas.check_drawable(self._sector, most, advice, self._catalogue is not None)
        shown = Trimmings(labels, diagram, caption)
        scene = display.scene_of(self._solved(jobs), self._coupling, columns, shown, jobs)
        return graphics_of(scene, **options)

    def plot_spectrum(self, jobs: Any = None, **options: Any) -> Any:
        r"""
        Return energy against momentum, coloured by the configuration of the strings.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6).plot_spectrum()
            Graphics object consisting of 7 graphics primitives
        """
        from ..pictures.graphics import MAX_SPECTRUM_SOLUTIONS, spectrum_chart

        features.SECTOR_PICTURES.require(self._chain, "plot_spectrum()")
        atlas.check_drawable(self._sector, MAX_SPECTRUM_SOLUTIONS, "", self._catalogue is not None)
        batches = self._solved(jobs).batches()
        return spectrum_chart(batches, self._sector.chain, self.coupling(), **options)

    def _latex_(self) -> str:
        r"""
        Return the paper's notation, with the length.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: latex(BetheSolutions(12, configuration=[3, 2, 1])), latex(BetheSolutions(99, 40))
            (\mathrm{Sol}_{12}(3, 2, 1), \mathrm{Sol}_{99}(\ell = 40))
        """
        return display.sector_latex(self._sector)

    def _ascii_art_(self) -> AsciiArt:
        r"""
        Return the number of solutions, and of each configuration if there are few.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: ascii_art(BetheSolutions(9, 3))
            Bethe solutions of length 9 with 3 magnons: 48 solutions
               4  (3)
              24  (2, 1)
              20  (1, 1, 1)
        """
        return AsciiArt(display.sector_lines(str(self), self._sector))

    def _repr_html_(self) -> str:
        return display.sector_html(str(self), self._sector)

    # What the methods above start from

    def _solved(self, jobs: Any = None) -> Solutions:
        """Return all solutions, solved now or read from the catalogue."""
        return self._catalogue or SolvedSector(self._sector, jobs)

    def _with_momentum(self, momentum: object, jobs: Any) -> Solutions:
        if momentum is None:
            return self._solved(jobs)
        wanted = checked_momentum(self._sector, momentum)
        if self._catalogue is None:
            return solve_momentum(self._sector, wanted, jobs)
        return filtered(self._catalogue, lambda batch: np.asarray(batch.momentum == wanted))

    def _element(self, word: str) -> BetheSolution:
        """Return the solution with a word of the chain, if it is in this set."""
        if not self._sector.holds(word):
            raise InputError(f"the solution {word} is not among those of {self._sector}")
        return self.element_class(self, word)

    def _relative(self, word: str) -> BetheSolution:
        """Return the solution with a word: in this set if it holds it, or else in the whole chain."""
        if self._sector.holds(word):
            return self.element_class(self, word)
        whole = BetheSolutions(self._chain, coupling=self._coupling)  # type: ignore[call-arg, arg-type]
        return whole.from_word(word)

    def _elements(self, solutions: Solutions) -> list[BetheSolution]:
        return [
            self.element_class(self, batch.word(index), partial(batch.take, [index]))
            for piece in solutions.pieces(BATCH_SIZE)
            for batch in piece.batches()
            for index in range(len(batch))
        ]


def _sign_of(coupling: Any) -> int:
    ball = ball_around(coupling, 256)
    if ball is not None and ball.imag.is_zero():
        if ball.is_zero():
            return 0
        if not ball.contains(0):
            return 1 if ball > 0 else -1
    raise InputError(f"the coupling {coupling} has no known sign, so no energy is the lowest")
