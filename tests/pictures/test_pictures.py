"""Plots, LaTeX and notebook display, against the paper and against what is really painted."""

import shutil
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from math import pi
from random import Random

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath
from matplotlib.transforms import Bbox

from sage_bethe_rc import BetheSolutions, Chain, sage_library
from sage_bethe_rc.cli import main
from sage_bethe_rc.errors import InputError, TooLargeError
from sage_bethe_rc.model.sectors import Sector
from sage_bethe_rc.objects import solution as solution_module
from sage_bethe_rc.objects import solutions as solutions_module
from sage_bethe_rc.objects.box_ball import box_ball_states
from sage_bethe_rc.pictures.atlas import chapters_of
from sage_bethe_rc.pictures.card import cards_of
from sage_bethe_rc.pictures.graphics import pair_steps
from sage_bethe_rc.pictures.panels import Window, panel, plane
from sage_bethe_rc.pictures.scene import ALARM, BASELINE, WHITE, Box, Dot, Line, Text
from sage_bethe_rc.spectrum import on_demand
from sage_bethe_rc.spectrum.parts import solve_spin_half
from sage_bethe_rc.spectrum.solved import SolvedSector

latex, ascii_art = sage_library.latex, sage_library.ascii_art
QUARTET = "11111122211222"
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on PATH")

#: The real part of the top root of the longest string, from the paper's figures and tables.
PAPER_ORDER = {
    (5, 1): [x / 1.5 for x in (0.335887, 0.163391, 0.0880767, 0.0396765)],
    (3, 2, 1): [0.544557, 0.529579, 0.502002, 0.469417, 0.429606]
    + [0.367308, 0.230833, 0.205976, 0.060071, 0.012500],
}


def solution(word):
    return BetheSolutions(len(word)).from_word(word)


def shapes_of(picture, kind):
    return [shape for shape in picture[0].scene.shapes if isinstance(shape, kind)]


def texts_of(picture):
    return [shape.text for shape in shapes_of(picture, Text)]


def labels_of(scene):
    return [shape for shape in scene.shapes if isinstance(shape, Text) and shape.size == 8]


def ink_of(text, known={}):  # noqa: B006
    """Return the bounds of a label from the font's own outlines, not from our estimate."""
    if text.text not in known:
        font = FontProperties(family=["DejaVu Sans"])
        vertices = TextPath((0, 0), text.text, text.size, font).vertices
        known[text.text] = (*vertices.min(axis=0), *vertices.max(axis=0))
    _, low, width, high = known[text.text]
    along = np.array([0, width]) - text.anchor * width
    down = BASELINE * text.size - np.array([high, low])
    x, y = (down, -along[::-1]) if text.is_turned else (along, down)
    return Bbox(np.column_stack([text.x + x, text.y + y]))


def assert_legible(card, window):
    scene = plane(card, window)
    inks = [ink_of(label) for label in labels_of(scene)]
    frame = next(shape for shape in scene.shapes if isinstance(shape, Box))
    assert len(inks) == len(card.roots)
    assert not any(a.overlaps(b) for a, b in combinations(inks, 2)), card.word
    for line in scene.shapes:
        if isinstance(line, Line) and line.width < 0.5:
            (x0, y0), (x1, y1) = line.points
            assert abs(y1 - y0) > 0.2 * abs(x1 - x0), f"{card.word} has a false minus sign"
    for ink in inks:
        assert frame.x < ink.x0 and ink.x1 < frame.x + frame.across, card.word
        assert frame.y < ink.y0 and ink.y1 < frame.y + frame.down, card.word
        dots = (shape for shape in scene.shapes if isinstance(shape, Dot))
        assert not any(ink.padded(2).contains(dot.x, dot.y) for dot in dots), card.word


@pytest.mark.parametrize("configuration", PAPER_ORDER)
def test_a_sector_is_in_the_order_of_the_papers_figure(configuration):
    solutions = BetheSolutions(12, configuration=configuration)
    titles = [text.split() for text in texts_of(solutions.plot(jobs=1)) if text.startswith("#")]
    places = [float(solution(word).strings()[0].real_part()) for _, word in titles]
    right = PAPER_ORDER[configuration]
    assert places == pytest.approx([*right, 0, *(-x for x in reversed(right))], abs=1e-6)
    assert [number for number, _ in titles] == [f"#{k + 1}" for k in range(len(places))]


def test_a_sector_has_common_axes():
    frames = [box for box in shapes_of(BetheSolutions(6).plot(jobs=1), Box) if box.across > 50]
    assert len(frames) == 20
    assert len({(box.across, box.down) for box in frames}) == 1


