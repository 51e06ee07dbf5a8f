"""What every page is built from."""

from dashboard.components import controls, palette
from dashboard.components.card import Card
from dashboard.components.charts import BarChart, Bars, Line, LineChart
from dashboard.components.html import Grid, Html, Stack, heading, note, paragraph
from dashboard.components.site_map import Scale, SiteMap
from dashboard.components.warnings import warning_notes
from reporting.markup import KeyFigure, key_figures, table, tag

__all__ = [
    "BarChart",
    "Bars",
    "Card",
    "Grid",
    "Html",
    "KeyFigure",
    "Line",
    "LineChart",
    "Scale",
    "SiteMap",
    "Stack",
    "controls",
    "heading",
    "key_figures",
    "note",
    "palette",
    "paragraph",
    "table",
    "tag",
    "warning_notes",
]
