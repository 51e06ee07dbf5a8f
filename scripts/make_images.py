"""Remake docs/images from the running dashboard: `make images`.

Needs the dev extra and Chromium.
"""

import io
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw

from amazon_planner import Scenario, export
from benchmarks.browsing import chromium, panel_server
from tests.browser.harness import App

FOLDER = Path(__file__).parents[1] / "docs" / "images"
TRANSFERS = (0, 1, 2, 3, 4, 5, 6, 8, 10, 12.5, 15, 20)
# The steps of docs/walk.md, by their links.
WALK = {
    "explore": "page=explore",
    "break-even": "page=compare&compare.view=ask&compare.question=break-even",
    "offers": "page=compare&compare.view=offers",
    "who-gains": "layer=net_gain&panel=states",
}
WIDTH = 960
FRAME_MS, PAUSE_MS = 350, 1600
THUMB = 16  # px
POINTER = ((0, 0), (0, 24), (6, 19), (10, 28), (14, 26), (10, 17), (18, 17))


def screen(app: App) -> Image.Image:
    return Image.open(io.BytesIO(app.page.screenshot())).convert("RGB")


def save_screen(app: App, name: str) -> None:
    shown = screen(app).quantize(256, Image.Quantize.MAXCOVERAGE, 5, dither=Image.Dither.NONE)
    shown.save(FOLDER / f"{name}.png", optimize=True)


def dragged(app: App) -> list[Image.Image]:
    """A frame for each of TRANSFERS, with the mouse button held down throughout."""
    app.slide("transfer", TRANSFERS[0])
    slider = app.slider("transfer")
    track, most = slider.bounding_box(), float(slider.get_attribute("max"))
    y = track["y"] + track["height"] / 2
    frames: list[Image.Image] = []
    for transfer in TRANSFERS:
        x = track["x"] + THUMB / 2 + (track["width"] - THUMB) * transfer / most
        app.page.mouse.move(x, y)
        if not frames:
            app.page.mouse.down()
        app.settle()
        frame = screen(app)
        pointer = [(x + across, y + down) for across, down in POINTER]  # screenshots have none
        ImageDraw.Draw(frame).polygon(pointer, fill="black", outline="white")
        size = (WIDTH, WIDTH * frame.height // frame.width)
        frames.append(frame.resize(size, Image.Resampling.LANCZOS))
    app.page.mouse.up()
    return frames


def save_animation(frames: list[Image.Image], path: Path) -> None:
    """One palette for all frames, so that only what moves is stored again."""
    height = frames[0].height
    ends = Image.new("RGB", (WIDTH, 2 * height))
    ends.paste(frames[0])
    ends.paste(frames[-1], (0, height))
    palette = ends.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=5)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    durations = [PAUSE_MS, *[FRAME_MS] * (len(frames) - 2), PAUSE_MS]
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        panel_server(Path(folder) / "log.txt") as address,
        chromium() as browser,
    ):
        app = App(browser, address)
        save_animation(dragged(app), FOLDER / "slider.gif")
        for name, link in WALK.items():
            app.go(f"today=true&transfer=15&{link}")
            save_screen(app, name)
        brief = Path(folder) / "brief.html"
        export(Scenario.today(transfer=15), brief, name="US$15 a tonne")
        app.page.set_viewport_size({"width": WIDTH, "height": 900})
        app.page.set_content(brief.read_text("utf-8"))
        save_screen(app, "brief")


if __name__ == "__main__":
    main()
