"""Pictures of solutions with places and twists."""

from sage_bethe_rc import Chain
from sage_bethe_rc.pictures.atlas import card_html
from sage_bethe_rc.pictures.card import cards_of
from sage_bethe_rc.pictures.panels import panel
from sage_bethe_rc.pictures.scene import ALARM, Dot, Line, Text, width_of
from sage_bethe_rc.spectrum.parts import solve_word


def drawn(chain, word):
    (card,) = cards_of(solve_word(chain, word))
    return card, panel(card)


def texts_of(scene):
    return [shape for shape in scene.shapes if isinstance(shape, Text)]


def test_a_bar_stands_at_each_place_inside_the_frame():
    _, (scene, origin, unit) = drawn(Chain(4, inhomogeneities=[0, 7, "-1/2", 7]), "1121")
    *bars, _ = (x.points[0][0] for x in scene.shapes if isinstance(x, Line) and x.width == 2)
    assert [round((x - origin.real) / unit, 9) for x in bars] == [-0.5, 0, 7]
    assert 0 < bars[0] < bars[-1] < 2 * origin.real - 23
    assert "places of the sites" in [text.text for text in texts_of(scene)]


def test_under_a_twist_the_label_stands_alone_and_a_negative_rigging_is_no_fault():
    card, (scene, origin, unit) = drawn(Chain(4, twist=1), "2211")
    ((rows, sources, fault, _),) = card.diagrams
    assert [(row.length, row.rigging) for row in rows] == [(2, -2)]
    assert (sources, fault, card.strings) == (("KKR label",), "", ())
    assert ALARM not in [text.colour for text in texts_of(scene)]
    dots = [complex(dot.x, dot.y) for dot in scene.shapes if isinstance(dot, Dot)]
    for dot, root in zip(dots, card.roots, strict=True):
        assert abs(((dot - origin) / unit).conjugate() - root.value) < 1e-9
        assert root.text in card_html(card, scene)


def test_far_roots_have_short_ticks_and_the_picture_gives_their_unit():
    _, (scene, origin, unit) = drawn(Chain(2, twist="1/50000"), "22")
    texts = texts_of(scene)
    assert "both axes are in units of 10,000" in [text.text for text in texts]
    assert all(text.x >= text.anchor * width_of(text.text, text.size) for text in texts)
    assert [round((t.x - origin.real) / unit) for t in texts if t.text == "4"] == [40_000]


def test_a_long_caption_is_wrapped():
    places = [f"{k}/1001" for k in range(1, 21)]
    _, (scene, _, _) = drawn(Chain(20, inhomogeneities=places), "1" * 20)
    caption = " ".join(text.text for text in texts_of(scene)[1:5])
    assert scene.width < 450 and "20/1001)" in caption
