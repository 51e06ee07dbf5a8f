"""What every page is built from."""

from dashboard.components import controls
from dashboard.components.card import Card
from dashboard.components.html import Grid, Html, Stack, heading, note, paragraph
from dashboard.components.warnings import warning_notes
from reporting.markup import KeyFigure, key_figures, table, tag

__all__ = [
    "Card",
    "Grid",
    "Html",
    "KeyFigure",
    "Stack",
    "controls",
    "heading",
    "key_figures",
    "note",
    "paragraph",
    "table",
    "tag",
    "warning_notes",
]
