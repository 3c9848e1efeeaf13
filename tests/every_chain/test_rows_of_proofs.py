"""Certificates, given roots and catalogues on every kind of chain."""

import pickle
from functools import cache

import labels_by_sage as labels
import numpy as np
import physics_by_hand as physics
import pytest
from kinds import On, members, only_spin_half, row
from physics_by_hand import floats, near

from sage_bethe_rc import (
    Catalogue,
    Certificate,
    Roots,
    SectorCertificate,
    certify_roots,
    verdict_on,
    word_of_roots,
    write_catalogue,
)
from sage_bethe_rc.solver.states import roots_of

from sage.misc.persist import dumps, loads
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField
from sage.rings.real_arb import RealBallField

WHOLE_SECTOR = only_spin_half("the certificate of a whole sector")
VERDICT = only_spin_half("the verdict on given roots")


@cache
def certificates(kind, prec=53):
    S = kind.solutions(coupling=2)
    return [(word, S(word).certify(prec)) for word in physics.provable_words(kind)]


def doubles(levels):
    return [list(map(complex, level)) for level in levels]


@row(
    "Certificate",
    *members("Certificate", "roots energy energy_per_coupling coupling momentum"),
)
def test_certificates(kind):
    for word, made in certificates(kind):
        for certificate in made, loads(dumps(made)):
            assert isinstance(certificate, Certificate)
            state = physics.state_with(kind, word, doubles(certificate.roots.levels()))
            assert certificate.momentum == state.momentum
            energies = floats([certificate.energy_per_coupling, certificate.energy])
            assert energies == near([state.energy, state.energy and 2 * state.energy])
            assert state.energy is None or certificate.coupling == 2


@row(
    "BetheSolution.certify",
    refused=On(
        lambda kind: kind.has_singular and not kind.is_spin_half,
        "is singular or has a repeated root",
    ),
)
def test_singular_certificates(kind):
    word = physics.hard_words(kind)[0]
    found = kind.solutions()(word).certify()
    assert floats([found.energy]) == near([physics.state(kind, word).energy])


@row("Certificate.phases", "Certificate.phases_proved")
def test_the_quantum_numbers_of_a_certificate(kind):
    for _, certificate in certificates(kind):
        numbers = sum(physics.quantum_numbers(kind, doubles(certificate.roots.levels())), [])
        assert certificate.phases_proved == kind.is_spin_half
        assert certificate.phases.twice_j[0].tolist() == near([2 * (j or 0) for j in numbers])


@row("Certificate.radius", "Certificate.is_within")
def test_the_radius(kind):
    for _, certificate in certificates(kind, 100):
        balls = [*certificate.roots.values, *[certificate.energy] * kind.is_uniform]
        widest = max((float(ball.rad()) for ball in balls), default=0)
        assert float(certificate.radius()) == pytest.approx(widest, rel=1e-6, abs=0)
        assert widest < 2**-100 and certificate.is_within(100)
        assert certificate.is_within(10_000) == all(ball.is_exact() for ball in balls)


@row("BetheSolution.roots")
def test_enclosures_hold_the_roots(kind):
    word = physics.regular_words(kind)[-1]
    s, field = kind.solutions()(word), ComplexBallField(80)
    levels = [s.roots(level=a, ring=field) for a in kind.levels]
    physics.state_with(kind, word, [[complex(ComplexField()(x)) for x in xs] for xs in levels])
    for a, balls in enumerate(levels, 1):
        assert all(b.overlaps(field(x)) for b, x in zip(balls, s.roots(200, level=a), strict=True))


@row(
    "Roots", *members("Roots", "length chain values certified doubles levels regular singular_pair")
)
def test_the_roots_of_a_certificate(kind):
    for word, certificate in certificates(kind):
        roots, expected = certificate.roots, physics.roots(kind, word)
        assert isinstance(roots, Roots) and roots.certified
        assert (roots.length, roots.chain) == (kind.length, kind.chain)
        assert doubles(roots.levels()) == list(map(near, expected))
        assert roots.doubles().tolist() == near(sum(expected, [])) == doubles([roots.values])[0]
        a = physics.sites_level(kind)
        numbers = physics.quantum_numbers(kind, expected)[a]
        assert roots.singular_pair() == tuple(k for k, j in enumerate(numbers) if j is None)
        regular = [x for x, j in zip(expected[a], numbers) if j is not None]
        assert doubles([roots.regular()])[0] == near(regular)


@row(*members("Roots", "of counts places coincidence_bits"))
def test_roots_by_level(kind):
    for word, certificate in certificates(kind):
        roots = Roots.of(kind.chain, certificate.roots.levels())
        assert roots.counts == tuple(map(len, physics.roots(kind, word)))
        # Given roots are never believed to coincide.
        assert (roots.places, roots.coincidence_bits, roots.certified) == (0, None, False)


@row("Roots.energy")
def test_the_energy_that_roots_carry(kind):
    for word in physics.hard_words(kind):
        carried = roots_of(kind.chain, word, 53).energy
        assert carried is None or float(carried) == near(physics.state(kind, word).energy)
        assert Roots.of(kind.chain, [[]] * len(kind.levels)).energy is None


