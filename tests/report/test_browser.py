"""The report in headless Chromium."""

import io
import re
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 360, "height": 700}
OPEN_ALL = "document.querySelectorAll('details').forEach(fold => fold.open = true)"

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")


@pytest.fixture(scope="module")
def browser():
    # Without a graphics card, WebGL needs the software renderer.
    flags = [
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--enable-unsafe-swiftshader",
    ]
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM, args=flags)


@pytest.fixture(scope="module")
def report(results, tmp_path_factory):
    """Alone, without the files that were beside it."""
    return shutil.copy(results / "report.html", tmp_path_factory.mktemp("browser") / "report.html")


@pytest.fixture(scope="module")
def opened(browser, report):
    page, errors, requests = browser.new_page(viewport=DESKTOP, reduced_motion="reduce"), [], []
    page.set_default_timeout(120_000)
    page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report.as_uri())
    page.wait_for_selector("#view[data-ready]")
    return SimpleNamespace(page=page, errors=errors, requests=requests)


def view_of(page):
    return imread(io.BytesIO(page.locator("#scene-box").screenshot()))[..., :3]


def changed(one, other):
    return (np.abs(one - other).max(axis=-1) > 0.05).mean()


@pytest.mark.slow
def test_the_first_screen_has_the_verdict_the_drawing_the_limits_the_bars_and_the_changes(opened):
    for part in (".verdict", "#drawing img", "#limits", "#margins", "#changes"):
        box = opened.page.locator(part).bounding_box()
        assert box["height"] > 20 and box["y"] + box["height"] <= DESKTOP["height"], part
    first = opened.page.locator("#margins li").first
    bar, track = (first.locator(part).bounding_box()["width"] for part in (".bar span", ".bar"))
    assert "Metacentric height" in first.inner_text() and bar > 0.8 * track  # past the line of its limit


def test_a_bar_leads_to_its_finding_in_a_closed_fold(opened):
    opened.page.locator("#margins li.ok a[href^='#finding']").first.click()
    assert opened.page.locator("li:target").is_visible()


@pytest.mark.slow
def test_the_view_turns_and_moves_in_its_wave(opened):
    page, start = opened.page, view_of(opened.page)
    red, _, blue = start[:, : int(0.85 * start.shape[1])].T
    assert (red - blue > 0.1).any() and (blue - red > 0.25).any()
    box = page.locator("#scene-box").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 150, y + 60, steps=3)
    page.mouse.up()
    turned = view_of(page)
    assert changed(start, turned) > 0.03
    page.locator("#phase").fill("180")
    assert changed(turned, view_of(page)) > 0.03
    page.locator("#phase").fill("0")
    assert changed(turned, view_of(page)) < 0.5 * changed(turned, start)  # the camera has stayed turned
    page.click("#play")
    page.wait_for_function("() => document.getElementById('phase').valueAsNumber > 20")
    page.click("#play")


@pytest.mark.parametrize("size", [PHONE, DESKTOP], ids=["phone", "desktop"])
def test_the_whole_page_fits(opened, size):
    page = opened.page
    page.set_viewport_size(size)
    page.evaluate(OPEN_ALL)
    assert page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth") == 0
    widths = page.locator(".wide img").evaluate_all(
        "all => all.map(each => each.naturalWidth && each.clientWidth)"
    )
    assert len(widths) >= 10 and min(widths) >= 540
    scrolling = page.locator(".scroll").evaluate_all(
        "all => all.some(each => each.scrollWidth > each.clientWidth)"
    )
    assert scrolling == (size == PHONE)


def test_users_text_stays_text(opened, hostile_text):
    page, (name, part) = opened.page, hostile_text
    assert page.title() == page.locator("h1").text_content() == name
    assert part in page.locator("td").all_text_contents()
    assert page.locator("h1 *, main td *, header script, main script").count() == 0


def test_it_is_one_small_file_without_errors_or_broken_links(opened, report):
    links = opened.page.locator("a").evaluate_all("all => all.map(each => each.getAttribute('href'))")
    assert [link for link in links if opened.page.locator(link).count() != 1] == []
    assert opened.errors == []
    assert [url for url in opened.requests if not url.startswith(("data:", "blob:"))] == [report.as_uri()]
    assert report.stat().st_size < 10e6


@pytest.mark.slow
def test_without_scripts_it_shows_a_still_picture_and_prints_every_fold(browser, report):
    page = browser.new_page(java_script_enabled=False)
    page.goto(report.as_uri())
    assert page.locator("#view img").is_visible() and not page.locator("#play").is_visible()
    printed = page.pdf()
    assert 9 <= len(re.findall(rb"/Type\s*/Page\b", printed)) <= 25
    assert len(printed) > 200_000  # the text alone is a quarter of that, so the figures are there
