"""What the release of other chains offered keeps working, and what it stored opens."""

import json
import shutil
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from flint import acb, arb

import sage_bethe_rc
from sage_bethe_rc import (
    BetheSolutions,
    Catalogue,
    Chain,
    InputError,
    Roots,
    Row,
    Sector,
    check_conjecture,
    run_command,
    write_catalogue,
)

from sage.combinat.rigged_configurations.rigged_configurations import RiggedConfigurations
from sage.misc.persist import dumps, loads

DATA = Path(__file__).parent / "data"
MIXED = [1, "1/2", "3/2"]


# Pickles


@pytest.fixture(scope="module", params=["as stored", "saved again"])
def stored(request):
    if not find_spec("numpy._core"):
        pytest.skip("this numpy reads no arrays of numpy 2")
    results = loads((DATA / "results_v2.sobj").read_bytes())
    return results if request.param == "as stored" else loads(dumps(results))


def fresh_solutions():
    return [
        BetheSolutions(6, su=3, shape=[3, 2, 1])("112231"),
        BetheSolutions(4, spin=1)("11121222"),
        BetheSolutions(3, su=3, spin=MIXED)("112113"),
        BetheSolutions(9)("111122112"),
    ]


def test_pickled_sets_are_the_fresh_ones(stored):
    fresh = [
        *(s.parent() for s in fresh_solutions()[:3]),
        BetheSolutions(6, su=3, configuration=[[2, 1], [1]]),
        BetheSolutions(4, spin=1, configuration=[2, 1], coupling=2),
        BetheSolutions(9, 3),
    ]
    assert all(old is new for old, new in zip(stored["parents"], fresh, strict=True))


def test_pickled_solutions_and_strings_open_whole(stored):
    fresh = fresh_solutions()
    for old, new in zip(stored["solutions"], fresh, strict=True):
        assert old == new and old.parent() is new.parent() and hash(old) == hash(new)
        assert old.roots() == new.roots() and old.transfer_eigenvalue() == new.transfer_eigenvalue()
        assert old.rigged_configuration("local") == new.kkr_rigged_configuration()
    old, new = stored["string"], fresh[0].strings(level=2)[0]
    assert old == new and repr(old) == repr(new) and old.roots() == fresh[0].roots(level=2)


def test_pickled_chains_and_sectors_open_whole(stored):
    chains = [Chain(9), Sector.checked(6, su=3).chain, Sector.checked(3, spin=MIXED).chain]
    for old, new in zip(stored["chains"], chains, strict=True):
        assert old == new and hash(old) == hash(new) and repr(old) == repr(new)
        assert BetheSolutions(old) is BetheSolutions(new)
        word = BetheSolutions(new).last().word()
        assert old.label(word) == new.label(word) and old.magnon_range() == new.magnon_range()
    sectors = [
        Sector.checked(6, su=3, shape=[3, 2, 1]),
        Sector.checked(4, 2, spin=1),
        Sector.checked(4, configuration=[2, 1], spin=1),
        Sector.checked(12, configuration=[3, 2, 1]),
    ]
    for old, new in zip(stored["sectors"], sectors, strict=True):
        assert old == new and hash(old) == hash(new) and repr(old) == repr(new)
        assert list(old.words()) == list(new.words())


def assert_same_roots(old, new):
    assert isinstance(old, Roots) and old.certified
    assert (old.length, old.chain) == (new.length, new.chain)
    assert list(map(len, old.levels())) == list(map(len, new.levels()))
    assert (old.singular_pair(), len(old.regular())) == (new.singular_pair(), len(new.regular()))
    assert all(a.overlaps(b) for a, b in zip(old.values, new.values, strict=True))
    assert old.doubles() == pytest.approx(new.doubles(), abs=1e-15)


