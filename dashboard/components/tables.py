"""Tables and key figures, as markup for an Html."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from markupsafe import Markup

from dashboard.components.html import bubble, tag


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