@row("Roots.conjugates")
def test_conjugates(kind):
    for _, certificate in certificates(kind):
        roots = certificate.roots.doubles()
        level = np.repeat(kind.levels, list(map(len, certificate.roots.levels())))
        partners = certificate.roots.conjugates()
        assert roots[partners] == near(roots.conj()) and (level[partners] == level).all()


def given_roots(kind, word):
    """Return wide balls, as a user gives them; other chains have roots only from a certificate."""
    if not kind.is_spin_half:
        return kind.solutions()(word).certify().roots
    ball = RealBallField()
    parts = [(ball(x.real, 1e-12), ball(x.imag, 1e-12)) for x in physics.roots(kind, word)[0]]
    return Roots(kind.length, [ComplexBallField()(*pair) for pair in parts])


@row("certify_roots", refused=only_spin_half("the certificate of given roots"))
def test_certify_roots(kind):
    for word in physics.regular_words(kind):
        found, state = certify_roots(given_roots(kind, word)), physics.state(kind, word)
        assert (float(found.energy), found.momentum) == near((state.energy, state.momentum))


@row("word_of_roots", refused=only_spin_half("the word of given roots"))
def test_word_of_roots(kind):
    for word, certificate in certificates(kind):
        assert word_of_roots(certificate.roots) == word


@row("verdict_on", refused=VERDICT)
def test_verdict_on(kind):
    for word in labels.words(kind)[1:]:
        roots = physics.roots(kind, word)[0]
        verdict = verdict_on(roots, kind.length_or_chain)
        assert (verdict.kind, verdict.word) == ("physical", word)
    assert verdict_on([x + 0.01 for x in roots], kind.length_or_chain).kind == "not a solution"


@row("verdict_on", refused=VERDICT)
def test_a_verdict_is_saved(kind):
    word = physics.regular_words(kind)[-1]
    verdict = verdict_on(physics.roots(kind, word)[0], kind.length_or_chain)
    assert pickle.loads(pickle.dumps(verdict)).word == word


@row(
    *("BetheSolutions.certify", "SectorCertificate"),
    *members("SectorCertificate", "sector count complete"),
    refused=only_spin_half("certify()"),
)
def test_the_certificate_of_a_sector(kind):
    found = kind.solutions().certify()
    assert isinstance(found, SectorCertificate) and found.complete
    assert (found.sector, found.count) == (kind.sector(), len(labels.words(kind)))


@pytest.fixture(scope="module")
def catalogue_of(tmp_path_factory):
    """Return a function that gives the directory of a kind's catalogue, in several files."""
    pytest.importorskip("pyarrow")
    written = {}

    def directory(kind):
        if kind not in written:
            written[kind] = tmp_path_factory.mktemp("catalogue")
            outcome = write_catalogue(kind.sector(), written[kind], jobs=1, part_size=7)
            assert (outcome.solved, outcome.damaged) == (len(labels.words(kind)), [])
        return written[kind]

    return directory


def words_in(batch):
    return [word.decode() for word in batch.words.tolist()]


@row("write_catalogue", "Catalogue", *members("Catalogue", "sector batches map pieces line"))
def test_a_catalogue_has_every_word(kind, catalogue_of):
    catalogue, words = Catalogue(catalogue_of(kind)), sorted(labels.words(kind))
    assert catalogue.sector == kind.sector()
    assert sorted(word for batch in catalogue.batches() for word in words_in(batch)) == words
    assert sorted(sum(catalogue.map(words_in, jobs=1), [])) == words
    assert sum(piece.solutions for piece in catalogue.pieces(5)) == len(words)
    for word in words:
        line = catalogue.line(word)
        assert words_in(line) == [word]
        assert line.magnons == labels.magnons(kind, labels.shape(kind, word))


@row("Catalogue.batches")
def test_the_numbers_of_a_catalogue(kind, catalogue_of):
    for batch in Catalogue(catalogue_of(kind)).batches():
        for name in "energy", "momentum":
            column = getattr(batch, name)
            expected = [getattr(physics.state(kind, word), name) for word in words_in(batch)]
            assert ([None] * len(batch) if column is None else column.tolist()) == near(expected)


@row("BetheSolutions")
def test_solutions_from_a_catalogue(kind, catalogue_of):
    S = kind.solutions(catalogue=catalogue_of(kind))
    for word in labels.words(kind):
        physics.state_with(kind, word, doubles(S(word).roots(level=a) for a in kind.levels))
        assert S(word).rigged_configuration() == labels.rigged(kind, word)


@row("Catalogue.maxima")
def test_the_maxima_of_a_catalogue(kind, catalogue_of):
    found = Catalogue(catalogue_of(kind)).maxima
    expected = physics.maxima(kind) if "kirillov-sakamoto" in kind.rules else {}
    assert found.keys() == expected.keys()
    for nu, maxima in expected.items():
        assert all(m is None or quarters == near(4 * m) for quarters, m in zip(found[nu], maxima))


@row("Catalogue.certify", refused=WHOLE_SECTOR)
def test_the_certificate_of_a_catalogue(kind, catalogue_of):
    found = Catalogue(catalogue_of(kind)).certify(jobs=1)
    assert found.complete and found.count == len(labels.words(kind))
