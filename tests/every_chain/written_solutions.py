"""Read each of the package's formats back, as the manual describes it, and judge what it says."""

import csv
import json
import re
from dataclasses import dataclass, field
from fractions import Fraction

import labels_by_sage as labels
import physics_by_hand as physics
from physics_by_hand import near


@dataclass
class Level:
    roots: list = field(default_factory=list)
    numbers: list = field(default_factory=list)
    #: The lengths of the strings.
    rows: list = field(default_factory=list)
    #: The pairs (row, rigging) of each rule and of the label.
    riggings: dict = field(default_factory=dict)


@dataclass
class Written:
    word: str
    energy: float | None
    momentum: int | None
    singular: bool
    levels: list[Level]


def assert_true(kind, written):
    word, levels = written.word, written.levels
    roots = [level.roots for level in levels]
    state = physics.state_with(kind, word, roots)
    assert (written.energy, written.momentum) == near((state.energy, state.momentum))
    assert written.singular == physics.is_singular(kind, word)
    numbers = physics.quantum_numbers(kind, roots)
    for level, expected, pairs in zip(levels, numbers, labels.label(kind, word), strict=True):
        assert level.numbers == near(expected)
        # Under a twist there are no strings: a format gives the label's rows, or none.
        assert level.rows == [n for n, _ in pairs] or (kind.twist and not level.rows)
        if pairs:
            assert level.riggings == dict.fromkeys([*kind.rules, "kkr"], list(pairs))
        else:
            assert not any(level.riggings.values())


def _number(text):
    return None if text in (None, "", "none", "-") else float(Fraction(text))


def _root(text):
    return complex(text.replace(" ", "").replace("i", "j"))


def _pairs(text):
    return [(int(n), Fraction(r)) for n, r in re.findall(r"(\d+):([-\d/]+)", text)]


def _nested(cell):
    """Read a cell of CSV that has lists of whole numbers in a list."""
    return json.loads(cell.replace(" ", ","))


def assert_names_the_chain(kind, fields):
    assert (int(fields["length"]), int(fields.get("su", 2))) == (kind.length, kind.su)
    spins = fields.get("spins", ["1/2"] * kind.length) or ()
    assert list(map(Fraction, spins)) == ([] if kind.has_rectangles else kind.spins)
    assert ("sites" in fields) == (not kind.is_of_spins)
    if not kind.is_of_spins:
        assert list(map(tuple, fields["sites"])) == kind.rectangles
        assert list(map(Fraction, fields["inhomogeneities"])) == kind.places
        assert list(map(Fraction, fields["twist"])) == kind.phases


def _assert_path(kind, word, path):
    assert path == (None if kind.is_of_spins else labels.site_tableaux(kind, word))


def from_jsonl(kind, text):
    for record in map(json.loads, text.splitlines()):
        word, levels = record["word"], [record, *record.get("nested", ())]
        assert_names_the_chain(kind, record)
        _assert_path(kind, word, record.get("path"))
        assert record["magnons"] == len(record["roots"])
        if not kind.is_spin_half:
            rows = list(map(list, labels.tableaux(kind)[word])) if kind.has_tableaux else None
            assert record["tableau"] == rows
        strings = [None] * len(levels) if kind.twist else physics.strings(kind, word)
        assert [level["strings"] for level in levels] == strings
        levels = [
            Level(
                [complex(float(x), float(y)) for x, y in level["roots"]],
                level["quantum_numbers"],
                level["configuration"],
                {k: list(map(tuple, v)) for k, v in level["riggings"].items() if v is not None},
            )
            for level in levels
        ]
        energy = _number(record["energy"])
        yield Written(word, energy, record["momentum"], record["singular"], levels)


def from_csv(kind, text):
    for line in csv.DictReader(text.splitlines()):
        items = {name: cell.strip("[]").split() for name, cell in line.items()}
        fields = {
            name: cell if name in ("length", "su") else items[name] for name, cell in line.items()
        }
        fields |= {name: _nested(line[name]) for name in ("sites", "path") if name in line}
        assert_names_the_chain(kind, fields)
        _assert_path(kind, line["word"], fields.get("path"))
        assert int(line["magnons"]) == len(items["roots"])
        rules = [rule for rule in ("kirillov-sakamoto", "local", "kkr") if line[rule]]
        levels = [
            Level(
                list(map(_root, items[f"roots{end}"])),
                list(map(_number, items[f"quantum_numbers{end}"])),
                list(map(int, items[f"configuration{end}"])),
                {rule: _pairs(line[rule + end]) for rule in rules},
            )
            for end in ["", *(f"_{a}" for a in kind.levels[1:])]
        ]
        numbers = _number(line["energy"]), _number(line["momentum"])
        yield Written(line["word"], *numbers, line["singular"] == "true", levels)


def _from_lines(kind, text, word, energy, root):
    """Read a format for people, by the patterns of a word, an energy and the line of a root."""
    found = []
    for line in text.splitlines():
        if match := re.search(word, line):
            numbers = (re.search(pattern, line) for pattern in (energy, r"momentum (\d+)"))
            numbers = [_number(number and number[1]) for number in numbers]
            path = re.search(r"path (\[.*\])", line)
            assert bool(path) == kind.has_rectangles
            assert not path or json.loads(path[1]) == labels.site_tableaux(kind, match[1])
            levels = [Level() for _ in kind.levels]
            found.append(Written(match[1], *numbers, "singular" in line, levels))
            level = levels[0]
        elif match := re.search(r"level (\d)", line):
            level = levels[int(match[1]) - 1]
        elif match := re.match(root, line):
            level.rows += [int(match[1])] if match[1] else []
            level.roots.append(_root(match[2]))
            level.numbers.append(_number(match[3]))
        elif match := re.search(r"(Kirillov-Sakamoto|local|KKR):? +(\d.*)", line):
            level.riggings[match[1].lower()] = _pairs(match[2])
    return found


def from_table(kind, text):
    return _from_lines(
        kind, text, r"^(\d+) ", r"energy (\S+)", r" +(?:(\d+)-string)? +(.*?) +J = (\S+)"
    )


def from_latex(kind, text):
    root = r"(\d*) & \$(.*?)\$ & \$(.*?)\$"
    return _from_lines(kind, text, r"\\texttt\{(\d+)\}", r"\$E = (.*?)\$", root)


READERS = {"table": from_table, "jsonl": from_jsonl, "csv": from_csv, "latex": from_latex}


def from_parquet(kind, lines):
    for line in lines:
        assert_names_the_chain(kind, line)
        _assert_path(kind, line["word"], line.get("path"))
        roots = list(map(complex, line["roots_real"], line["roots_imag"]))
        levels, start = [], 0
        for a, count in enumerate(line.get("level_magnons", [line["magnons"]]), 1):

            def own(name, level_column, line=line, a=a):
                places = line.get(level_column, [1] * len(line[name]))
                return [item for item, place in zip(line[name], places) if place == a]

            rows = own("configuration", "kkr_levels" if kind.twist else "string_levels")
            span = slice(start, start + count)
            riggings = {
                rule: list(zip(rows, own(f"{rule.replace('-', '_')}_riggings", "string_levels")))
                for rule in kind.rules
            }
            label = own("kkr_configuration", "kkr_levels"), own("kkr_riggings", "kkr_levels")
            riggings["kkr"] = list(zip(*label))
            levels.append(Level(roots[span], line["quantum_numbers"][span], rows, riggings))
            start += count
        yield Written(line["word"], line["energy"], line["momentum"], line["singular"], levels)
