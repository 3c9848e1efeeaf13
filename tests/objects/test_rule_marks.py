"""Wherever a rule's answer is shown, so is any doubt about it. The cases are those of the manual."""

import csv
import re
from itertools import product
from pathlib import Path

import pytest

from sage_bethe_rc import BetheSolutions, check_conjecture
from sage_bethe_rc._support.wording import fraction_text
from sage_bethe_rc.cli import main
from sage_bethe_rc.errors import RuleWarning

from sage.misc.latex import latex
from sage.typeset.ascii_art import ascii_art

# Where strings and label differ, the search for the published rule's maxima warns as well.
pytestmark = pytest.mark.filterwarnings("ignore:the strings of some solutions")

MANUAL = Path(__file__).parents[2] / "doc" / "rules.rst"
#: Right, but undecided.
GUESSED = "1111111111222221112222"

#: The chain, the label or word, the local rule's answer, and whether it is undecided.
FAILURES = [
    (28, {}, "4:10,2:16,2:15", "5:7,3:12", False),
    (41, {}, "5:26,1:37", "6:24", False),
    (4, {"spin": 5}, "6:4,2:0", "4:0,4:0", False),
    (8, {"spin": 2}, "5:2,2:0,1:0", "7:6,1:2", False),
    (6, {"su": 3, "spin": 1.5}, "111222111111223133", "5:2,3:0/3:0", False),
    (20, {"su": 4}, "12121212123134343434", "5:0" + ",1:0" * 9 + "/5:0,4:1/4:0", False),
    (27, {}, "7:1,6:2", "8:0,5:5", True),
    (27, {}, "6:3,3:8,3:8", "5:3,5:3,2:13", True),
    (45, {}, "4:28,2:34,1:38", "5:25,1:39,1:38", True),
    (4, {"spin": 2.5}, "5:2,3:0", "8:2", True),
    (10, {"su": 4}, "1122133243", "3:-1/2,2:0,2:0/4:0/1:-1/2", True),
    (12, {"su": 3}, "121111113223", "3:9/2,1:7,1:0/2:-1/2", True),
    (7, {"spin": 2}, "2:1,2:1,2:1", "4:8,2:3", True),
    (7, {"spin": 1.5}, "2:1,2:1,2:1", "6:9/2", True),
    (4, {"spin": 3}, "4:3,1:0", "3:1,1:-1,1:-1", True),
    (3, {"su": 3, "spin": 2}, "111111221123", "4:5/2/1:-1/2", True),
]


def solution(length, options, name):
    solutions = BetheSolutions(length, **options)
    if ":" not in name:
        return solutions.from_word(name)
    return solutions.from_riggings([tuple(map(int, pair.split(":"))) for pair in name.split(",")])


@pytest.mark.parametrize("length, options, name, answer, is_undecided", FAILURES)
def test_a_known_failure_is_listed_and_shown(length, options, name, answer, is_undecided, capsys):
    assert f"``{name}``" in MANUAL.read_text()
    s = solution(length, options, name)
    with pytest.warns(RuleWarning, match=f"gives {answer} for .* its KKR label is") as caught:
        s.riggings("local")
    assert ("undecided" in str(caught[0].message)) == is_undecided
    for shown in map(str, (ascii_art(s), latex(s), s.tikz())):
        assert "differs from the KKR label" in shown or "no rigged configuration" in shown
        assert ("a guess" in shown) == is_undecided
    flags = [f"--{key}={value}" for key, value in options.items()]
    for form in "table", "latex":
        assert main(["state", str(length), "--word", s.word(), "--format", form, *flags]) == 0
        assert "(" + "undecided, " * is_undecided + "differs from KKR)" in (
            capsys.readouterr().out.replace(",  ", ", ")
        )


@pytest.mark.parametrize(
    "length, options, name", [(3, {"spin": 5}, "8:4"), (22, {}, GUESSED)], ids=["mirror", "link"]
)
def test_a_right_guess_is_still_marked(length, options, name):
    s = solution(length, options, name)
    with pytest.warns(RuleWarning, match="it is undecided$"):
        assert s.riggings("local") == s.riggings("kkr")
    with pytest.warns(RuleWarning, match="it is undecided$"):
        assert s.rigged_configuration("local") == s.kkr_rigged_configuration()


def test_the_working_ends_with_the_doubts():
    assert "Warning" not in solution(9, {}, "2:1,1:5").explain()
    published = "Warning: the Kirillov-Sakamoto rule gives 2:3/2,1:5 .* label is 2:2,1:5.$"
    for text in (
        solution(9, {}, "111122112").explain(),
        check_conjecture(9).counterexamples()[0].working(),
    ):
        assert re.search(published, text)
    assert re.search("Warning: the local rule .* undecided", solution(22, {}, GUESSED).explain())
    assert "but its KKR label is 5:26,1:37" in solution(41, {}, "5:26,1:37").explain()


def test_a_counterexample_says_that_it_is_undecided():
    (case,) = check_conjecture(3, su=3, spin=2, jobs=1).counterexamples()
    assert case.word == "111111221123" and repr(case).endswith(", undecided)")


@pytest.mark.parametrize(
    "length, options, rule, words, mark",
    [
        (9, {}, "kirillov-sakamoto", ["111122112", "121112211"], "(differs from KKR)"),
        (3, {"su": 3, "spin": 2}, "local", ["111111221123"], "(undecided, differs from KKR)"),
        (3, {"spin": 5}, None, ["111111111111111122221111112222"], "(undecided)"),
    ],
)
def test_tables_mark_exactly_the_doubtful_lines(length, options, rule, words, mark):
    solutions = BetheSolutions(length, **options)
    marked = [line for line in str(solutions.table()).splitlines() if "(" in line]
    assert [line.split()[0] for line in marked] == words and all(mark in line for line in marked)
    pytest.importorskip("pandas")
    frame = solutions.dataframe()
    differing = {word: rules for word, rules in zip(frame.word, frame.differs) if rules}
    assert differing == (dict.fromkeys(words, (rule,)) if rule else {})
    assert list(frame.word[frame.undecided]) == words * ("undecided" in mark)


def test_a_data_frame_has_the_shape_and_the_levels_of_the_csv(capsys):
    pytest.importorskip("pandas")
    solutions = BetheSolutions(6, su=4)
    frame = solutions.dataframe().set_index("word")
    assert frame["shape"].to_dict() == {s.word(): tuple(s.shape()) for s in solutions}
    assert main(["solve", "6", "--su", "4", "--format", "csv"]) == 0
    rows = list(csv.DictReader(capsys.readouterr().out.splitlines()))
    assert len(rows) == len(frame)
    for row, suffix in product(rows, ("", "_2", "_3")):
        cells = (
            row[name + suffix][1:-1].split()
            for name in ("roots", "quantum_numbers", "configuration")
        )
        roots, numbers, lengths = cells
        ours = frame.loc[row["word"]]
        assert ours["roots" + suffix] == pytest.approx(
            [complex(x.replace("i", "j")) for x in roots]
        )
        assert [fraction_text(j, "none") for j in ours["quantum_numbers" + suffix]] == numbers
        assert ours["configuration" + suffix] == tuple(map(int, lengths))
