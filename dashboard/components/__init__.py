"""What every page is built from."""

from dashboard.components import controls, palette
from dashboard.components.card import Card
from dashboard.components.charts import BarChart, Bars, Line, LineChart
from dashboard.components.html import Grid, Html, Stack, heading, note, paragraph, tag
from dashboard.components.site_map import Scale, SiteMap
from dashboard.components.tables import key_figures, table

__all__ = [
    "BarChart",
    "Bars",
    "Card",
    "Grid",
    "Html",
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
]
