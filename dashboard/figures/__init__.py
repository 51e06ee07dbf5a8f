"""Figures on the page."""

from dashboard.figures.drawing import Drawing
from dashboard.figures.map_drawing import MapDrawing, Zoom

__all__ = ["Drawing", "MapDrawing", "Zoom"]
