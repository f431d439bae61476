"""`hydro stability --report`."""

import hashlib
import math
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser

import pytest
from playwright.sync_api import sync_playwright
from pytest import approx

import hydro
from hydro.figures.station import station_figure
from hydro.report.calculation import clause_table
from hydro.safety.criteria import at_least
from hydro.statics.body import floating_body

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
MARKUP = "<b>A&B</b> $x^{ {{7*7}} </style>"
CASE = f"""
name = "{MARKUP}"
[report]
project = "{MARKUP}"
revision = 2
date = 2026-03-02
checked_by = "{MARKUP}"
[hull]
type = "box"
length = 12
width = 3
height = 1.2
[loading]
items = "parts.csv"
[stability]
standards = ["imo-pontoon", "uk-lifting", "site.toml"]
wind = {{ speed = 20, area = 6, height = 1.2 }}
[[conditions]]
name = "{MARKUP}"
without = ["Ballast"]
items = [{{ name = "{MARKUP}", mass = 6000, position = [0, 0, 1.75] }}]
[[conditions]]
name = "overturned"
stability.standards = ["imo-pontoon"]
items = [{{ mass = 9000, position = [0, 1.4, 3] }}]
[[conditions]]
name = "sunk"
items = [{{ mass = 40000, position = [0, 0, 1] }}]
"""
PARTS = f"Name,Mass,x,y,z\nBallast,6000,0,0,0.4\n{MARKUP},12000,0,0,1\n"
RULES = f"""
source = "{MARKUP}"
notes = ["{MARKUP}"]
rules = [{{ clause = "{MARKUP}", quantity = "gm", limit = 0.5 }}]
"""


