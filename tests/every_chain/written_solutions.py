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
        assert level.rows == [n for n, _ in pairs]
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


def _assert_chain(kind, length, su, spins):
    assert (int(length), int(su or 2)) == (kind.length, kind.su)
    assert list(map(Fraction, spins or ["1/2"] * kind.length)) == kind.spins


def from_jsonl(kind, text):
    for record in map(json.loads, text.splitlines()):
        _assert_chain(kind, record["length"], record.get("su"), record.get("spins"))
        assert record["magnons"] == len(record["roots"])
        if not kind.is_spin_half:
            assert record["tableau"] == list(map(list, labels.tableaux(kind)[record["word"]]))
        levels = [record, *record.get("nested", ())]
        assert [level["strings"] for level in levels] == physics.strings(kind, record["word"])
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
        yield Written(record["word"], energy, record["momentum"], record["singular"], levels)


def from_csv(kind, text):
    for line in csv.DictReader(text.splitlines()):
        items = {name: cell.strip("[]").split() for name, cell in line.items()}
        _assert_chain(kind, line["length"], line.get("su"), items.get("spins"))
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
        _assert_chain(kind, line["length"], line.get("su"), line.get("spins"))
        roots = list(map(complex, line["roots_real"], line["roots_imag"]))
        levels, start = [], 0
        for a, count in enumerate(line.get("level_magnons", [line["magnons"]]), 1):

            def own(name, level_column, line=line, a=a):
                places = line.get(level_column, [1] * len(line[name]))
                return [item for item, place in zip(line[name], places) if place == a]

            rows, span = own("configuration", "string_levels"), slice(start, start + count)
            riggings = {
                rule: list(zip(rows, own(f"{rule.replace('-', '_')}_riggings", "string_levels")))
                for rule in kind.rules
            }
            label = own("kkr_configuration", "kkr_levels"), own("kkr_riggings", "kkr_levels")
            riggings["kkr"] = list(zip(*label))
            levels.append(Level(roots[span], line["quantum_numbers"][span], rows, riggings))
            start += count
        yield Written(line["word"], line["energy"], line["momentum"], line["singular"], levels)
