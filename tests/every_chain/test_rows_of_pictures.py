"""Pictures on every kind of chain: what they write and where they put their marks."""

import re
from collections import Counter
from fractions import Fraction
from io import StringIO

import labels_by_sage as labels
import numpy as np
import physics_by_hand as physics
import pytest
from kinds import only_spin_half, row
from physics_by_hand import near

from sage.dynamics.cellular_automata.solitons import PeriodicSolitonCellularAutomata


def svg_of(graphics):
    pytest.importorskip("matplotlib")
    graphics.matplotlib().savefig(file := StringIO(), format="svg")
    return file.getvalue()


def texts_of(graphics):
    return [text.replace("−", "-") for text in re.findall(r"<!-- (.*?) -->", svg_of(graphics))]


def labels_of(kind, word):
    numbers = sum(physics.quantum_numbers(kind, physics.roots(kind, word)), [])
    return Counter("singular" if j is None else str(Fraction(round(2 * j), 2)) for j in numbers)


def assert_shows(kind, word, draw):
    """Assert the caption, and that the labels add each J; ``draw`` returns the texts."""
    texts, state = draw(labels=True), physics.state(kind, word)
    assert Counter(texts) - Counter(draw(labels=False)) == labels_of(kind, word)
    assert word in texts
    shown = re.findall(r"E = (\S+),  momentum (\d+)", "\n".join(texts))
    assert shown == ([(f"{state.energy:.8f}", str(state.momentum))] if kind.is_uniform else [])


def two_words(kind):
    return physics.regular_words(kind)[-1], physics.hard_words(kind)[-1]


@row("BetheSolution.plot")
def test_plot(kind):
    for word in two_words(kind):
        s = kind.solutions()(word)
        assert_shows(kind, word, lambda s=s, **shown: texts_of(s.plot(**shown)))


@row("BetheSolution.tikz")
def test_tikz(kind):
    for word in two_words(kind):
        s = kind.solutions()(word)

        def texts(s=s, **shown):
            return re.findall(r"\) \{(.*)\};", s.tikz(**shown).replace("$-$", "-"))

        assert_shows(kind, word, texts)


@row("BetheSolution.plot_box_ball", refused=only_spin_half("plot_box_ball()"))
def test_plot_box_ball(kind):
    word = physics.regular_words(kind)[-2]
    svg = svg_of(kind.solutions()(word).plot_box_ball(3, periodic=True))
    automaton = PeriodicSolitonCellularAutomata(labels.sites(kind, word)[::-1], kind.su)
    automaton.evolve(carrier_capacity=kind.length, number=3)
    # Sage has no method that returns a state.
    boxes = [[box[0].value for box in state][::-1] for state in automaton._states]
    expected = np.argwhere(np.array(boxes) == 2)[:, ::-1]
    balls = np.array(re.findall(r'd="M (\S+) (\S+)\s+C', svg), float)
    found = (balls - balls.min(axis=0)) / np.ptp(balls, axis=0) * np.ptp(expected, axis=0)
    assert found + expected.min(axis=0) == pytest.approx(expected, abs=1e-3)


@row("BetheSolutions.plot", refused=only_spin_half("plot()"))
def test_the_plot_of_a_set(kind):
    shape = labels.shapes(kind)[-1]
    S = kind.solutions(shape=shape)
    added = Counter(texts_of(S.plot())) - Counter(texts_of(S.plot(labels=False)))
    assert added == sum((labels_of(kind, word) for word in labels.words(kind, shape)), Counter())


@row("BetheSolutions.plot_spectrum", refused=only_spin_half("plot_spectrum()"))
def test_plot_spectrum(kind):
    pytest.importorskip("matplotlib")
    found = [
        p for points in kind.solutions().plot_spectrum() for p in zip(points.xdata, points.ydata)
    ]
    states = [state for shape in labels.shapes(kind) for state in physics.states(kind, shape)]
    expected = sorted((state.momentum, state.energy) for state in states)
    assert np.array(sorted(found)) == near(np.array(expected))
