"""Exact values, enclosures, certificates in Sage, descendants and norms."""

import pickle
from dataclasses import replace
from importlib.util import find_spec

import numpy as np
import pytest
from flint import acb, arb, fmpz_mat

from sage_bethe_rc import (
    BetheSolutions,
    CertificationError,
    Chain,
    InputError,
    PrecisionError,
    Roots,
    TooLargeError,
    certify_roots,
    sage_library,
)
from sage_bethe_rc.algebra import apply_monodromy, hamiltonian, raising_operator, regularized_roots
from sage_bethe_rc.algebra.number_field import exact_solution

from sage.rings.qqbar import AA, QQbar

QQ, RR, CC, RDF, CDF = (getattr(sage_library, name) for name in ("QQ", "RR", "CC", "RDF", "CDF"))
RBF, CBF, RIF, CIF = (getattr(sage_library, name) for name in ("RBF", "CBF", "RIF", "CIF"))
RealField, ComplexField = sage_library.RealField, sage_library.ComplexField
needs_pari = pytest.mark.skipif(not find_spec("cypari2"), reason="Sage compares by PARI")


def solution(word, coupling=1):
    return BetheSolutions(len(word), coupling=coupling).from_word(word)


def test_exact_values_have_the_digits_of_the_solver():
    sample = [*BetheSolutions(6), *BetheSolutions(9, 3)[::7], solution("111122112")]
    for s in [*sample, solution("1112212122"), solution("1211211122")]:
        pairs = [*zip(s.roots(ring=QQbar), s.roots(300)), (s.energy(ring=AA), s.energy(300))]
        pairs += zip(s.baxter_q(ring=AA), s.baxter_q(300))
        assert len(pairs) == 2 * s.magnons() + 2
        assert all(abs(ComplexField(300)(a) - b) < 2.0**-280 for a, b in pairs)


