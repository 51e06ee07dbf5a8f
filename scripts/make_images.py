"""Remake docs/images from the running dashboard: `make images`.

Needs the dev extra and Chromium.
"""

import io
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw

from benchmarks.browsing import chromium, panel_server
from tests.browser.harness import App

FOLDER = Path(__file__).parents[1] / "docs" / "images"
TRANSFERS = (0, 1, 2, 3, 4, 5, 6, 8, 10, 12.5, 15, 20)
WIDTH = 960
FRAME_MS, PAUSE_MS = 350, 1600
THUMB = 16  # px
POINTER = ((0, 0), (0, 24), (6, 19), (10, 28), (14, 26), (10, 17), (18, 17))


def screen(app: App) -> Image.Image:
    return Image.open(io.BytesIO(app.page.screenshot())).convert("RGB")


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
        screen(app).save(FOLDER / "explore.png", optimize=True)
        save_animation(dragged(app), FOLDER / "slider.gif")


if __name__ == "__main__":
    main()
