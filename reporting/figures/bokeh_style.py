"""How Bokeh draws the elements: on the page, and in a notebook."""

from functools import partial
from typing import Any

from bokeh.models import (
    BasicTicker,
    CustomJSHover,
    CustomJSTickFormatter,
    FixedTicker,
    HoverTool,
    LogScale,
    NoOverlap,
)

from reporting.figures import palette
from reporting.figures.marks import LOG_TICKS, STROKES, Axis, Frame, Mark, Scale
from reporting.words import LANGUAGES, Words

FONT = "system-ui, sans-serif"
_WITH_TOOLTIP = (*STROKES, "dots", "rings", "block", "boxes", "shapes")

_NUMBER = """
const formats = (globalThis.plannerFormats ??= {})  // each is slow to make
const number = (value, least, most) => (formats[[locale, least, most]] ??= new Intl.NumberFormat(
    locale, {minimumFractionDigits: least, maximumFractionDigits: most})
).format(value).replace("-", "−")
"""
_TICK = """
if (names) return names[tick] ?? ""
if (is_years) return tick % 1 ? "" : String(tick)
return number(tick + 0, 0, 8) + suffix
"""
_READING = """
const read = source ? source.data.value[value] : value
if (source && Number.isNaN(read)) return label + (missing || "–")
return label + (is_years ? String(Math.round(read)) : number(read, digits, digits) + suffix)
"""
_ANCHORS = {
    "text_above": {"text_baseline": "bottom"},
    "place_above": {"text_baseline": "bottom"},
    "text_left": {"text_align": "right"},
    "text_right": {"text_align": "left"},
}


def mark_options(mark: Mark, frame: Frame) -> dict[str, Any]:
    shape, colour, size = mark.look
    options: dict[str, Any]
    match shape:
        case "solid" | "dashed" | "dotted":
            options = {"color": colour, "line_width": size, "line_dash": shape}
        case "dots" | "towns":
            options = {"color": colour, "line_color": None, "size": size}
        case "rings":
            options = {"fill_color": "white", "line_color": colour, "line_width": 2, "size": size}
        case "area" | "level" | "period" | "block":
            alpha = {"area": 0.2, "block": 1}.get(shape, 0.14)
            options = {"fill_color": colour, "fill_alpha": alpha, "line_color": None}
        case "marker":
            options = {"line_color": colour, "line_alpha": 0.45, "line_width": size}
        case "border":
            options = {"line_color": colour, "line_width": size}
        case "land":
            options = {"fill_color": colour, "line_color": palette.COAST, "line_width": size}
        case "boxes" | "shapes":
            assert frame.scale is not None
            options = _scale_options(frame.scale, frame.words)
        case _:
            text = {"text_font_size": f"{size}px", "text_color": colour}
            options = text | _ANCHORS.get(shape, {})
    return options | {"hooks": [partial(_finish_mark, mark)]}


def frame_options(frame: Frame) -> dict[str, Any]:
    options = {
        "title": frame.title_option,
        "xlabel": frame.x.label,
        "ylabel": frame.y.label,
        "xlim": frame.x.limits,
        "ylim": frame.y.limits,
        "invert_yaxis": frame.y.names is not None,
        "logx": frame.x.is_log,
        "shared_axes": False,
        "show_frame": False,
        "toolbar": "above",
        "hooks": [partial(_finish_frame, frame)],
    }
    if frame.scale is None:
        return options | {"width": 760, "height": 360, "legend_position": "right"}
    on_map = {"xaxis": None, "yaxis": None, "bgcolor": palette.SEA}
    return options | on_map | {"frame_width": 620, "data_aspect": 1}


def number_axes(figure: Any, frame: Frame) -> None:
    """Ticks in the frame's language. Those that would overprint are left out."""
    for drawn, axis in ((figure.xaxis, frame.x), (figure.yaxis, frame.y)):
        known = _tick_values(axis, frame.words)
        drawn.formatter = CustomJSTickFormatter(args=known, code=_NUMBER + _TICK)
    figure.xaxis.major_label_policy = NoOverlap(min_distance=8)
    if frame.x.is_log:
        figure.x_scale, figure.xaxis.ticker = LogScale(), FixedTicker(ticks=LOG_TICKS)
    names = frame.y.names
    if names is not None:
        figure.yaxis.ticker = FixedTicker(ticks=list(range(len(names))))
        figure.xaxis.ticker = BasicTicker(desired_num_ticks=4)
    else:
        figure.yaxis.major_label_policy = NoOverlap(min_distance=2)
    figure.xgrid.visible, figure.ygrid.visible = names is not None, names is None


