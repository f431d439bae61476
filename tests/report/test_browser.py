"""The report in headless Chromium."""

import html
import json
import re
import shutil
import subprocess

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
WIDTHS = (1280, 360)

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")

# The report allows no script, so a page around it does the measuring, in one frame for each width.
MEASURE = """
<body onload="result.textContent = JSON.stringify([...document.querySelectorAll('iframe')].map(measure))">
<pre id=result></pre>
<script>
function measure(frame) {
  const page = frame.contentDocument, all = query => [...page.querySelectorAll(query)];
  const top = query => page.querySelector(query).getBoundingClientRect().top;
  return {
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    scrolling: all('.scroll').filter(box => box.scrollWidth > box.clientWidth).length,
    images: all('img').map(image => image.naturalWidth && image.clientWidth),
    title: page.title,
    heading: page.querySelector('h1').textContent,
    cells: all('td').map(cell => cell.textContent),
    injected: all('script, h1 *, td *').length,
    order: ['.verdict', '.findings', 'table', 'img'].map(top),
    broken: all('a').filter(link => !page.querySelector(link.getAttribute('href'))).length,
    loaded: frame.contentWindow.performance.getEntriesByType('resource').length,
  };
}
</script>
"""


def chromium(folder, *arguments):
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command = [CHROMIUM, "--headless", "--no-sandbox", f"--user-data-dir={folder / 'profile'}", *offline]
    return subprocess.run(
        [*command, *arguments], capture_output=True, check=True, timeout=300
    ).stdout.decode()


@pytest.fixture(scope="module")
def measured(results, tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    shutil.copy(results / "report.html", folder)  # alone, without the files that were beside it
    frames = "".join(f"<iframe src=report.html width={width} height=700></iframe>" for width in WIDTHS)
    (folder / "measure.html").write_text(MEASURE + frames)
    page = chromium(
        folder, "--allow-file-access-from-files", "--dump-dom", (folder / "measure.html").as_uri()
    )
    found = json.loads(html.unescape(re.search(r'<pre id="result">(.*?)</pre>', page, re.DOTALL)[1]))
    return dict(zip(WIDTHS, found, strict=True))


@pytest.mark.parametrize("width", WIDTHS)
def test_the_page_fits_and_opens_with_its_findings(measured, width):
    page = measured[width]
    assert page["overflow"] == 0
    assert page["order"] == sorted(page["order"]) and page["order"][0] < 300
    assert len(page["images"]) >= 10 and min(page["images"]) >= 540
    assert page["broken"] == page["loaded"] == 0


def test_nothing_scrolls_sideways_on_a_desktop(measured):
    assert measured[1280]["scrolling"] == 0


def test_users_text_stays_text(measured, hostile_text):
    page, (name, part) = measured[1280], hostile_text
    assert page["title"] == page["heading"] == name and part in page["cells"]
    assert page["injected"] == 0


def test_it_prints(results, tmp_path):
    chromium(tmp_path, f"--print-to-pdf={tmp_path / 'report.pdf'}", (results / "report.html").as_uri())
    printed = (tmp_path / "report.pdf").read_bytes()
    assert 6 <= len(re.findall(rb"/Type\s*/Page\b", printed)) <= 20
    assert len(printed) > 200_000  # the text alone is a quarter of that, so the figures are there
