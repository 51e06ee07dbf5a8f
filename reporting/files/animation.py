"""The map through the years, as an animated GIF."""

import io
import math

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from model.analysis.places.layers import layer_values
from model.constants import FIRST_YEAR
from model.errors import Progress
from reporting.files import canvas, maps
from reporting.study import Study

_MOST_STEPS = 50
_FRAME_MS, _PAUSE_MS = 160, 1500


def animated_years(last: int) -> list[int]:
    """Every year from 2017 to `last`, or every few if they are many."""
    return [*range(FIRST_YEAR, last, math.ceil((last - FIRST_YEAR) / _MOST_STEPS)), last]


def animation_bytes(study: Study, progress: Progress | None = None) -> bytes:
    layer, words, main = study.layer, study.words, study.main
    header, years = study.header(pins=False), animated_years(study.last_year_drawn)
    figure = canvas.new_figure(7.2, 6, canvas.footer_of(header, words("about.map_credit")))
    figure.set_dpi(110)
    axes = figure.subplots()
    drawn = maps.draw_map(axes, main, layer, FIRST_YEAR, words(f"layer.{layer.name}"))
    maps.add_colour_bar([axes], drawn, layer, words)
    clock = axes.text(0.98, 0.92, "", size=22, weight="bold", ha="right", transform=axes.transAxes)
    canvas.keep_text_plain(figure)

    # All that does not move is drawn once.
    moving_parts = [drawn.cells, *drawn.above, clock]
    for artist in moving_parts:
        artist.set_animated(True)
    screen = FigureCanvasAgg(figure)
    screen.draw()
    background = screen.copy_from_bbox(figure.bbox)
    frames: list[Image.Image] = []
    for done, year in enumerate(years, 1):
        screen.restore_region(background)
        drawn.cells.set_array(layer_values(main.run, layer.name, year, main.usual))
        clock.set_text(str(year))
        for artist in moving_parts:
            axes.draw_artist(artist)
        picture = Image.fromarray(np.asarray(screen.buffer_rgba())).convert("RGB")
        palette = frames[0] if frames else _palette(picture, layer.palette(maps.COLOUR_COUNT))
        frames.append(picture.quantize(palette=palette, dither=Image.Dither.NONE))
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
        comment=canvas.description_of(header, {layer.name: layer.unit}),
    )
    return content.getvalue()


def _palette(picture: Image.Image, scale: list[str]) -> Image.Image:
    """One palette for all frames, so that nothing flickers: the scale, and the rest of the map."""
    rest = picture.quantize(256 - len(scale), Image.Quantize.FASTOCTREE).getpalette() or []
    palette = Image.new("P", (1, 1))
    palette.putpalette([*bytes.fromhex("".join(scale).replace("#", "")), *rest][:768])
    return palette