@pytest.mark.parametrize("length", [7, 8])
def test_minimal_polynomials_divide_that_of_the_hamiltonian(length):
    rows = (2 * hamiltonian(length, length // 2)).rows()
    characteristic = fmpz_mat([list(map(int, row)) for row in rows]).charpoly()
    for s in BetheSolutions(length):
        minimal = exact_solution(Chain(length), s.word()).orbit.energy_polynomial
        halved = type(minimal)([c * 2**k for k, c in enumerate(characteristic.coeffs())])
        assert halved % minimal == 0 and len(minimal.factor()[1]) == 1


def test_a_wrong_polynomial_is_not_verified():
    orbit = exact_solution(Chain(7), "1121212").orbit
    assert orbit.is_physical()
    assert not replace(orbit, q=[orbit.q[0] + 1, *orbit.q[1:]]).is_physical()
    assert not replace(orbit, chain=Chain(8)).is_physical()


@needs_pari
def test_sage_confirms_the_exact_values():
    assert solution("121212").energy(ring=AA) == -(5 + AA(13).sqrt()) / 2
    assert solution("1212", AA(2).sqrt()).energy(ring=AA) ** 2 == 18
    assert solution("111122112").roots(ring=QQbar)[2] == AA(3).sqrt() / 2
    i = QQbar.gen()
    for s in BetheSolutions(5, 2):
        a, b = s.roots(ring=QQbar)
        assert ((a + i / 2) / (a - i / 2)) ** 5 == (a - b + i) / (a - b - i)
        assert s.baxter_q(ring=QQbar)(a) == 0


def test_refusals():
    s = solution("11122")
    for word in "11211212212", "12" * 50:
        with pytest.raises(TooLargeError, match="degree 64"):
            solution(word).energy(ring=AA)
    with pytest.raises(TooLargeError, match="100 sites"):
        solution("1" * 999 + "2").roots(ring=AA)
    for ring in AA, RBF, RIF, RR, QQ, "AA":
        with pytest.raises(InputError):
            s.roots(ring=ring)
    with pytest.raises(InputError, match="not both"):
        s.roots(100, ring=CBF)
    for ring, coupling in (AA, 0.1), (AA, QQbar.gen()), (RBF, 1j), (CBF, QQ["g"].gen()):
        with pytest.raises(InputError, match="coupling"):
            s.energy(coupling=coupling, ring=ring)


@pytest.mark.parametrize("bits", [20, 53, 200])
def test_enclosures_are_narrow_and_hold_the_exact_values(bits):
    sharp = sage_library.ComplexIntervalField(bits + 200)
    for s in solution("112212", QQ(-7) / 3), solution("111122112"), solution("11122"):
        exact = [*s.roots(ring=QQbar), s.energy(ring=QQbar), *s.baxter_q(ring=QQbar)]
        for field in sage_library.ComplexBallField(bits), sage_library.ComplexIntervalField(bits):
            found = [*s.roots(ring=field), s.energy(ring=field), *s.baxter_q(ring=field)]
            assert len(found) == len(exact) and {x.parent() for x in found} == {field}
            for enclosure, value in zip(map(sharp, found), exact):
                assert enclosure.overlaps(sharp(value))
                assert enclosure.real().absolute_diameter() < 2.0 ** (6 - bits)
    assert solution("1212", 2).energy(ring=sage_library.RealBallField(bits)).contains_exact(-6)


def test_certificates_pickle_and_convert(tmp_path):
    before = solution("111122112", QQ(1) / 3).certify(100)
    sage_library.save(before, str(tmp_path / "proof"))
    after = sage_library.load(str(tmp_path / "proof"))
    assert repr(after) == repr(before) and after.roots.singular_pair() == (0, 1)
    assert all(a.contains(b) for a, b in zip(after.roots.values, before.roots.values))
    assert isinstance(after.energy, arb) and isinstance(after.roots.values[0], acb)
    for field in RBF, CBF, RIF, CIF, RR, CC, RDF, CDF:
        assert abs(field(after.energy) + QQ(1) / 2) < QQ(10) ** -15
        assert abs(field(after.roots.values[2].real) ** 2 - QQ(3) / 4) < QQ(10) ** -14
    for field in CBF, CIF, CC, CDF:
        assert field(after.roots.values[1]).imag() == QQ(-1) / 2
    with pytest.raises(PrecisionError):
        RealField(5000)(after.roots.values[2])
    with pytest.raises((TypeError, ValueError)):
        RBF(after.roots.values[0])
    assert pickle.loads(pickle.dumps(BetheSolutions(4).certify())).complete


def test_certificates_pass_through_parallel():
    from sage.parallel.decorate import parallel

    found = parallel(ncpus=2)(lambda word: solution(word).certify())(["1122", "1212"])
    assert sorted(float(certificate.energy) for _, certificate in found) == pytest.approx([-3, -1])


def test_sages_enclosures_are_certified_as_they_stand():
    s = solution("112212")
    for field in CBF, CIF:
        assert certify_roots(Roots(6, s.roots(ring=field))).momentum == s.momentum()
    with pytest.raises(CertificationError):
        certify_roots(Roots(3, [RIF(0.2886752, 0.2886753)]))
    with pytest.raises(InputError, match="ball or an interval"):
        Roots(3, [0.2886751])


@pytest.mark.parametrize("length", [5, 6])
def test_descendants_are_the_lowered_vectors(length):
    lowering = np.array(list(map(list, raising_operator(length))), float).T
    for s in BetheSolutions(length):
        vector = s.numpy_vector()
        for steps in range(1, int(2 * s.spin()) + 1):
            vector = lowering @ vector / np.linalg.norm(lowering @ vector)
            assert np.allclose(s.numpy_vector(lowered=steps), vector, rtol=0, atol=1e-14)
        assert np.allclose(lowering @ vector, 0)
        with pytest.raises(InputError, match="lowered"):
            s.vector(lowered=2 * s.spin() + 1)


def test_the_spin_counts_the_states():
    for spin, states in (QQ(1) / 2, 2**5), (1, 3**5):
        assert sum(2 * s.spin() + 1 for s in BetheSolutions(5, spin=spin)) == states


def test_descendants_on_a_long_chain():
    s = solution("1" * 58 + "22")
    assert len(s.vector(basis="magnons", lowered=56)) == 1770
    with pytest.raises(TooLargeError):
        s.vector(basis="magnons", lowered=28)


def test_the_gaudin_norm_is_the_squared_length_of_the_product():
    field, small = ComplexField(900), QQ(2) ** -50
    singular = map(solution, ["1122", "112122", "111122112", "11121222", "11212122"])
    for s in [*BetheSolutions(5), *BetheSolutions(6, 3), *singular]:
        length, roots = s.length(), s.roots(900)
        state = sage_library.vector(field, [1] + [0] * (2**length - 1))
        if s.is_singular():
            roots, state = regularized_roots(length, roots, field(small)), state / small**length
        for root in roots:
            state = apply_monodromy("B", root, state)
        assert abs(sum(x.norm() for x in state) / s.gaudin_norm() - 1) < 1e-12
