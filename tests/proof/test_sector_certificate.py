"""Certificates of the solver's records and of whole sectors."""

from contextlib import nullcontext
from dataclasses import replace
from math import comb

import numpy as np
import pytest

from sage_bethe_rc import BetheSolutions
from sage_bethe_rc._support.progress import showing
from sage_bethe_rc.errors import CertificationError, TooLargeError
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.proof.completeness import conclude
from sage_bethe_rc.spectrum.batch import Batch
from sage_bethe_rc.spectrum.certifying import boxes_of, certify_batch
from sage_bethe_rc.spectrum.parts import solve_spin_half
from sage_bethe_rc.spectrum.solved import SolvedSector

SECTOR = Sector(8, 3)


def certify_sector(sector, batches):
    return conclude(sector, [boxes_of(batch, sector) for batch in batches])


@pytest.fixture(scope="module")
def batch():
    (whole,) = SolvedSector(SECTOR, jobs=1).batches()
    return whole


def nudged(values, change):
    """A copy in which one entry of the last solution is changed."""
    values = values.copy()
    values.flat[-1] = change(values.flat[-1])
    return values


@pytest.mark.parametrize("length", [1, 2, 3, 9, 12])
def test_a_whole_length_is_complete(length):
    reported = []
    with showing(
        lambda total, doing: nullcontext(reported.append if doing == "certifying" else None)
    ):
        certificate = SolvedSector(Sector(length), jobs=1).certify(jobs=1)
    assert certificate.complete
    assert certificate.count == sum(reported) == comb(length, length // 2)


def test_a_sector_of_a_long_chain_on_two_cores():
    assert SolvedSector(Sector(26, 2)).certify(jobs=2).count == comb(26, 2) - 26


def test_fifteen_sites_have_two_singular_solutions_of_three_magnons():
    (batch,) = SolvedSector(Sector(15, 3), jobs=1).batches()
    singular = [proof for proof in certify_batch(batch) if proof.roots.singular_pair()]
    thirds = sorted(sum(proof.roots.values).real for proof in singular)
    assert len(thirds) == 2 and thirds[0] < 0 < thirds[1]
    assert all((4 * root * root).contains(3) for root in thirds)


def test_a_configuration_is_not_called_complete():
    certificate = SolvedSector(Sector.checked(12, configuration=[3, 2, 1])).certify()
    assert certificate.count == 21 and not certificate.complete
    assert "none is missing" not in repr(certificate)


def test_records_may_come_in_any_order(batch):
    lines = np.random.default_rng(0).permutation(len(batch))
    pieces = [batch.take(some) for some in np.array_split(lines, 3)]
    assert certify_sector(SECTOR, pieces).count == 28


def test_a_missing_solution_is_refused(batch):
    with pytest.raises(CertificationError, match="has 28 solutions, but 27 were"):
        certify_sector(SECTOR, [batch.take(slice(1, None))])
    with pytest.raises(CertificationError, match="0 magnons has 1 solution, but 0 were"):
        certify_sector(Sector(8), [batch])


@pytest.mark.parametrize("order", [[0, 1, 2], [2, 0, 1]])
def test_a_duplicate_is_refused_even_where_the_count_and_the_words_are_right(batch, order):
    twin = replace(batch.take([5]).permuted(np.array([order])), words=batch.words[:1])
    with pytest.raises(CertificationError, match="solutions 0 and 5 .* not proved to differ"):
        certify_sector(SECTOR, [Batch.joined([twin, batch.take(slice(1, None))])])


@pytest.mark.parametrize(
    "field, change, cause",
    [
        ("roots_low", lambda low: low + 1e-16, "its roots"),
        ("roots_low", lambda low: np.nan, "its roots"),
        ("energy_low", lambda low: low + 1e-16, "its energy"),
        ("momentum", lambda momentum: momentum + 1, "its momentum"),
        ("error", lambda error: 0, "its roots"),
        ("error", lambda error: np.inf, "no bound"),
    ],
)
def test_a_perturbed_record_is_refused(batch, field, change, cause):
    wrong = replace(batch, **{field: nudged(getattr(batch, field), change)})
    with pytest.raises(CertificationError, match=f"{batch.words[-1].decode()}.*{cause}"):
        certify_sector(SECTOR, [wrong])


@pytest.mark.parametrize(
    "field, change, cause",
    [
        ("roots", lambda root: root + 1e-3, "its roots"),
        ("roots", lambda root: root + 1e-300j, "its real roots"),
        ("singular", np.logical_not, "its singular pair"),
        ("twice_j", lambda number: number + 2, "its J"),
        ("mean_quarters", lambda number: number + 4, "its mean J"),
        ("order", lambda place: place - 1, "its order"),
    ],
)
def test_nothing_that_the_rules_read_escapes_the_proof(batch, field, change, cause):
    line = batch.take([-1])
    phases = replace(line.phases, **{field: nudged(getattr(line.phases, field), change)})
    with pytest.raises(CertificationError, match=cause):
        certify_batch(replace(line, phases=phases))


def test_a_solution_of_another_sector_is_refused(batch):
    for stranger in (solve_spin_half("11111122"), solve_spin_half("111111222")):
        for words in (stranger.words, batch.words[:1]):
            pieces = [replace(stranger, words=words), batch.take(slice(1, None))]
            with pytest.raises(CertificationError, match="does not belong"):
                certify_sector(SECTOR, pieces)


@pytest.mark.parametrize("word", ["121122111222", "11111122211222", "1" * 51 + "22" + "1" * 47])
@pytest.mark.parametrize("bits", [53, 400])
def test_proved_roots_are_in_the_order_of_the_record(word, bits):
    batch = solve_spin_half(word)
    (certificate,) = certify_batch(batch, bits)
    assert certificate.is_within(bits)
    assert np.allclose(list(map(complex, certificate.roots.values)), batch.phases.roots[0])


@pytest.mark.parametrize(
    "sector, bits, advice",
    [(Sector(60), 53, "one number of magnons"), (Sector(18), 30_000, "fewer digits")],
)
def test_hopeless_work_is_refused_with_advice(sector, bits, advice):
    with pytest.raises(TooLargeError, match=advice):
        BetheSolutions(sector.length, sector.magnons, sector.configuration).certify(bits)
