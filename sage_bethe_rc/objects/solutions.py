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
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from .. import sage_library  # noqa: F401
from .._support.limits import checked_bits, checked_integer
from ..algebra.sage_numbers import ring_element
from ..errors import InputError, TooLargeError
from ..io.catalogue import Catalogue
from ..io.catalogue.directory import checked_path
from ..model.sectors import Sector
from ..proof.completeness import SectorCertificate
from ..riggings.published import NO_MAXIMUM
from ..solver.costs import MAX_SOLUTIONS, check_certifiable
from ..spectrum.on_demand import lines_on_demand
from ..spectrum.solved import SolvedSector
from ..spectrum.stream import Selection, Solutions
from .crystals import plain, teach_conversion, word_of, word_of_riggings
from .display import SolutionsDisplay
from .fermionic import polynomial_of_labels
from .kostka import kostka_polynomial_of
from .nested_crystals import chain_of_crystal, nested_word_of, nested_word_of_riggings
from .plain_only import plain_only_but
from .polynomial_zeros import is_polynomial, zeros_with_error
from .rules import KKR, rule_or_label
from .solution import BetheSolution
from .tabulation import TableMethods

from sage.categories.crystals import Crystals
from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.combinat.partition import Partition
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation


@plain_only_but(
    *("length", "coupling", "cardinality", "rank", "unrank", "last", "next", "random_element"),
    *("from_word", "from_riggings", "kostka_polynomial", "su", "spins"),
    *("select", "lowest", "configurations", "table", "dataframe"),
)
class BetheSolutions(UniqueRepresentation, TableMethods, SolutionsDisplay, Parent):
    r"""
    The physical solutions of the Bethe equations of the periodic Heisenberg chain.

    INPUT:

    - ``length`` -- the number `N` of sites; or Sage's ``RiggedConfigurations`` of type `A` with
      rows as factors, of which the last is site 1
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

    Calling the set on a word, a tableau, a highest-weight crystal path, a rigged
    configuration, its pairs or a box-ball system gives the solution with that label.

    Solutions are ordered by magnons and then by word; those of one configuration by
    their riggings. Nothing is solved until it is asked for.

    EXAMPLES::

        sage: from sage_bethe_rc import BetheSolutions
        sage: S = BetheSolutions(4)
        sage: [(s.word(), s.energy(prec=10)) for s in S]
        [('1111', 0.00), ('1112', -1.0), ('1121', -2.0), ('1211', -1.0), ('1122', -1.0), ('1212', -3.0)]
        sage: S(StandardTableau([[1, 2], [3, 4]])), S[-1]
        (Bethe solution 1122, Bethe solution 1212)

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
        length: Any,
        magnons: Any = None,
        configuration: Any = None,
        coupling: Any = 1,
        catalogue: Any = None,
        *,
        spin: Any = None,
        su: Any = None,
        shape: Any = None,
    ) -> BetheSolutions:
        if isinstance(length, Parent) and length in Crystals():
            if spin is not None or su is not None:
                raise InputError("a crystal fixes the spins and the rank: leave out spin and su")
            length = chain_of_crystal(length)
        sector = Sector.checked(
            length, magnons, configuration, spin=plain(spin), su=su, shape=shape
        )
        coupling = ring_element(coupling, "the coupling")
        if coupling.parent().is_exact() and coupling in ZZ:
            coupling = ZZ(coupling)
        path = None if catalogue is None else str(checked_path(catalogue))
        # The ring is part of the key, or the couplings 2 and 2.0 would share one parent.
        return super().__classcall__(cls, sector, coupling, coupling.parent(), path)

    def __init__(self, sector: Sector, coupling: Any, ring: Any, path: str | None) -> None:
        self._sector, self._chain, self._coupling = sector, sector.chain, coupling
        self._path = path
        self._catalogue: Selection | None = None
        if path is not None:
            self._catalogue = Selection(Catalogue(path), self._sector)
        Parent.__init__(self, category=FiniteEnumeratedSets())

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe(self._path)

    def _recipe(self, path: str | None) -> tuple[Any, tuple[Any, ...]]:
        """Return a call that gives this set, in plain numbers so that it can be stored."""
        sector, chain = self._sector, self._chain
        rest = (sector.configuration, self._coupling, path)
        if chain.is_plain:
            return BetheSolutions, (chain.length, sector.magnons, *rest)
        shape = None if sector.magnons is None else chain.shape(sector.magnons)
        keywords: Any = {"spin": [m / 2 for m in chain.boxes], "su": chain.su, "shape": shape}
        return partial(BetheSolutions, **keywords), (chain.length, None, *rest)

    def _without_catalogue(self) -> Any:
        call, arguments = self._recipe(None)
        return call(*arguments)

    def _repr_(self) -> str:
        coupling = "" if self._coupling == 1 else f" and coupling {self._coupling}"
        return f"Bethe solutions of {self._sector}{coupling}"

    def _element_constructor_(self, label: Any) -> BetheSolution:
        chain = self._chain
        if not isinstance(label, BetheSolution):
            return self.from_word(
                word_of(label, chain.length) if chain.is_plain else nested_word_of(label, chain)
            )
        if label._chain != chain:
            raise InputError(f"the solution {label.word()} is of {label._chain}, not of {chain}")
        return self.from_word(label.word())

    def __contains__(self, candidate: object) -> bool:
        if not isinstance(candidate, BetheSolution) or candidate._chain != self._chain:
            return False
        return self._sector.holds(candidate.word())

    def __iter__(self) -> Iterator[BetheSolution]:
        return (self.element_class(self, *pair) for pair in lines_on_demand(self._sector))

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

    def length(self) -> Any:
        r"""
        Return the number `N` of sites.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(12, 6).length()
            12
        """
        return Integer(self._sector.length)

    def su(self) -> Any:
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
        return [Integer(size) / 2 for size in self._chain.boxes]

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

    def cardinality(self) -> Any:
        r"""
        Return the number of solutions, in closed form.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(100).cardinality() == binomial(100, 50)
            True
        """
        return Integer(self._sector.count())

    def rank(self, solution: Any) -> Any:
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

    def from_word(self, word: Any) -> BetheSolution:
        r"""
        Return the solution with a ballot word.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(4, 1).from_word("1122")
            Traceback (most recent call last):
            ...
            sage_bethe_rc.errors.InputError: the solution 1122 is not among those of length 4 with 1 magnon
        """
        word = self._sector.chain.checked_word(plain(word))
        if not self._sector.holds(word):
            raise InputError(f"the solution {word} is not among those of {self._sector}")
        return self.element_class(self, word)

    def from_riggings(self, pairs: Iterable[Any]) -> BetheSolution:
        r"""
        Return the solution whose KKR label is Sage's rigged configuration, or has these
        pairs ``(row, rigging)``; past SU(2), a list of them for each level.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(9).from_riggings([(2, 2), (1, 5)])
            Bethe solution 111122112
        """
        if not self._chain.is_plain:
            return self.from_word(nested_word_of_riggings(pairs, self._chain))
        return self.from_word(word_of_riggings(pairs, self._sector.length))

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
        from ..identify.accuracy import FINEST_DEFAULT, MAX_TOLERANCE

        if is_polynomial(roots):
            roots, error = zeros_with_error(roots, self._sector.length)
            if tolerance is None and error > FINEST_DEFAULT:
                tolerance = min(error, MAX_TOLERANCE)
        return self.from_word(word_of_values(roots, self._sector.length, convention, tolerance))

    def ground_state(self) -> BetheSolution:
        r"""
        Return the solution of lowest energy, for a positive coupling.

        Its roots are real and its riggings all `\lfloor P_1/2 \rfloor`. For odd `N` the level is
        twofold: this is the state whose roots lie further left, and its ``flip()`` is the other.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(100).ground_state().energy(prec=30)
            -69.322957
            sage: BetheSolutions(7).ground_state().quantum_numbers()
            [1/2, -1/2, -3/2]
        """
        sector = self._sector
        if any(row > 1 for row in sector.configuration or ()) or self._coupling < 0:
            raise InputError(f"the ground state of the antiferromagnet is not among the {self}")
        return self.from_word(sector.chain.ground_word(sector.magnons))

    def maxima(self, jobs: Any = None) -> dict[Any, list[Any]]:
        r"""
        Return the paper's `M` for each row of each configuration; ``None`` where it is not defined.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(12, configuration=[3, 2, 1]).maxima()
            {[3, 2, 1]: [21/2, 8, 7/2]}
        """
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

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(6, 3).kostka_polynomial()
            q^12 + q^10 + q^9 + q^8 + q^6
            sage: from sage.combinat.sf.kfpoly import KostkaFoulkesPolynomial
            sage: _ == KostkaFoulkesPolynomial([3, 3], [1] * 6, _.parent().gen())
            True
        """
        rule = rule_or_label(self._chain, rule)
        if rule == KKR:
            return polynomial_of_labels(self._sector)
        return kostka_polynomial_of(self._solved(jobs), rule, jobs)

    def certify(self, prec: Any = 53, jobs: Any = None) -> SectorCertificate:
        r"""
        Prove in ball arithmetic that these are distinct physical solutions, and none is missing.

        EXAMPLES::

            sage: from sage_bethe_rc import BetheSolutions
            sage: BetheSolutions(8, 4).certify().complete
            True
        """
        prec = checked_bits(prec)
        check_certifiable(self._sector, prec)
        return self._solved(jobs).certify(prec, jobs)

    def _solved(self, jobs: Any = None) -> Solutions:
        """Return all solutions, solved now or read from the catalogue."""
        return self._catalogue or SolvedSector(self._sector, jobs)


teach_conversion(BetheSolutions)