def test_pickled_certificates_open_whole(stored):
    su3, _, mixed, half = fresh_solutions()
    solutions = half, su3, mixed, BetheSolutions(4, spin=1, coupling=2)("11111112")
    for old, s in zip(stored["certificates"], solutions, strict=True):
        new = s.certify()
        assert isinstance(old, sage_bethe_rc.Certificate) and old.is_within(53)
        assert_same_roots(old.roots, new.roots)
        assert old.phases.twice_j.tolist() == new.phases.twice_j.tolist()
        # The number of proved places is no promise.
        assert without_digits(old) == without_digits(new)
        assert repr(old).splitlines()[0] == repr(new).splitlines()[0]
        if s is mixed:
            assert (old.energy, old.energy_per_coupling, old.momentum) == (None, None, None)
        else:
            assert old.energy.overlaps(new.energy) and old.momentum == s.momentum()
            assert old.energy_per_coupling.overlaps(new.energy_per_coupling)
    assert_same_roots(stored["roots"], half.certify().roots)
    assert stored["roots"].conjugates() == [1, 0, 2]
    assert sage_bethe_rc.word_of_roots(stored["roots"]) == half.word()
    assert sage_bethe_rc.certify_roots(stored["roots"]).momentum == half.momentum()
    old, new = stored["sector_certificate"], BetheSolutions(8, configuration=[2, 1]).certify()
    assert old == new and repr(old) == repr(new) and not old.complete


def without_digits(thing):
    return "".join(letter for letter in repr(thing) if not letter.isdigit())


@cache
def fresh_report(name):
    length, options = {
        "report": (6, {"spin": 2}),
        "report_su3": (5, {"su": 3}),
        "report_half": (9, {}),
    }[name]
    return check_conjecture(length, jobs=1, **options)


@pytest.mark.parametrize("name", ["report", "report_su3", "report_half"])
def test_pickled_reports_open_whole(stored, name):
    old, new = stored[name], fresh_report(name)
    assert old.as_dict() == new.as_dict() and repr(old) == repr(new)
    assert (old.sector, old.table(), old.holds()) == (new.sector, new.table(), new.holds())
    assert old.rules["local"].rows == new.rules["local"].rows
    assert len(old.counterexamples()) == (0 if name == "report_su3" else 2)
    for first, second in zip(old.counterexamples(), new.counterexamples(), strict=True):
        assert (repr(first), first.answer()) == (repr(second), second.answer())
        assert first.solution() == second.solution()


def test_other_pickled_results_open_whole(stored):
    evidence = sage_bethe_rc.evidence_for(6)
    for name in fresh_report("report_half").claims:
        claim = getattr(sage_bethe_rc, name)
        assert claim(stored["evidence"]) == claim(evidence)
    assert stored["evidence"].maxima == evidence.maxima
    assert repr(stored["outcome"]) == "Outcome(solved=0, damaged=[])"


# Catalogues and records

CATALOGUES = {
    "catalogue_v2": (5, {"su": 3}, "--su 3"),
    "catalogue_v2_mixed": (
        4,
        {"spin": [*MIXED, 1], "shape": [5, 3]},
        "--spin 1,1/2,3/2,1 --shape 5,3",
    ),
}
each_catalogue = pytest.mark.parametrize("name", CATALOGUES)


@pytest.fixture
def copy(name, tmp_path):
    pytest.importorskip("pyarrow")
    return shutil.copytree(DATA / name, tmp_path / name)


def assert_holds_fresh_solutions(directory, name):
    length, options, _ = CATALOGUES[name]
    assert Catalogue(directory).sector == Sector.checked(length, **options)
    read, solved = (BetheSolutions(length, catalogue=d, **options) for d in (directory, None))
    assert sum(Catalogue(directory).map(len, jobs=1)) == solved.cardinality()
    for new in solved:
        old = read(new.word())
        for level in range(1, solved.su()):
            roots = [list(map(complex, s.roots(level=level))) for s in (old, new)]
            assert roots[0] == pytest.approx(roots[1], abs=1e-15)
            assert old.quantum_numbers(level=level) == new.quantum_numbers(level=level)
        assert old.rigged_configuration() == new.kkr_rigged_configuration()
        if "spin" not in options:
            assert (old.energy(40), old.momentum()) == (new.energy(40), new.momentum())


def assert_same_rows(directory, name):
    parquet = import_module("pyarrow.parquet")
    old, new = (parquet.read_table(each) for each in (DATA / name, directory))
    assert old.schema.equals(new.schema)
    # These are below the last bit of the doubles.
    noise = {"error", "energy_low", "roots_real_low", "roots_imag_low"}
    for column in set(old.column_names) - noise:
        assert old[column].to_pylist() == new[column].to_pylist(), column


