"""Everything that computes. Nothing here imports Panel or Bokeh."""
