// A map's proportions, zoom and tooltips.
{
  const MARGIN = 1.04;
  const fits = new WeakMap(); // by x range, which linked maps share

  function look(plot, x, y, degreesPerPixel) {
    const halfWidth = (degreesPerPixel * plot.inner_width) / 2;
    const halfHeight = (degreesPerPixel * plot.inner_height) / 2;
    plot.x_range.setv({ start: x - halfWidth, end: x + halfWidth });
    plot.y_range.setv({ start: y - halfHeight, end: y + halfHeight });
  }

  const middle = (range) => (range.start + range.end) / 2;
  const span = (range) => range.end - range.start;

  // A degree is as wide as it is tall. A change of size or grid keeps the centre and the zoom.
  planner.fitMap = (plot, afresh = false) => {
    const { inner_width, inner_height } = plot.properties;
    if (inner_width.is_unset || inner_height.is_unset) return;
    if (!(plot.tags.length && plot.inner_width > 1 && plot.inner_height > 1)) return;
    const [west, south, east, north] = plot.tags;
    const whole =
      MARGIN * Math.max((east - west) / plot.inner_width, (north - south) / plot.inner_height);
    const last = fits.get(plot.x_range);
    const moved = last && plot.tags.some((side, at) => Math.abs(side - last.bounds[at]) > 3);
    if (afresh || !last || moved) look(plot, (west + east) / 2, (south + north) / 2, whole);
    else {
      const zoom = span(plot.x_range) / last.width;
      look(plot, middle(plot.x_range), middle(plot.y_range), whole * zoom);
    }
    fits.set(plot.x_range, { width: whole * plot.inner_width, bounds: plot.tags });
  };

  planner.actions.zoom = (button) => {
    const plot = Bokeh.documents[0].get_model_by_id(button.dataset.plot);
    const factor = Number(button.dataset.factor);
    if (!factor) return planner.fitMap(plot, true);
    const degreesPerPixel = span(plot.x_range) / plot.inner_width / factor;
    look(plot, middle(plot.x_range), middle(plot.y_range), degreesPerPixel);
  };

  planner.onScale = (value, scale) => {
    const { label, unit, digits, missing, is_year } = Object.fromEntries(
      scale instanceof Map ? scale : Object.entries(scale),
    );
    if (Number.isNaN(Number(value))) return `${label}: ${missing || "–"}`;
    const amount = `${planner.number(value, digits)} ${unit}`.replace(" %", "%");
    return `${label}: ${is_year ? value : amount}`;
  };
}