def test_each_root_of_the_papers_number_11_has_its_label_on_its_own_side():
    picture = BetheSolutions(12, configuration=[3, 2, 1])[10].plot()
    frame = shapes_of(picture, Box)[0]
    inside = [label for label in labels_of(picture[0].scene) if label.x < frame.x + frame.across]
    from_the_top = [label.text for label in sorted(inside, key=lambda label: label.y)]
    assert from_the_top == ["9/2", "singular", "−1/2", "1/2", "singular", "−9/2"]
    hollow = [dot.fill == WHITE for dot in sorted(shapes_of(picture, Dot), key=lambda dot: dot.y)]
    assert hollow == [False, True, False, False, True, False]


def test_roots_that_all_but_coincide_are_both_seen():
    picture = BetheSolutions(12, configuration=[5, 1])[4].plot()
    dots = shapes_of(picture, Dot)
    under, over = dots[2], dots[5]
    assert abs(under.x - over.x) < 0.5 and under.radius > over.radius + 1
    assert under.fill != over.fill
    # In the paper 3/2 belongs to the left root.
    labels = {label.text: label for label in labels_of(picture[0].scene)}
    assert labels["3/2"].x < under.x < labels["−3/2"].x


def test_strings_are_joined_from_root_to_root():
    picture = solution(QUARTET).plot()
    dots = [(dot.x, dot.y) for dot in shapes_of(picture, Dot)]
    strings = [line for line in shapes_of(picture, Line) if line.width > 1]
    assert [list(line.points) for line in strings] == [dots[:4], dots[4:]]


@pytest.mark.parametrize("sector", [Sector(12), Sector(14, 6, (4, 2)), Sector(13, 6, (5, 1))])
def test_no_label_in_an_atlas_touches_another_or_a_root(sector):
    for chapter in chapters_of(SolvedSector(sector, jobs=1), jobs=1):
        window = Window.around(chapter.cards)
        for card in chapter.cards:
            assert_legible(card, window)


def test_labels_of_long_chains_are_legible():
    random, sector = Random(1), Sector(26)
    words = [sector.unrank(random.randrange(sector.count())) for _ in range(20)]
    for word in [*words, "12" * 9, "12" * 10, "12" * 100, "1" * 12 + "2" * 12]:
        cards = cards_of(solve_spin_half(word))
        assert_legible(cards[0], Window.around(cards))


def test_labels_that_are_left_out_are_owned_up_to():
    assert "J is written for one real root in 2" in texts_of(solution("12" * 101).plot())


def test_a_root_is_painted_at_its_own_coordinates():
    s = solution("121122111222")
    picture = s.plot()
    figure = picture.matplotlib(figsize=7, axes=False)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())
    for root, dot in zip(s.roots(), shapes_of(picture, Dot), strict=True):
        x, y = figure.axes[0].transData.transform((float(root.real()), float(root.imag())))
        assert "#" + bytes(pixels[-1 - int(y), int(x), :3]).hex() == dot.fill


def test_a_rule_that_fails_has_its_own_diagram():
    picture = solution("111122112").plot()
    red = [text.text for text in shapes_of(picture, Text) if text.colour == ALARM]
    assert red == ["111122112", "3/2", "5", "Kirillov–Sakamoto rule", "no rigged configuration"]
    assert texts_of(picture)[-6:] == ["3", "2", "5", "5", "local rule", "= KKR label"]


def test_the_label_is_never_passed_off_as_a_rules_answer():
    batch = solve_spin_half("1112")
    wrong = replace(batch.reading, local=batch.reading.local - 4, undecided=np.array([True]))
    (card,) = cards_of(replace(batch, reading=wrong))
    assert [(d.sources, d.rows[0].rigging, d.fault) for d in card.diagrams] == [
        (("local rule (a guess)",), 1, "differs from the KKR label"),
        (("KKR label",), 2, ""),
    ]
    shapes = panel(card, Window.around([card])).scene.shapes
    assert [shape.text for shape in shapes[-2:]] == ["Kirillov–Sakamoto rule", "not computed"]


