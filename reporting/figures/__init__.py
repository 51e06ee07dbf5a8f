"""The kinds of figure. Each is a set of HoloViews or GeoViews elements, made when it is drawn.

Defining a figure imports no plotting library, so commands can share modules with them.
"""

from reporting.figures import palette
from reporting.figures.charts import BarChart, Bars, Chart, Line, Shade
from reporting.figures.figure import Figure
from reporting.figures.maps import Map
from reporting.figures.marks import Scale

__all__ = ["BarChart", "Bars", "Chart", "Figure", "Line", "Map", "Scale", "Shade", "palette"]