@each_catalogue
def test_a_stored_catalogue_is_read_and_checked(name, copy, capsys):
    assert_holds_fresh_solutions(copy, name)
    length, _, flags = CATALOGUES[name]
    command = ["check", str(length), *flags.split(), "--format", "json"]
    assert run_command([*command, "--catalogue", str(copy)]) == 0
    read = capsys.readouterr().out
    assert run_command(command) == 0 and capsys.readouterr().out == read


@each_catalogue
def test_a_stored_catalogue_is_resumed_with_nothing_to_do(name, copy, capsys):
    length, _, flags = CATALOGUES[name]
    assert run_command(["catalogue", str(length), str(copy), *flags.split(), "--jobs", "1"]) == 0
    assert "(0 computed in this run)" in capsys.readouterr().out
    for path in (DATA / name).iterdir():
        assert (copy / path.name).read_bytes() == path.read_bytes()


@each_catalogue
@pytest.mark.parametrize("harm", ["lost", "changed"])
def test_a_stored_catalogue_is_mended(name, copy, harm):
    length, options, _ = CATALOGUES[name]
    entry = json.loads((copy / "_manifest.json").read_text())["files"][-1]
    path = copy / entry["name"]
    if harm == "lost":
        path.unlink()
    else:
        path.write_bytes(path.read_bytes()[::-1])
    with pytest.raises(InputError, match="is damaged"):
        list(Catalogue(copy).batches())
    outcome = write_catalogue(Sector.checked(length, **options), copy, jobs=1)
    assert (outcome.solved, outcome.damaged) == (entry["solutions"], [entry["name"]])
    assert_holds_fresh_solutions(copy, name)
    assert_same_rows(copy, name)


@pytest.mark.parametrize("form", ["jsonl", "csv"])
@pytest.mark.parametrize(
    ("name", "chain"),
    [("su3", "5 --su 3"), ("spin1", "4 --spin 1"), ("mixed", "3 --su 3 --spin 1,1/2,3/2")],
)
def test_stored_records_are_written_alike(name, chain, form, tmp_path):
    path = tmp_path / "records"
    assert run_command(["solve", *chain.split(), "--format", form, "--output", str(path)]) == 0
    assert path.read_bytes() == (DATA / f"records_v2_{name}.{form}").read_bytes()


# The forms of what is returned

#: Spin 1/2, spin 1 and SU(3), each with a regular solution.
CHAINS = [(4, {}, "1212"), (3, {"spin": 1}, "111212"), (4, {"su": 3}, "1213")]


class Array(list):
    """Stands for a numpy array with these items."""

    def __repr__(self):
        return f"Array({list(self)})"


def form_of(value):
    """Return a text that tells a tuple from a list, a range or an array, and 1 from 1.0."""
    if isinstance(value, np.ndarray):
        return repr(Array(value.tolist()))
    if type(value) in (tuple, list):
        return f"{type(value).__name__}({', '.join(map(form_of, value))})"
    return repr(value) if isinstance(value, Array | str | range) else f"{type(value)} {value!r}"


def lengths(levels):
    return type(levels)((type(level), len(level)) for level in levels)