@pytest.mark.filterwarnings("ignore:the Kirillov-Sakamoto rule gives 2.3/2")
def test_every_card_says_what_the_methods_say():
    for s in BetheSolutions(9):
        card = s._card()
        given = {
            source: [(row.length, row.rigging) for row in diagram.rows]
            for diagram in card.diagrams
            for source in diagram.sources
        }
        for name, rule in (("Kirillov-Sakamoto", "kirillov-sakamoto"), ("local", "local")):
            assert given[f"{name} rule"] == [(n, Fraction(str(x))) for n, x in s.riggings(rule)]
        label = s.kkr_rigged_configuration()[0]
        rows = [(row.length, row.rigging, row.vacancy) for row in card.diagrams[-1].rows]
        assert given["KKR label"] == list(zip(label, map(int, label.rigging)))
        assert [(n, p) for n, _, p in rows] == list(zip(label, label.vacancy_numbers))
        for root, exact in zip(card.roots, s.roots(), strict=True):
            shown = complex(root.text.replace(" ", "").replace("i", "j")) - complex(exact)
            assert max(abs(shown.real), abs(shown.imag)) <= 5e-9


def test_a_slow_sector_is_not_solved_for_a_plot():
    s = BetheSolutions(28).from_riggings([(2, 3), (2, 1), (1, 9), (1, 4), (1, 2), (1, 0)])
    assert texts_of(s.plot())[-2:] == ["Kirillov–Sakamoto rule", "not computed"]


def test_the_spectrum_holds_every_level_under_its_configuration():
    solutions = BetheSolutions(7, coupling=-2)
    drawn = sorted(
        (points.options()["legend_label"], x, round(y, 9))
        for points in solutions.plot_spectrum(jobs=1)
        for x, y in points
    )
    assert drawn == sorted(
        (f"({str(s.configuration())[1:-1]})", s.momentum(), round(float(s.energy()), 9))
        for s in solutions
    )


@pytest.mark.parametrize("word", ["111111221111", "111221211222", "111122112"])
def test_the_steps_of_the_pair_miss_no_jump(word):
    s, random = solution(word), Random(2)
    steps = pair_steps(s.singular_quantum_numbers, Chain(len(word)))
    for theta in (random.uniform(-pi, pi) for _ in range(150)):
        (values,) = [(j1, j2) for start, end, j1, j2 in steps if start < theta < end]
        assert values == s.singular_quantum_numbers(theta)


def moved_once(state, periodic):
    """Move each ball, from the left, to the first free box on its right."""
    boxes = list(state)
    while "2" in boxes:
        free = [k for k, box in enumerate(boxes) if box != "." and box != "o"]
        for here, there in zip(free, free[1:] + free[:1] * periodic):
            if boxes[here] + boxes[there] == "21":
                boxes[here], boxes[there] = ".", "o"
    return "".join("2" if box == "o" else "1" for box in boxes)


@pytest.mark.parametrize("periodic", [False, True])
def test_the_box_ball_rows_follow_the_rule_of_the_game(periodic):
    for word in Sector(6).words():
        states = box_ball_states(Chain(len(word)), word, 4, periodic)
        assert states[0] == word.ljust(len(states[0]), "1") and len(states) == 5
        assert states[1:] == [moved_once(state, periodic) for state in states[:-1]]
    assert len(shapes_of(solution("112212").plot_box_ball(4, periodic), Dot)) == 15


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
def test_every_kind_of_plot_can_be_saved(tmp_path, suffix):
    s, solutions = solution("1122"), BetheSolutions(4)
    pictures = [s.plot(), solution("1").plot(), s.plot_box_ball(), solutions.plot(jobs=1)]
    pictures += [s.plot_singular_quantum_numbers(), solutions.plot_spectrum(jobs=1)]
    for picture in pictures if suffix == "png" else pictures[:1]:
        picture.save(str(path := tmp_path / f"picture.{suffix}"))
        assert path.stat().st_size > 2000


@pytest.mark.parametrize(
    ("draw", "error", "message"),
    [
        (lambda: BetheSolutions(12).plot(), TooLargeError, "924 solutions.*bethe-rc atlas"),
        (lambda: BetheSolutions(1000).plot_spectrum(), TooLargeError, r"2\.70e\+299"),
        (lambda: BetheSolutions(4).plot(columns=0), InputError, "columns"),
        (lambda: BetheSolutions(4).plot(colour="red"), InputError, "colour is not an option"),
        (lambda: solution("1122").plot_box_ball(-1), InputError, "steps"),
        (lambda: solution("111222").plot_box_ball(99), TooLargeError, "fewer steps"),
        (lambda: solution("1212").plot_singular_quantum_numbers(), InputError, "not singular"),
    ],
)
def test_bad_requests_are_named(draw, error, message):
    with pytest.raises(error, match=message):
        draw()


