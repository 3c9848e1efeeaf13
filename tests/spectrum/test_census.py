"""Every consumer of a sector gets the same checks, and the same maxima."""

import warnings

import pytest

from sage_bethe_rc import BetheSolutions, Chain, Sector, check_conjecture, run_command
from sage_bethe_rc.errors import RuleWarning, SolveError
from sage_bethe_rc.io.records import records_of
from sage_bethe_rc.solver.kernel import wronskian_tree
from sage_bethe_rc.spectrum import parts, solved
from sage_bethe_rc.spectrum.solved import SolvedSector


@pytest.fixture
def one_energy_off(monkeypatch):
    honest = wronskian_tree.numbers_of

    def spoilt(chain, nodes):
        numbers = honest(chain, nodes)
        numbers.energy[0] += 1e-10 * (nodes.magnons == 3)
        return numbers

    monkeypatch.delenv("SAGE_BETHE_RC_KERNEL", raising=False)
    monkeypatch.setattr(wronskian_tree, "numbers_of", spoilt)


@pytest.mark.parametrize("command", ["solve 8", "check 8", "catalogue 8 {}"])
def test_each_command_tests_the_traces(command, one_energy_off, tmp_path, capsys):
    assert run_command([*command.format(tmp_path).split(), "--jobs", "1"]) == 1
    shown = capsys.readouterr()
    assert "3 magnons give tr H = " in shown.err and not shown.out


@pytest.mark.parametrize(
    "request_",
    [
        lambda: [s.energy() for s in BetheSolutions(8)],
        lambda: [s.energy() for s in BetheSolutions(22, 3)],
        lambda: BetheSolutions(8).kostka_polynomial(),
        lambda: check_conjecture(8),
    ],
)
def test_the_sage_parent_tests_the_traces(request_, one_energy_off):
    with pytest.raises(SolveError, match="3 magnons give tr H = "):
        request_()


@pytest.mark.parametrize(
    "chain",
    [Chain(8), Chain(4, spin=[1, 0.5, 1.5, 1]), Chain(4, su=3, spin=[0.5, 1, 0.5, 1])],
    ids=str,
)
def test_one_root_that_is_off_spoils_the_trace_of_the_transfer_matrix(chain, monkeypatch):
    honest = solved.solve_part

    def spoilt(part, by_flip):
        batches = honest(part, by_flip)
        batches[-1].phases.roots[0, -1] += 1e-7
        return batches

    monkeypatch.setattr(solved, "solve_part", spoilt)
    with pytest.raises(SolveError, match="transfer eigenvalues of .* add up to"):
        list(SolvedSector(Sector(chain), jobs=1).batches())


@pytest.fixture
def with_a_stray(monkeypatch):
    """Let the strings of one word of 7 sites, whose label has (2, 1), give (3)."""
    honest = solved.solve_part

    def astray(part, by_flip):
        (batch,) = honest(part, by_flip)
        if part.sector.configuration:
            batch.put([0], parts.solve_spin_half("1111222"))
        return [batch]

    monkeypatch.setattr(solved, "solve_part", astray)
    monkeypatch.setattr(solved, "_known", solved.Recent(1))


def test_strings_that_contradict_a_label_take_the_maxima_of_the_whole_level(with_a_stray):
    assert SolvedSector(Sector(7, 3, (2, 1))).maxima == SolvedSector(Sector(7, 3)).maxima
    s = BetheSolutions(7, configuration=[2, 1])[3]
    assert s.rigged_configuration() == s.kkr_rigged_configuration()


def test_they_are_reported_if_that_takes_too_long(with_a_stray):
    with pytest.warns(RuleWarning, match="another configuration"):
        assert SolvedSector(Sector(7, 3, (2, 1)), patience=0).maxima == {}


@pytest.mark.parametrize("rows", [(4,), (3, 1), (2, 2)], ids=str)
def test_one_configuration_of_21_sites_has_the_records_of_the_whole_level(rows):
    level, sector = SolvedSector(Sector(21, 4), jobs=1), Sector(21, 4, rows)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        found = [r for batch in SolvedSector(sector, jobs=1).batches() for r in records_of(batch)]
    assert all(record["riggings"]["kirillov-sakamoto"] for record in found)
    assert found == [records_of(level.line(word))[0] for word in sector.words()]
