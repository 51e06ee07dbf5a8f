"""How Matplotlib draws the elements: in files, and in a notebook."""

from functools import partial
from typing import Any

from matplotlib.colors import ListedColormap
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator
from matplotlib.transforms import offset_copy

from reporting.figures import palette
from reporting.figures.marks import LOG_TICKS, Axis, Frame, Mark
from reporting.words import Words

POINTS = 0.75  # in a pixel
_NO_AXES = {"xaxis": None, "yaxis": None}
_ANCHORS = {
    "text_above": {"verticalalignment": "bottom"},
    "place_above": {"verticalalignment": "bottom"},
    "text_left": {"horizontalalignment": "right"},
    "text_right": {"horizontalalignment": "left"},
}
_NUDGES = {"text_above": (0, 4), "place_above": (0, 2), "text_left": (-2, 0), "text_right": (2, 0)}


def mark_options(mark: Mark, frame: Frame) -> dict[str, Any]:
    shape, colour, size = mark.look.shape, mark.look.colour, POINTS * mark.look.size
    match shape:
        case "solid" | "dashed" | "dotted":
            return {"color": colour, "linewidth": size, "linestyle": shape}
        case "dots" | "towns":
            return {"color": colour, "linewidth": 0, "s": size**2}
        case "rings":
            return {"facecolors": "white", "edgecolors": colour, "linewidth": 1.5, "s": size**2}
        case "block":
            return {"color": colour, "linewidth": 0}
        # Both names of the fill are given: HoloViews has a default for one in each backend.
        case "area":
            return {"color": colour, "facecolor": colour, "alpha": 0.2, "linewidth": 0}
        case "level" | "period":
            return {"color": colour, "facecolor": None, "alpha": 0.14, "linewidth": 0}
        case "marker":
            return {"color": colour, "alpha": 0.45, "linewidth": size}
        case "border":
            return {"color": colour, "linewidth": size}
        case "land":
            fill = {"color": colour, "facecolor": colour}
            return fill | {"edgecolor": palette.COAST, "linewidth": size, **_NO_AXES}
        case "boxes" | "shapes":
            assert frame.scale is not None
            return {
                # Polygons take their first value by themselves, and only so in each of their parts.
                **({"color": "value"} if shape == "boxes" else {}),
                "cmap": ListedColormap(palette.blended(frame.scale.colours)),
                "clim": (frame.scale.low, frame.scale.high),
                "clipping_colors": {"NaN": palette.NO_VALUE},
                "linewidth": 0.2,
                "hooks": [partial(_finish_cells, frame)],
            }
    text = {"size": size, "color": colour, "hooks": [partial(_finish_text, shape)]}
    return text | _ANCHORS.get(shape, {})


def frame_options(frame: Frame) -> dict[str, Any]:
    options = {
        "xlabel": frame.x.label,
        "ylabel": frame.y.label,
        "xlim": frame.x.limits,
        "ylim": frame.y.limits,
        "invert_yaxis": frame.y.names is not None,
        "logx": frame.x.is_log,
        "title": frame.title_option,
        "fig_inches": 7,
        "hooks": [partial(_finish_frame, frame)],
    }
    if frame.scale is None:
        return options | {"aspect": 1.7, "legend_position": "right"}
    return options | {"data_aspect": 1, "bgcolor": palette.SEA, **_NO_AXES}


def _finish_cells(frame: Frame, plot: Any, _: Any) -> None:
    cells, axes, scale = plot.handles["artist"], plot.handles["axis"], frame.scale
    assert scale is not None
    if cells.colorbar is not None:  # a notebook calls each hook twice
        return
    cells.set(edgecolor="face", gid="sites")  # leaves no seam between neighbours
    bar = axes.figure.colorbar(cells, axes.inset_axes((0.2, -0.05, 0.6, 0.025)), location="bottom")
    ticks, labels = zip(*scale.ticks(frame.words), strict=True)
    bar.set_ticks(ticks, labels=labels)
    missing = scale.missing and "; " + frame.words("map.grey", meaning=scale.missing.lower())
    bar.set_label(scale.heading + missing, size=8.5, color=palette.MUTED, parse_math=False)
    bar.ax.tick_params(labelsize=8, length=2, colors=palette.MUTED)
    bar.ax.spines[:].set_visible(False)


def _finish_text(shape: str, plot: Any, _: Any) -> None:
    axes = plot.handles["axis"]
    moved = offset_copy(axes.transData, axes.figure, *_NUDGES.get(shape, (0, 0)), units="points")
    for text in plot.handles["artist"]:
        text.set(transform=moved, in_layout=False, clip_on=shape.startswith("place"))
        if shape.startswith("place"):  # legible on the darkest cells
            text.set_path_effects([withStroke(linewidth=1.6, foreground="white")])


def _finish_frame(frame: Frame, plot: Any, _: Any) -> None:
    axes = plot.handles["axis"]
    axes.set_title(axes.get_title(), loc="left", size=10, weight="bold", color=palette.INK)
    axes.set_title("")
    axes.spines[:].set_visible(False)
    if frame.scale is None:
        axes.tick_params(length=0, labelsize=8.5, colors=palette.MUTED)
        for drawn, axis in ((axes.xaxis, frame.x), (axes.yaxis, frame.y)):
            drawn.set_zorder(-1)  # the grid lies under the marks
            drawn.label.set(size=8.5, color=palette.MUTED)
            drawn.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=axis.is_years))
            drawn.set_major_formatter(FuncFormatter(partial(_tick, axis, frame.words)))
        if frame.x.is_log:
            axes.xaxis.set_major_locator(FixedLocator(LOG_TICKS))
            axes.minorticks_off()
        if frame.y.names is not None:
            axes.set_yticks(range(len(frame.y.names)), frame.y.names, parse_math=False)
        (axes.yaxis if frame.y.names is None else axes.xaxis).grid(True, color=palette.GRID)
    for text in axes.findobj(Text):
        text.set_parse_math(False)  # or two dollar signs would enclose a formula


def _tick(axis: Axis, words: Words, value: float, _: Any) -> str:
    return f"{value:.0f}" if axis.is_years else words.short(value, 10) + axis.suffix
