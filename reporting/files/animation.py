"""The map through the years, as an animated GIF."""

import io
import math

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from model.constants import FIRST_YEAR
from model.errors import Progress
from reporting.figures import palette
from reporting.files import images
from reporting.files.study import Study

_MOST_STEPS = 60
_FRAME_MS, _PAUSE_MS = 160, 1500
_YEARS_PLANNED = 50
_SIZE, _DOTS_PER_INCH = (7.2, 6.1), 110


def animated_years(last: int) -> list[int]:
    """Every year from 2017 to `last`, or every few if they are many."""
    return [*range(FIRST_YEAR, last, math.ceil((last - FIRST_YEAR) / _MOST_STEPS)), last]


def animation_bytes(study: Study, progress: Progress | None = None) -> bytes:
    """From 2017 to fifty years after the start, or to the year in view if that is later."""
    calendar, header = study.main.run.scenario.years, study.header(pins=False)
    years = animated_years(min(max(calendar[0] + _YEARS_PLANNED, study.year), calendar[-1]))
    first = study.map(FIRST_YEAR)
    frames: list[Image.Image] = []
    with images.drawn(first, header, _SIZE) as sheet:
        sheet.set_dpi(_DOTS_PER_INCH)
        axes, screen = sheet.axes[0], FigureCanvasAgg(sheet)
        cells = images.cells_of(axes)
        above = [each for each in (*axes.collections, *axes.texts) if each.zorder > cells.zorder]
        screen.draw()
        sheet.set_layout_engine("none")
        title = axes.set_title("", loc="left", size=12, weight="bold", color=palette.INK)
        moving = [cells, *above, title]
        for artist in moving:  # all that does not move is drawn once
            artist.set_animated(True)
        screen.draw()
        background = screen.copy_from_bbox(sheet.bbox)
        for done, year in enumerate(years, 1):
            shown = study.map(year)
            screen.restore_region(background)
            cells.set_array(shown.values)
            title.set_text(shown.title)
            for artist in moving:
                axes.draw_artist(artist)
            picture = Image.fromarray(np.asarray(screen.buffer_rgba())).convert("RGB")
            colours = frames[0] if frames else _palette(picture, first.scale.colours)
            frames.append(picture.quantize(palette=colours, dither=Image.Dither.NONE))
            if progress:
                progress(done, len(years))

    content = io.BytesIO()
    frames[0].save(
        content,
        "GIF",
        save_all=True,
        append_images=frames[1:],
        duration=[_PAUSE_MS, *[_FRAME_MS] * (len(frames) - 2), _PAUSE_MS],
        loop=0,
        optimize=False,
        comment=images.description(header, {study.layer.name: study.layer.unit}),
    )
    return content.getvalue()


def _palette(picture: Image.Image, stops: tuple[str, ...]) -> Image.Image:
    """One palette for all frames, so that nothing flickers: the scale, and the rest of the map."""
    scale = palette.blended(stops)
    rest = picture.quantize(256 - len(scale), Image.Quantize.FASTOCTREE).getpalette() or []
    colours = Image.new("P", (1, 1))
    colours.putpalette([*bytes.fromhex("".join(scale).replace("#", "")), *rest][:768])
    return colours
