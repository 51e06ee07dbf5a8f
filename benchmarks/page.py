"""The dashboard in Chromium, on plain `panel serve` with an empty cache.

Times are taken in the browser, and end with the first frame after the answer has been drawn.
"""

import random
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Page

from benchmarks.browsing import chromium, panel_server
from benchmarks.figures import Figure
from model.paths import CACHE_VARIABLE

_SEED = 3
_PLAY_SECONDS = 5
_SLIDERS = {"transfer": (0, 50), "carbon_price": (0, 30), "cattle_price": (20, 80)}

_HELPERS = """
const frame = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
const map = () => Bokeh.documents[0].get_model_by_name("explore.map");
window.painted = async () => {
    while (!(window.planner?.isSettled?.() && map())) await pause(4);
    await frame();
    return performance.now();
};
window.slide = async (name, value) => {
    const track = planner.find(`[type=range][name=${name}]`).element;
    const began = performance.now();
    track.value = value;
    track.dispatchEvent(new Event("change", {bubbles: true}));
    return (await painted()) - began;
};
window.play = async (seconds) => {
    const button = planner.find(".play").element;
    const began = performance.now();
    let [frames, last] = [0, map().data.value];
    button.click();
    while (performance.now() - began < 1000 * seconds) {
        await frame();
        if (map().data.value !== last) [frames, last] = [frames + 1, map().data.value];
    }
    button.click();
    return (1000 * frames) / (performance.now() - began);
};
window.firstScreen = painted();
"""


def measure(quick: bool = False) -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        cache = Path(folder, "cache")
        server = panel_server(Path(folder, "log.txt"), **{CACHE_VARIABLE: str(cache)})
        with server as address, chromium() as browser:
            page, received = _visit(browser, address)  # waits for the warm-up, and is not counted
            page.evaluate("slide('xi', 4).then(() => slide('xi', 0))")
            page.context.close()
            plain, linked = (
                statistics.median(_first_screen(browser, each) for each in addresses)
                for addresses in _addresses(address, 2 if quick else 7)
            )
            page, received = _visit(browser, address)
            times, sizes = _slide_about(page, received, 6 if quick else 45)

            page.evaluate("slide('transfer', 0).then(() => slide('carbon_price', 5))")
            page.evaluate("slide('cattle_price', 45).then(() => slide('year', 2017))")
            before = set(cache.iterdir())
            rate = page.evaluate(f"play({_PLAY_SECONDS})")
            solves = len(set(cache.iterdir()) - before)
    return [
        Figure("slider to repainted page, median", statistics.median(times), "ms", at_most=250),
        Figure("slider to repainted page, slowest", max(times), "ms"),
        Figure("sent for one slider step, most", max(sizes) / 1000, "KB", at_most=100),
        Figure("year player, maps painted", rate, "a second", at_least=10),
        Figure("year player, solves", solves, "", at_most=0),
        Figure("a new visitor's first screen, median", plain / 1000, "s", at_most=2),
        Figure("the same from a link to an unsolved scenario", linked / 1000, "s", at_most=2),
    ]


def _addresses(address: str, count: int) -> tuple[list[str], list[str]]:
    return [address] * count, [
        f"{address}?today=true&transfer={11.25 + step}" for step in range(count)
    ]


def _visit(browser: Browser, address: str) -> tuple[Page, list[int]]:
    """With an empty browser cache. The list collects the size of each frame received."""
    page = browser.new_context(viewport={"width": 1440, "height": 900}).new_page()
    received: list[int] = []
    page.on("websocket", lambda ws: ws.on("framereceived", lambda data: received.append(len(data))))
    page.add_init_script(_HELPERS)
    page.wait_for_timeout(1500)  # a visitor's browser has already started
    page.goto(address, timeout=300_000)
    page.evaluate("firstScreen")
    return page, received


def _first_screen(browser: Browser, address: str) -> float:
    page, _ = _visit(browser, address)
    milliseconds = page.evaluate("firstScreen")
    page.context.close()
    return milliseconds


def _slide_about(page: Page, received: list[int], count: int) -> tuple[list[float], list[int]]:
    """Jumps to seeded places on each slider in turn, so that no scenario comes twice."""
    draw = random.Random(_SEED)
    times, sizes = [], []
    for step in range(count):
        name = list(_SLIDERS)[step % len(_SLIDERS)]
        received.clear()
        times.append(page.evaluate(f"slide('{name}', {draw.uniform(*_SLIDERS[name])})"))
        page.wait_for_timeout(200)
        sizes.append(sum(received))
    return times, sizes
