"""``bethe-rc atlas``, as a user runs it, and its page in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from sage_bethe_rc.cli import main
from sage_bethe_rc.model.sectors import Sector

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
#: The solutions of nine sites to which the published rule gives the rigging 3/2.
COUNTEREXAMPLES = ["111122112", "121112211"]

#: Works the menus as a user does, and reports which solutions are then laid out.
DRIVER = """
<script>
addEventListener("pageshow", () => {
  const seen = %s.map(choices => {
    document.querySelectorAll("select").forEach((menu, k) => {
      menu.selectedIndex = [...menu.options].findIndex(option => option.text === choices[k]);
      menu.dispatchEvent(new Event("change", {bubbles: true}));
    });
    const visible = tag => [...document.querySelectorAll(tag)].filter(e => e.offsetHeight > 0);
    return {
      words: visible("figure").map(e => e.querySelector("text").textContent.split(" ").pop()),
      headings: visible("h2").length,
      notes: visible("output, body > p").map(e => e.textContent),
      clipped: visible("figure").map(e => e.querySelector("svg")).filter(svg => {
        const ink = svg.getBBox(), view = svg.viewBox.baseVal;
        return ink.x + ink.width > view.x + view.width || ink.y + ink.height > view.y + view.height;
      }).length,
    };
  });
  document.body.textContent = JSON.stringify(seen);
});
</script>
"""


def atlas(*arguments):
    return main(["atlas", *map(str, arguments), "--jobs", "1"])


def without(modules, *arguments):
    """Run the command in a new process in which some modules cannot be imported."""
    program = (
        f"import sys; sys.modules.update(dict.fromkeys({modules}));"
        "from sage_bethe_rc.cli import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", program, "atlas", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("atlas") / "nine.html"
    assert atlas(9, "--output", path) == 0
    return path.read_text(encoding="utf-8")


def test_the_page_has_every_solution_once_and_marks_the_counterexamples(page):
    figures = re.findall(r'<figure id="(\d+)" class="([^"]*)"', page)
    assert sorted(word for word, _ in figures) == sorted(Sector(9).words())
    assert [word for word, marks in figures if "differs" in marks] == COUNTEREXAMPLES
    assert "126 solutions; the Kirillov–Sakamoto rule differs from KKR on 2." in page


def test_the_page_loads_nothing(page):
    assert not re.search(r"\bsrc=|\bhref=|url\(|@import|<link|fetch\(", page)


def test_the_page_has_the_papers_digits(tmp_path):
    assert atlas(12, "--configuration", "3,2,1", "--output", path := tmp_path / "a.HTML") == 0
    sixth = path.read_text(encoding="utf-8").split("<figure")[6]
    assert "#6 " in sixth
    assert re.findall(r"<td>([^<]*\.[^<]*)<td>([^<]*)", sixth) == [
        ("0.36730804 + 0.99179719i", "9/2"),
        ("0.38490522 + 0.01906127i", "3/2"),
        ("0.36730804 - 0.99179719i", "11/2"),
        ("-0.75221326 + 0.50729383i", "-7/2"),
        ("-0.75221326 - 0.50729383i", "-5/2"),
        ("0.38490522 - 0.01906127i", "3/2"),
    ]


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on PATH")
def test_the_menus_filter_in_a_browser(page, tmp_path):
    everything, differing = "all solutions", "where a rule differs from KKR"
    choices = [
        ["all", differing],
        ["ν = (2, 2)", everything],
        ["ν = (2, 2)", differing],
        ["ν = (2, 1)", "where the Kirillov–Sakamoto rule differs"],
        ["all", "where the local rule differs"],
        ["ν = ()", everything],
        ["all", everything],
    ]
    path = tmp_path / "driven.html"
    path.write_text(page + DRIVER % json.dumps(choices), encoding="utf-8")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [CHROMIUM, *flags, f"--user-data-dir={tmp_path}/profile", "--dump-dom", path.as_uri()]
    dom = subprocess.run(command, capture_output=True, timeout=180, check=True).stdout.decode()
    seen = json.loads(html.unescape(re.search(r"<body>(.*)</body>", dom, re.S)[1]))
    two_pairs = sorted(Sector.checked(9, configuration=[2, 2]).words())
    assert [sorted(view["words"]) for view in seen] == [
        *(COUNTEREXAMPLES, two_pairs, [], COUNTEREXAMPLES, [], ["1" * 9]),
        sorted(Sector(9).words()),
    ]
    assert [view["headings"] for view in seen] == [1, 1, 0, 1, 0, 1, 12]
    assert seen[0]["notes"] == ["2 of 126 shown"]
    assert seen[2]["notes"] == ["0 of 126 shown", "No solution fits both choices."]
    assert seen[-1]["clipped"] == 0


def test_the_pdf_needs_no_sage_and_does_not_depend_on_the_run(tmp_path):
    first, second = tmp_path / "first.pdf", tmp_path / "second.pdf"
    result = without(["sage"], 5, "--output", first, "--jobs", 2)
    assert (result.returncode, result.stdout) == (0, "")
    assert without(["sage"], 5, "--output", second, "--jobs", 1).returncode == 0
    assert first.read_bytes().startswith(b"%PDF") and first.read_bytes() == second.read_bytes()


def test_the_pdf_has_every_solution_on_the_page_that_its_contents_name(tmp_path, monkeypatch):
    from sage_bethe_rc.pictures import atlas_pdf

    sheets, figure_of = [], atlas_pdf.figure_of
    monkeypatch.setattr(atlas_pdf, "figure_of", lambda *a: sheets.append(a[0]) or figure_of(*a))
    assert atlas(9, "--magnons", 3, "--output", path := tmp_path / "nine.pdf") == 0
    assert len(re.findall(rb"/Type /Page\b", path.read_bytes())) == len(sheets)
    assert len({(sheet.width, sheet.height) for sheet in sheets}) == 1
    contents, *pages = [[s.text for s in sheet.shapes if hasattr(s, "text")] for sheet in sheets]
    words = [text.split()[1] for texts in pages for text in texts if text.startswith("#")]
    assert sorted(words) == list(Sector(9, 3).words())
    assert sum(texts.count("no rigged configuration") for texts in pages) == 2
    entries = [(text, contents[k + 1]) for k, text in enumerate(contents) if text[:5] == "page "]
    assert len(entries) == 3
    for page_text, heading in entries:
        texts = pages[int(page_text[5:]) - 2]
        assert texts[texts.index(heading) + 1].startswith("#1 ")


def test_only_the_pdf_needs_matplotlib(tmp_path):
    missing = ["sage", "matplotlib"]
    assert without(missing, 4, "--output", tmp_path / "a.html").returncode == 0
    result = without(missing, 4, "--output", tmp_path / "a.pdf")
    assert result.returncode == 2 and "[atlas]" in result.stderr
    assert len(result.stderr.splitlines()) == 1
    assert os.listdir(tmp_path) == ["a.html"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["17", "--output", "a.pdf"], "24,310 solutions"),
        (["1000", "--output", "a.html"], "2.70e+299 solutions"),
        (["1000", "--magnons", "500", "--output", "a.html"], "solutions"),
        (["200", "--configuration", "1," * 98 + "1", "--output", "a.html"], "5,050 solutions"),
        (["0", "--output", "a.html"], "not 0"),
        (["6", "--configuration", "3,2", "--output", "a.html"], "configuration"),
        (["6", "--output", "a.png"], "must end in .pdf or .html"),
        (["6", "--output", ""], "must end in .pdf or .html"),
        (["6", "--output", "missing/a.html"], "cannot write"),
        (["6"], "--output"),
    ],
)
def test_bad_requests_are_refused_unsolved(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sage_bethe_rc.cli.atlas.SolvedSector", lambda *a: pytest.fail("solved"))
    assert atlas(*arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line and not os.listdir(tmp_path)


def test_an_interrupted_atlas_leaves_the_old_file(tmp_path, monkeypatch):
    def interrupt(card, scene):
        raise KeyboardInterrupt

    (path := tmp_path / "a.html").write_text("old")
    monkeypatch.setattr("sage_bethe_rc.pictures.atlas.card_html", interrupt)
    assert atlas(4, "--output", path) == 130
    assert path.read_text() == "old" and os.listdir(tmp_path) == ["a.html"]
