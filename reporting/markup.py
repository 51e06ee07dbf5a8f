"""HTML in which text stays text: for the page, a notebook and the brief."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from markupsafe import Markup, escape

_EMPTY_ELEMENTS = {"input", "br", "hr"}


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
    return Markup(f"<{element}{written}>{joined(content)}</{element}>")


def joined(content: Any) -> Markup:
    if content is None or content is False:
        return Markup()
    if isinstance(content, Iterable) and not isinstance(content, str):
        return Markup("".join(map(joined, content)))
    return escape(content)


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
    readers. A table too wide for its place scrolls by itself.
    """

    def cell(element: str, column: int, content: Any, scope: str | None) -> Markup:
        is_text = column == 0 or column in text_columns
        return tag(element, content, scope=scope, class_="text" if is_text else None)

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
        class_="with-total" if total else None,
    )
    return tag("div", whole, class_="scroller", tabindex=0, role="group", aria_label=caption)


def key_figures(figures: Iterable[tuple[str, str, str, str]]) -> Markup:
    """Large numbers side by side, each given as (label, number, unit, remark)."""
    items = (
        tag(
            "div",
            tag("dt", label),
            tag("dd", tag("strong", number), " ", unit, class_="amount"),
            tag("dd", remark, class_="remark"),
        )
        for label, number, unit, remark in figures
    )
    return tag("dl", items, class_="figures")