class Page(HTMLParser):
    """The tags, the text, and the rows of the tables in each section."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.rows, self._section, self._in = [], "", {"": []}, "", ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self._in = self._in if tag == "code" else tag
        if tag == "section":
            self._section = dict(attributes)["id"]
        if tag == "tr":
            self.rows.setdefault(self._section, []).append([])
        if tag in ("td", "th"):
            self.rows[self._section][-1].append("")

    def handle_endtag(self, tag):
        self._in = ""

    def handle_data(self, data):
        self.text += "" if self._in == "style" else data
        if self._in in ("td", "th"):
            self.rows[self._section][-1][-1] += data

    def row(self, section, cell):
        return next(row for row in self.rows[section] if cell in row)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """By a process of its own, which also tells what it has loaded."""
    folder = tmp_path_factory.mktemp("calculation")
    for name, text in {"case.toml": CASE, "parts.csv": PARTS, "site.toml": RULES}.items():
        (folder / name).write_text(text, encoding="utf-8")
    script = (
        "import atexit, sys; from hydro.cli.app import main\n"
        "atexit.register(lambda: print([name for name in sys.modules if name.startswith('hydro.bem')]))\n"
        "main(sys.argv[1:])"
    )
    arguments = ["stability", folder / "case.toml", "--report", folder / "out.html"]
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return folder, Page(folder / "out.html"), done


@pytest.mark.slow
def test_it_has_its_head_and_needs_neither_a_solve_nor_the_papers(written):
    folder, page, done = written
    assert page.row("", "Revision") == ["Document", "", "Revision", "2", "Date", "2026-03-02"]
    assert page.row("", "Checked by") == ["Checked by", MARKUP, "", ""]
    assert hydro.__version__ in page.row("", "Program")[1]
    assert "paper" not in page.text.lower() and folder.name not in page.text
    assert done.stdout.rstrip().endswith("[]")


def test_the_checksums_are_those_of_the_files(written):
    folder, page, _ = written
    for name in ("case.toml", "parts.csv", "site.toml"):
        assert page.row("inputs", name)[1] == hashlib.sha256((folder / name).read_bytes()).hexdigest()
    column = [row[1] for row in page.rows["inputs"] if row[0].endswith((".toml", ".csv"))]
    whole = hashlib.sha256("".join(f"{digest}\n" for digest in column).encode()).hexdigest()
    assert len(column) == 5 and page.row("", "Input checksum")[1] == whole


def test_users_text_stays_text(written):
    _, page, _ = written
    assert not {"b", "script"} & set(page.tags) and page.tags.count("style") == 1
    assert page.row("inputs", MARKUP)[:2] == ["2", MARKUP] and page.row("summary", MARKUP)
    assert page.row("condition-1", f"site {MARKUP}")


@pytest.mark.parametrize(("section", "height"), [("condition-1", 0.8), ("condition-2", 1.25)])
def test_each_condition_has_its_position_and_its_wall_sided_lever(written, section, height):
    _, page, _ = written
    gm = 0.25 + 1.5 - height
    assert page.row(section, "Mass (kg)") == [
        "Mass (kg)",
        "18000",
        "Draft, mean and deepest (m)",
        "0.500, 0.500",
    ]
    levers = [
        (gm + 0.75 * math.tan(heel) ** 2) * math.sin(heel) for heel in map(math.radians, (0, 5, 10, 15))
    ]
    assert [float(cell) for cell in page.row(section, "+y side down")[1:5]] == approx(levers, abs=5e-4)
    assert page.row(section, f"site {MARKUP}")[2:5] == ["≥ 0.500 m", f"{gm:.3f} m", "passed"]


def test_a_failure_shows_with_its_clause_and_its_notes(written):
    _, page, done = written
    clause, _, limit, value, result, _, notes = page.row("condition-2", "Area to the largest lever")
    assert (clause, limit, result, notes) == ("imo-pontoon B 2.2", "≥ 0.0800 m·rad", "FAILED", "1–2")
    assert float(value.split()[0]) < 0.08 and "This hull is 12 m long." in page.text
    assert "It is not checked, as it applies in no condition." in page.text
    assert "uk-lifting is not checked" in page.text and "uk-lifting is not checked" in done.stderr
    assert "Loads and limits: standards = [imo-pontoon]." in page.text
    assert "FAILED. 3 of the 4 loading conditions fail" in page.text
    assert "capsizes without any load" in page.text and "has no floating position" in page.text


def test_a_near_miss_does_not_look_like_its_limit():
    (row,) = clause_table([at_least("Freeboard", "wind", 0.29996, 0.3, "m")], {}).rows
    assert row[2:5] == ["≥ 0.30000 m", "0.29996 m", "FAILED"]


@pytest.mark.slow
@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")
def test_it_prints_on_few_pages_and_nothing_runs_off_them(written):
    with sync_playwright() as driver:
        flags = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        browser = driver.chromium.launch(executable_path=CHROMIUM, args=flags)
        page = browser.new_page(viewport={"width": 688, "height": 1000})  # A4 between its margins
        page.goto((written[0] / "out.html").as_uri())
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth") <= 688
        assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 4
        assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) <= 7


@pytest.mark.parametrize(
    ("options", "message"),
    [(["out.pdf"], "end its name in .html"), (["out.html", "--condition", "sunk"], "leave out --condition")],
)
def test_a_report_that_cannot_be_made_is_refused(written, cli, tmp_path, options, message):
    result = cli("stability", written[0] / "case.toml", "--report", tmp_path / options[0], *options[1:])
    assert result.code == 2 and message in result.err and not list(tmp_path.iterdir())


def test_the_drawing_has_one_scale_and_every_thing_in_its_place():
    rope = {"name": "east", "length": 21, "axial_stiffness": 1e5, "mass_per_length": 0.1, "diameter": 0.01}
    pump = {"mass": 900, "position": [1, 0.5, 1.5], "shape": "box", "size": [1, 0.6, 0.8]}
    case = hydro.Case(
        hull={"type": "box", "length": 6, "width": 3, "height": 1},
        loading={"items": [{"mass": 5000, "position": [0, 0, 0.5]}, pump]},
        lines=[rope | {"point": [3, 0, 1], "anchor": [23, 0, 1]}],
        stability={"people": {"count": 1, "position": [0, 1.4, 2]}, "lift": {"mass": 99, "head": [0, 2, 3]}},
    )
    figure = station_figure(floating_body(case), case.stability)
    figure.draw_without_rendering()
    side, end, plan, lines = figure.axes
    scales = [panel.transData.get_matrix().diagonal()[:2] for panel in (side, end, plan)]
    assert all(scale == approx([scales[0][0]] * 2) for scale in scales)
    boxes = [patch.get_path().get_extents().extents for patch in plan.patches]
    assert any(box == approx([0.5, 0.2, 1.5, 0.8]) for box in boxes)
    marks = {
        line.get_marker(): line.get_xydata().tolist() for line in reversed(end.lines) if line.get_ms() > 6
    }
    assert (marks["o"], marks["v"]) == ([[1.4, 2]], [[2, 3]])
    assert [text.get_text() for text in plan.texts] == ["1", "2"] and lines.texts[0].get_text() == "east"