#: For each expression, its value on the three chains. The names are those of ``names_on``.
FORMS = {
    "str(chain)": ("length 4", "length 3, spin 1", "length 4, SU(3)"),
    "chain.length, chain.su": ((4, 2), (3, 2), (4, 3)),
    "chain.boxes": ((1, 1, 1, 1), (2, 2, 2), (1, 1, 1, 1)),
    "chain.is_plain, chain.is_uniform": ((True, True), (False, True), (False, True)),
    "chain.require_uniform('it'), Chain.of(chain) is chain": [(None, True)] * 3,
    "chain.magnons(word)": (2, 2, (2, 1)),
    "chain.counts(magnons)": ((2,), (2,), (2, 1)),
    "chain.magnons_of_counts(list(chain.counts(magnons)))": (2, 2, (2, 1)),
    "chain.shape(magnons)": ((2, 2), (4, 2), (2, 1, 1)),
    "chain.magnons_of_shape(list(chain.shape(magnons)))": (2, 2, (2, 1)),
    "chain.magnon_range()": (range(3), (0, 1, 2, 3), ((0, 0), (1, 0), (2, 0), (2, 1))),
    "chain.su == 2 and chain.checked_magnons(2)": (2, 2, False),
    "chain.checked_word(list(map(int, word)))": ("1212", "111212", "1213"),
    "chain.count(magnons), chain.count(magnons, word[:2])": ((2, 1), (3, 3), (3, 2)),
    "chain.count_below(word[:2], [magnons])": (1, 3, 2),
    # The release also listed 122, which starts no word.
    "chain.extensions(word[:2])": (["121"], ["1111", "1112", "1122"], ["121", "123"]),
    "chain.words_below(word[:2], [magnons])": (
        Array([b"1212"]),
        Array([b"111122", b"111212", b"112211"]),
        Array([b"1213", b"1231"]),
    ),
    "chain.rank(word), chain.unrank(magnons, 0)": ((1, "1122"), (1, "111122"), (1, "1123")),
    "chain.flip(word)": ("1212", "111212", "1213"),
    "chain.flips(words)": (Array([b"1212"]), Array([b"111212"]), Array([b"1213"])),
    "chain.is_plain and (chain.ground_word(), chain.ground_word(1))": (
        ("1212", "1121"),
        False,
        False,
    ),
    "chain.configuration(word)": ((1, 1), ((2,),), ((1, 1), (1,))),
    "list(chain.configurations(magnons))": ([(2,), (1, 1)], [((2,),)], [((1, 1), (1,))]),
    "chain.checked_configuration(nu)": ((1, 1), ((2,),), ((1, 1), (1,))),
    "chain.checked_configuration([1] if chain.su == 2 else [[1]])": ((1,), ((1,),), ((1,), ())),
    "chain.by_level(nu)": (((1, 1),), ((2,),), ((1, 1), (1,))),
    "chain.label(word)": (((1, 0), (1, 0)), (((2, 1),),), (((1, 1), (1, 0)), ((1, 0),))),
    "chain.label_text(chain.label(word))": ("1:0,1:0", "2:1", "1:1,1:0/1:0"),
    "chain.word_of(chain.label(word))": ("1212", "111212", "1213"),
    "chain.labels(words)": (
        (Array([[1, 1]]), Array([[0, 0]])),
        (Array([[2, 0]]), Array([[1, 0]])),
        (Array([[1, 1, 1]]), Array([[1, 0, 0]])),
    ),
    "chain.vacancy_number(nu, 1), chain.count_riggings(nu)": ((0, 1), (1, 3), (1, 3)),
    "chain.is_plain or chain.vacancy_number(nu, 1, level=chain.su - 1)": (True, 1, 0),
    "chain.rank_by_riggings(word)": (0, 1, 1),
    "chain.unrank_by_riggings(nu, chain.rank_by_riggings(word))": ("1212", "111212", "1213"),
    "chain.greatest_cocharge()": (6, 6, 6),
    "chain.momentum(word), chain.momenta(words)": [(0, Array([0]))] * 3,
    "chain.energy([0.5]), chain.energy([0.0], True)": ((-1.0, -3.0), (-0.8, -1.5), (-1.0, -3.0)),
    "repr(chain.traces(magnons))": (
        "Moments(count=2, first=Fraction(-4, 1), second=Fraction(10, 1))",
        "Moments(count=3, first=Fraction(-6, 1), second=Fraction(99, 8))",
        "Moments(count=3, first=Fraction(-8, 1), second=Fraction(22, 1))",
    ),
    "whole.chain == chain, whole.magnons, whole.configuration": [(True, None, None)] * 3,
    "sector.length, sector.magnons, sector.configuration": (
        (4, 2, None),
        (3, 2, None),
        (4, (2, 1), None),
    ),
    "around.magnons, around.configuration": ((2, (1, 1)), (2, ((2,),)), ((2, 1), ((1, 1), (1,)))),
    "Sector(chain, magnons, nu) == around, whole.level(magnons) == sector": [(True, True)] * 3,
    "str(sector)": (
        "length 4 with 2 magnons",
        "length 3, spin 1 with 2 magnons",
        "length 4, SU(3) with shape [2, 1, 1]",
    ),
    "str(around)": (
        "length 4 with configuration [1, 1]",
        "length 3, spin 1 with configuration [2]",
        "length 4, SU(3) with configuration [[1, 1], [1]]",
    ),
    "whole.magnon_range()": (range(3), (0, 1, 2, 3), ((0, 0), (1, 0), (2, 0), (2, 1))),
    "sector.magnon_range()": (range(2, 3), range(2, 3), [(2, 1)]),
    "sector.levels() == [sector], whole.levels()[1].magnons": (
        (True, 1),
        (True, 1),
        (True, (1, 0)),
    ),
    "next(sector.configurations())": ((2,), ((2,),), ((1, 1), (1,))),
    "whole.count(), whole.rank(word), whole.unrank(1)": (
        (6, 5, "1112"),
        (7, 4, "111112"),
        (9, 7, "1112"),
    ),
    "sector.holds(word), whole.includes(sector), sector.includes(whole)": [(True, True, False)] * 3,
    "next(sector.words())": ("1122", "111122", "1123"),
    "[(part.prefix, part.count) for part in sector.parts(2)]": (
        [("", 2)],
        [("1111", 1), ("1112", 1), ("1122", 1)],
        [("11", 1), ("12", 2)],
    ),
    "next(sector.parts(1)).words()": (Array([b"1122"]), Array([b"111122"]), Array([b"1123"])),
    "roots.length, roots.chain == chain, roots.certified": (
        (4, True, True),
        (3, True, True),
        (4, True, True),
    ),
    "lengths([roots.values, roots.regular()])": (
        [(tuple, 2), (list, 2)],
        [(tuple, 2), (list, 2)],
        [(tuple, 3), (list, 2)],
    ),
    "lengths(roots.levels())": ([(tuple, 2)], [(tuple, 2)], [(tuple, 2), (tuple, 1)]),
    "roots.doubles().round(3) + 0": (
        Array([0.289 + 0j, -0.289 + 0j]),
        Array([0.447j, 0 - 0.447j]),
        Array([0.5 + 0j, -0.5 + 0j, 0j]),
    ),
    "roots.singular_pair(), isinstance(roots.values[0], acb)": [((), True)] * 3,
    "proof.momentum, proof.is_within(53)": [(0, True)] * 3,
    "proof.phases.twice_j": (Array([[1, -1]]), Array([[0, 0]]), Array([[2, -2, 0]])),
    "[isinstance(x, arb) for x in (proof.energy, proof.coupling, proof.radius())]": [[True] * 3]
    * 3,
    "float(proof.energy), float(proof.energy_per_coupling)": (
        (-6.0, -3.0),
        (-5.0, -2.5),
        (-4.0, -2.0),
    ),
    "list(tally.rows)[:2]": ([(), (1,)], [((),), ((1,),)], [((), ()), ((1,), ())]),
    "tally.rows[nu]": (Row(1, 1, 1, 1), Row(3, 3, 3, 3), Row(3, 3, 3, 3)),
    "tally.total()": (Row(6, 6, 6, 6), Row(7, 7, 7, 7), Row(9, 9, 9, 9)),
    "tally.causes, tally.counterexamples, tally.is_one_to_one()": [({}, [], True)] * 3,
    "tally.differing, tally.differing_with_other_centres, tally.undecided": [(0, 0, 0)] * 3,
    "repr(tally)": [f"agrees with KKR on {n} of {n}, reaches {n}, is one-to-one" for n in "679"],
}

