"""One wrong step of a proof, or a wrong library under it, gives no certificate."""

import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import acb, arb

from sage_bethe_rc import Chain
from sage_bethe_rc._support import flint_library
from sage_bethe_rc.equations.roots import Roots
from sage_bethe_rc.errors import CertificationError, InputError
from sage_bethe_rc.proof import certificates, symmetry, wronskian_system
from sage_bethe_rc.proof.certificates import certify_roots
from sage_bethe_rc.solver.states import roots_of

WIDE = Roots(4, (acb(arb("0.2887 +/- 0.3")), acb(arb("-0.2887 +/- 0.3"))))


def test_wide_balls_give_the_true_energy():
    assert certify_roots(WIDE).energy.contains(-3)


def test_a_negation_that_does_nothing_proves_nothing(monkeypatch):
    monkeypatch.setattr(symmetry, "mirrored", lambda ball: ball)
    with pytest.raises(CertificationError, match="contradicts itself on distinct roots"):
        certify_roots(WIDE)


def test_balls_that_slip_after_the_proof_are_caught(monkeypatch):
    honest = wronskian_system.sharpened
    monkeypatch.setattr(
        wronskian_system, "sharpened", lambda *facts: tuple(z * 1.001 for z in honest(*facts))
    )
    with pytest.raises(CertificationError, match="the Bethe equations"):
        certify_roots(WIDE)


def with_field(name, change):
    return lambda phases: replace(phases, **{name: change(getattr(phases, name))})


@pytest.mark.parametrize("word", ["121122111222", "111221211222", "111122112"])
@pytest.mark.parametrize(
    "step, spoil, fact",
    [
        ("energy", lambda energy: energy + 1e-12, "the energy"),
        ("momentum", lambda momentum: momentum + 1, "the momentum"),
        ("phases_of", with_field("twice_j", lambda j: j + 2), "on J"),
        ("phases_of", with_field("mean_quarters", lambda j: j - 1), "mean J"),
        ("phases_of", with_field("order", lambda order: order + 1), "order"),
        ("phases_of", with_field("singular", lambda flags: ~flags), "singular pair"),
    ],
)
def test_a_wrong_number_is_caught(word, step, spoil, fact, monkeypatch):
    honest = getattr(certificates, step)
    monkeypatch.setattr(certificates, step, lambda roots: spoil(honest(roots)))
    with pytest.raises(CertificationError, match=fact):
        certify_roots(roots_of(Chain(len(word)), word, 128))


def test_nothing_is_certified_on_mixed_libraries(monkeypatch):
    monkeypatch.setattr(flint_library, "is_mixed", lambda: True)
    with pytest.raises(CertificationError, match="two versions of FLINT"):
        certify_roots(WIDE)


def test_an_old_python_flint_is_refused_at_import():
    script = "import flint; flint.__version__ = '0.8.0'; import sage_bethe_rc"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode and "needs python-flint 0.9 or later" in done.stderr


@pytest.mark.parametrize("coupling", [2, -0.5, Fraction(1, 3), 10**40])
def test_a_certificate_has_the_energy_of_its_coupling(coupling):
    pytest.importorskip("sage")
    from sage_bethe_rc import BetheSolutions

    certificate = BetheSolutions(4, coupling=coupling).from_word("1212").certify(200)
    numerator, denominator = coupling.as_integer_ratio()
    assert certificate.is_within(200) and certificate.energy_per_coupling.contains(-3)
    assert (certificate.energy * denominator).overlaps(arb(-3 * numerator))


def test_a_coupling_that_is_a_variable_gives_no_ball():
    pytest.importorskip("sage")
    from sage_bethe_rc import BetheSolutions

    from sage.rings.rational_field import QQ

    certificate = BetheSolutions(4, coupling=QQ["J"].gen()).from_word("1212").certify()
    assert certificate.energy_per_coupling.contains(-3) and "Proved" in repr(certificate)
    with pytest.raises(InputError, match="energy_per_coupling"):
        _ = certificate.energy