def notebook_output(value):
    from IPython.core.formatters import DisplayFormatter

    return DisplayFormatter().format(value)[0]


def test_a_notebook_shows_the_picture_and_the_digits():
    html = notebook_output(solution("111122112"))["text/html"]
    assert "<svg" in html and "0.86602540" in html and "no rigged configuration" in html
    assert "(3, 2, 1)<td>21" in notebook_output(BetheSolutions(12))["text/html"]
    assert "<svg" in notebook_output(BetheSolutions(100).ground_state())["text/html"]


def test_showing_something_huge_solves_nothing(monkeypatch):
    solved = []
    for module, name in (
        (solution_module, "solve_word"),
        (solutions_module, "SolvedSector"),
        (on_demand, "solve_part"),
    ):
        monkeypatch.setattr(module, name, lambda *arguments: solved.append(arguments))
    for parent in (BetheSolutions(1000), BetheSolutions(60, 4), BetheSolutions(90, None, [9] * 3)):
        assert "solutions" in notebook_output(parent)["text/html"]
        assert str(parent) in str(ascii_art(parent))
        assert str(parent.length()) in latex(parent)
    for solution in BetheSolutions(68)("1122" * 17), BetheSolutions(24, su=9)[10**12]:
        assert list(notebook_output(solution)) == ["text/plain"]
    assert not solved


def test_sages_prompt_solves_nothing_to_print_a_name():
    program = (
        "from sage_bethe_rc import BetheSolutions\n"
        "from sage.repl.interpreter import get_test_shell\n"
        "s = BetheSolutions(9)[5]\n"
        "print(list(get_test_shell().display_formatter.format(s)[0]), s._solved)"
    )
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.stdout == "['text/plain'] None\n", result.stderr


def test_another_coupling_is_not_hidden():
    assert "E/coupling = -3.0" in str(ascii_art(BetheSolutions(4, coupling=2).ground_state()))


def compiled(folder, body, preamble=""):
    source = f"\\documentclass{{article}}{preamble}\\begin{{document}}\n{body}\\end{{document}}\n"
    (folder / "paper.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stdout[-2000:]
    return result.stdout


@needs_latex
def test_latex_compiles_without_a_package_and_fits_the_page(tmp_path):
    things = [solution(word) for word in ("111122112", "111221211222", QUARTET, "1", "12" * 30)]
    things += [BetheSolutions(4, coupling=2)[1], BetheSolutions(12, configuration=[3, 2, 1])]
    things += [BetheSolutions(9), BetheSolutions(9, 2), BetheSolutions(90, None, [1] * 30)]
    assert "Overfull" not in compiled(tmp_path, "".join(f"\\[{latex(x)}\\]\n" for x in things))
    assert "{3/2}" in latex(things[0]) and "no rigged configuration" in latex(things[0])


@needs_latex
def test_the_latex_table_of_a_chain_compiles_and_fits_the_page(tmp_path):
    table = tmp_path / "table.tex"
    assert main(["solve", "9", "--format", "latex", "--jobs", "1", "--output", str(table)]) == 0
    assert "Overfull" not in compiled(tmp_path, table.read_text(), r"\usepackage{longtable}")


def has_tikz():
    found = shutil.which("kpsewhich") and subprocess.run(["kpsewhich", "tikz.sty"], stdout=-1)
    return bool(found and found.stdout)


@pytest.mark.skipif(not has_tikz(), reason="TikZ is not installed")
def test_tikz_compiles(tmp_path):
    words = "111122112", QUARTET, "1", "12" * 30
    pictures = [solution(word).tikz() for word in words] + [solution("1122").tikz(diagram=False)]
    strings = "".join(f"${latex(string)}$" for string in solution("111221211222").strings())
    log = compiled(tmp_path, "\n\n".join([*pictures, strings]), r"\usepackage{tikz}")
    assert "Missing character" not in log and "{5/2}" in pictures[0]


@pytest.mark.parametrize(
    ("option", "text"),
    [("labels", "singular"), ("diagram", "local rule"), ("caption", "111122112")],
)
def test_an_option_of_plot_leaves_out_its_part(option, text):
    def texts(picture):
        return {shape.text for shape in picture[0].scene.shapes if hasattr(shape, "text")}

    s, others = solution("111122112"), {"singular", "local rule", "111122112"} - {text}
    assert text in texts(s.plot()) - texts(s.plot(**{option: False}))
    assert others <= texts(s.plot(**{option: False}))
    assert texts(BetheSolutions(4).plot(**{option: False})) < texts(BetheSolutions(4).plot())