#: The same for the batch of the word's magnons in a catalogue.
BATCH_FORMS = {
    "batch.words": (
        Array([b"1122", b"1212"]),
        Array([b"111122", b"111212", b"112211"]),
        Array([b"1123", b"1213", b"1231"]),
    ),
    "batch.magnons": (2, 2, (2, 1)),
    "batch.energy": (Array([-1.0, -3.0]), Array([-1.75, -2.5, -1.75]), Array([-3.0, -2.0, -3.0])),
    "batch.momentum": (Array([2, 0]), Array([2, 0, 1]), Array([3, 0, 1])),
    "line.words, line.momentum, len(line)": [
        (Array([word.encode()]), Array([0]), 1) for _, _, word in CHAINS
    ],
}


@cache
def names_on(index):
    length, options, word = CHAINS[index]
    whole = Sector.checked(length, **options)
    chain, words = whole.chain, np.array([word.encode()])
    magnons, nu = chain.magnons(word), chain.configuration(word)
    sector, around = Sector(chain, magnons), Sector.around(chain, word)
    proof = BetheSolutions(length, coupling=2, **options)(word).certify()
    roots, tally = proof.roots, check_conjecture(length, **options).rules["local"]
    return {
        "Chain": Chain,
        "Sector": Sector,
        "acb": acb,
        "arb": arb,
        "lengths": lengths,
        **locals(),
    }


