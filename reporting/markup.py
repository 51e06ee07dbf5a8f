"""HTML in which text stays text: for the page, a notebook and the brief."""

from collections.abc import Collection, Iterable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from markupsafe import Markup, escape

_EMPTY_ELEMENTS = {"input", "br", "hr"}
_WIDTHS = dict.fromkeys("fiíjlrtI.,:;()/' ", 0.55) | dict.fromkeys("mwMW%+−", 1.4)  # in digits


def tag(element: str, /, *content: Any, **attributes: Any) -> Markup:
    """An element. Text is escaped, Markup is kept, lists are joined, None and False are left out.

    In an attribute's name an underscore is a hyphen, or dropped at the end: `class_`, `data_x`.
    """
    written = "".join(
        f" {name.rstrip('_').replace('_', '-')}" + ("" if value is True else f'="{escape(value)}"')
        for name, value in attributes.items()
        if value is not None and value is not False
    )
    if element in _EMPTY_ELEMENTS:
        return Markup(f"<{element}{written}>")
    return Markup(f"<{element}{written}>{_escaped(content)}</{element}>")


def joined(content: Any) -> Markup:
    return Markup(_escaped(content))


def _escaped(content: Any) -> str:
    if content is None or content is False:
        return ""
    if isinstance(content, Markup):
        return content
    if isinstance(content, str) or not isinstance(content, Iterable):
        return escape(content)
    return "".join(map(_escaped, content))


def table(
    caption: str,
    header: Sequence[Any],
    rows: Iterable[Sequence[Any]],
    *,
    total: bool = False,
    text_columns: Collection[int] = (),
) -> Markup:
    """Each row's first cell is its heading, and `total` sets off the last row.

    Cells are escaped, and aligned as numbers outside `text_columns`. The caption is for screen
    readers. Where the columns do not fit, the page shows each row as a block of labelled cells.
    """
    rows = [list(row) for row in rows]
    names = [_plain(each) for each in header]

    def cell(element: str, column: int, content: Any, scope: str | None) -> Markup:
        is_text = column == 0 or column in text_columns
        name = names[column] if scope is None and column < len(names) else None
        return tag(
            element, content, scope=scope, class_="text" if is_text else None, data_column=name
        )

    head = (
        cell("th", column, text, "col") if text else tag("td") for column, text in enumerate(header)
    )
    body = (
        tag(
            "tr",
            cell("th", 0, first, "row"),
            (cell("td", column, content, None) for column, content in enumerate(rest, 1)),
        )
        for first, *rest in rows
    )
    whole = tag(
        "table",
        tag("caption", caption, class_="unseen"),
        tag("thead", tag("tr", head)),
        tag("tbody", body),
        class_="reflows with-total" if total else "reflows",
    )
    digits = sum(
        _digits_wide(name, cells, column == 0 or column in text_columns)
        for column, (name, *cells) in enumerate(zip_longest(names, *rows, fillvalue=""))
    )
    needs = f"--digits:{digits:.1f};--gaps:{len(names) - 1}"
    return tag(
        "div", whole, class_="scroller", style=needs, tabindex=0, role="group", aria_label=caption
    )


def _digits_wide(heading: str, cells: Sequence[Any], wraps: bool) -> float:
    """About how many digits would fill a column at its narrowest. Headings are in small type."""
    texts = [_plain(cell) for cell in cells]
    widths = [0.9 * _width(word) for word in heading.split()]
    if not wraps:
        return max([*widths, *(1.05 * _width(text) for text in texts)], default=0)
    widths += [min(len(text) / 4, 18) for text in texts]  # or it would stand one word to a line
    return max([*widths, *map(_width, " ".join(texts).split())], default=0)


def _width(text: str) -> float:
    return sum(_WIDTHS.get(letter, 1) for letter in text)


def _plain(content: Any) -> str:
    return content if type(content) is str else joined(content).striptags()


def bubble(label: str, explanation: str) -> Markup:
    """A "?" that opens an explanation."""
    mark = tag("summary", "?", aria_label=label, title=label, class_="icon")
    return tag("details", mark, tag("p", explanation), class_="about")


class KeyFigure(NamedTuple):
    """`tone` is "good" or "bad" where the number is news of that kind. `about` opens from a "?"."""

    label: str
    number: str
    unit: str
    remark: str
    tone: str = ""
    about: str = ""


def key_figures(figures: Iterable[Sequence[str]]) -> Markup:
    """Large numbers side by side, each given as a KeyFigure or as its fields."""
    items = (
        tag(
            "div",
            tag("dt", tag("span", each.label), bool(each.about) and bubble(each.label, each.about)),
            tag("dd", tag("strong", each.number, class_=each.tone or None), " ", each.unit),
            tag("dd", each.remark, class_="remark"),
        )
        for each in (KeyFigure(*fields) for fields in figures)
    )
    return tag("dl", items, class_="figures")