def with_tooltip(renderers: list[Any]) -> list[Any]:
    return [renderer for renderer in renderers if renderer.tags[0] in _WITH_TOOLTIP]


def tooltip(frame: Frame, renderers: list[Any]) -> dict[str, Any]:
    """A HoverTool's properties. A renderer's name is its mark's label."""
    words, scale = frame.words, frame.scale
    if scale is not None:
        unit = scale.unit if scale.unit.startswith("%") else f" {scale.unit}"
        axis = Axis(label=f"{scale.label}: ", suffix=unit, is_years=scale.is_year)
        text = f"<b>$index{{0}}</b><br>@place<br>{words('map.site')} @id{{0}}"
        # By its row, because Bokeh writes a NaN itself and asks no formatter.
        known = {"missing": scale.missing, "source": renderers[0].data_source}
        formats = {"$index": _reading(axis, scale.digits, words, **known)}
    elif frame.y.names is not None:
        text = "@category<br>$name <b>@value{0}</b>"
        formats = {"@value": _reading(Axis(), frame.digits, words)}
    else:
        text = "$name<br>$snap_x{0}: <b>$snap_y{0}</b>"
        formats = {
            "$snap_x": _reading(frame.x._replace(label=""), 2, words),
            "$snap_y": _reading(frame.y._replace(label=""), frame.digits, words),
        }
    follows = "snap_to_data" if scale is None else "follow_mouse"
    policies = {"line_policy": "nearest", "point_policy": follows}
    return {"tooltips": text, "formatters": formats} | policies


def _tick_values(axis: Axis, words: Words) -> dict[str, Any]:
    names = None if axis.names is None else list(axis.names)
    locale = LANGUAGES[words.language]
    return {"locale": locale, "names": names, "is_years": axis.is_years, "suffix": axis.suffix}


def _reading(axis: Axis, digits: int, words: Words, **more: Any) -> CustomJSHover:
    known = (
        _tick_values(axis, words) | {"label": axis.label, "digits": digits, "source": None} | more
    )
    return CustomJSHover(args=known, code=_NUMBER + _READING)


def _scale_options(scale: Scale, words: Words) -> dict[str, Any]:
    ticks = dict(scale.ticks(words))
    return {
        "color": "value",
        "cmap": palette.blended(scale.colours),
        "clim": (scale.low, scale.high),
        "clipping_colors": {"NaN": palette.NO_VALUE},
        "line_color": None,
        "colorbar": True,
        "clabel": scale.heading,
        "colorbar_position": "bottom",
        "colorbar_opts": {
            "height": 10,
            "ticker": FixedTicker(ticks=list(ticks)),
            "major_label_overrides": ticks,
        },
    }


def _finish_mark(mark: Mark, plot: Any, _: Any) -> None:
    renderer, shape = plot.handles["glyph_renderer"], mark.look.shape
    renderer.update(name=mark.label or " ", tags=[shape])
    renderer.update(selection_glyph=None, nonselection_glyph=None, hover_glyph=None)
    # HoloViews sends only the columns that it draws.
    for column in mark.values.keys() & {"value", "category", "id", "place"}:
        renderer.data_source.data[column] = mark.values[column]
    if "color" in renderer.data_source.data:  # a copy of the values
        mapper = plot.handles["color_color_mapper"]
        renderer.update(muted_glyph=None)
        renderer.glyph.fill_color = {"field": "value", "transform": mapper}
        renderer.glyph.hatch_color = None
        del renderer.data_source.data["color"]
    if "text" in mark.values:
        renderer.glyph.text_font = {"value": FONT}
    if shape.endswith("_above"):
        renderer.glyph.y_offset = -4
    elif shape.startswith("text"):
        renderer.glyph.x_offset = 3 if shape == "text_right" else -3
    if shape.startswith("place"):
        renderer.glyph.background_fill_color = "#ffffffb8"  # legible on the darkest cells


def _finish_frame(frame: Frame, plot: Any, _: Any) -> None:
    figure = plot.state
    read = with_tooltip(figure.renderers)
    if read:
        figure.add_tools(HoverTool(**tooltip(frame, read), renderers=read))
    if frame.scale is None:
        lettering = {"font": FONT, "font_size": "11px", "color": palette.MUTED}
        for axis in figure.axis:
            axis.update(
                **{f"major_label_text_{name}": value for name, value in lettering.items()},
                **{f"axis_label_text_{name}": value for name, value in lettering.items()},
                axis_label_text_font_style="normal",
                axis_line_color=None,
                major_tick_line_color=None,
                minor_tick_line_color=None,
                major_tick_out=2,
            )
        figure.grid.grid_line_color = palette.GRID
        number_axes(figure, frame)