@pytest.mark.parametrize("expression", FORMS)
def test_results_keep_their_forms(expression):
    found = [form_of(eval(expression, dict(names_on(index)))) for index in range(len(CHAINS))]
    assert found == list(map(form_of, FORMS[expression]))


@pytest.mark.parametrize("index", range(len(CHAINS)))
def test_batches_keep_their_forms(index, tmp_path):
    pytest.importorskip("pyarrow")
    names = names_on(index)
    write_catalogue(names["sector"], tmp_path, jobs=1)
    (batch,), line = Catalogue(tmp_path).batches(), Catalogue(tmp_path).line(names["word"])
    for expression, values in BATCH_FORMS.items():
        found = eval(expression, {"batch": batch, "line": line})
        assert form_of(found) == form_of(values[index]), expression


def test_the_plain_constructors_and_what_they_show():
    assert repr(Chain(length=4)) == "Chain(length=4)" and Chain(4) == Chain.of(4)
    assert repr(Sector(6)) == "Sector(chain=Chain(length=6), magnons=None, configuration=None)"
    sector = Sector(Chain(6), 3)
    assert repr(sector) == "Sector(chain=Chain(length=6), magnons=3, configuration=None)"
    assert sector == Sector(chain=6, magnons=3) == Sector.checked(6, 3) and sector.count() == 5
    shown = "Sector(chain=Chain(length=6), magnons=3, configuration=(2, 1))"
    assert repr(Sector.checked(6, configuration=[1, 2])) == shown
    roots = Roots(length=4, values=[acb(0, 0.5), acb(0, -0.5)])
    shown = "Roots(length=4, values=(0.500000000000000j, -0.500000000000000j), certified=False)"
    assert repr(roots) == shown and roots == Roots(4, roots.values, False)
    assert (roots.chain, roots.levels(), roots.regular()) == (Chain(4), [roots.values], [])
    assert (roots.singular_pair(), roots.conjugates()) == ((0, 1), [1, 0])


def test_the_answers_and_causes_of_a_tally_keep_their_forms():
    half = fresh_report("report_half").rules["kirillov-sakamoto"]
    assert half.causes == {"odd vacancy number": 2} and half.rows[2, 1] == Row(24, 24, 22, 22)
    assert half.counterexamples[0].answer() == ((2, 1.5), (1, 5))
    assert fresh_report("report").counterexamples()[0].answer() == (((6, 6), (2, 3)),)


@pytest.mark.parametrize(
    ("rank", "factors"),
    [(1, [1, 1, 1, 1]), (1, [2, 2, 2]), (1, [3, 1, 2]), (2, [1, 1, 1, 1]), (2, [3, 1, 2])],
)
def test_sages_crystals_convert_a_solution_but_do_not_equal_it(rank, factors):
    RC = RiggedConfigurations(["A", rank, 1], [[1, size] for size in factors])
    paths, S = RC.tensor_product_of_kirillov_reshetikhin_tableaux(), BetheSolutions(RC)
    assert {RC(s) for s in S} == set(RC.module_generators)
    for s in S:
        assert RC(s).parent() is RC and paths(s).parent() is paths
        assert paths(s).to_rigged_configuration() == RC(s) and S(RC(s)) == S(paths(s)) == s
        for image in RC(s), paths(s):
            assert (s == image, image == s, s != image, image != s) == (False, False, True, True)
            assert image not in S
        assert s not in RC
    assert not RC.has_coerce_map_from(S) and not paths.has_coerce_map_from(S)
