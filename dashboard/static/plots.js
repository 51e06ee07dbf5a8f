// A map's proportions and zoom.
{
  const MARGIN = 1.04;
  const REPORT_MILLISECONDS = 200;
  const told = new WeakMap(); // the zoom that the server last gave each plot
  const sent = new WeakMap(); // the last that it was sent, which is not to be obeyed on its return
  const reports = new WeakMap();
  const fits = new WeakMap(); // by x range, which linked maps share

  function look(plot, x, y, degreesPerPixel) {
    const halfWidth = (degreesPerPixel * plot.inner_width) / 2;
    const halfHeight = (degreesPerPixel * plot.inner_height) / 2;
    plot.x_range.setv({ start: x - halfWidth, end: x + halfWidth });
    plot.y_range.setv({ start: y - halfHeight, end: y + halfHeight });
  }

  const middle = (range) => (range.start + range.end) / 2;
  const span = (range) => range.end - range.start;

  // A map's tags hold the sites' bounds, and then the zoom that the server knows of, if any.
  const boundsOf = (plot) => plot.tags.slice(0, 4);

  function wholeView(plot) {
    const [west, south, east, north] = plot.tags;
    const degreesPerPixel =
      MARGIN * Math.max((east - west) / plot.inner_width, (north - south) / plot.inner_height);
    return [(west + east) / 2, (south + north) / 2, degreesPerPixel];
  }

  // As Zoom.read takes it: empty for the whole map.
  function zoomOf(plot) {
    const { x, y, degreesPerPixel, width } = fits.get(plot.x_range);
    const [lon, lat] = [middle(plot.x_range), middle(plot.y_range)];
    const times = width / span(plot.x_range);
    const isWhole = Math.abs(times - 1) < 0.005 && Math.hypot(lon - x, lat - y) < degreesPerPixel;
    return isWhole ? [] : [lon.toFixed(3), lat.toFixed(3), times.toPrecision(4)].map(Number);
  }

  // A degree is as wide as it is tall. A change of size or grid keeps the centre and the zoom.
  planner.fitMap = (plot, afresh = false) => {
    const { inner_width, inner_height } = plot.properties;
    if (inner_width.is_unset || inner_height.is_unset) return;
    if (!(plot.tags.length && plot.inner_width > 1 && plot.inner_height > 1)) return;
    const [x, y, whole] = wholeView(plot);
    const last = fits.get(plot.x_range);
    const moved = last && boundsOf(plot).some((side, at) => Math.abs(side - last.bounds[at]) > 3);
    const asked = plot.tags.slice(4);
    const isNew = String(asked) !== (told.get(plot) ?? "");
    const isAsked = isNew && String(asked) !== sent.get(plot);
    if (isNew) sent.delete(plot);
    told.set(plot, String(asked));
    if (isAsked && asked.length) look(plot, asked[0], asked[1], whole / asked[2]);
    else if (afresh || isAsked || !last || moved || !zoomOf(plot).length) look(plot, x, y, whole);
    else {
      const zoom = span(plot.x_range) / last.width;
      look(plot, middle(plot.x_range), middle(plot.y_range), whole * zoom);
    }
    const width = whole * plot.inner_width;
    fits.set(plot.x_range, { x, y, degreesPerPixel: whole, width, bounds: boundsOf(plot) });
    letFingersScroll(plot);
  };

  // A swipe scrolls the page, until the visitor has zoomed in and has somewhere to pan to.
  function letFingersScroll(plot) {
    if (!matchMedia("(any-pointer: coarse)").matches) return;
    const pan = plot.toolbar.tools.find((tool) => tool.type === "PanTool");
    plot.toolbar.active_drag = zoomOf(plot)[2] > 1 ? pan : null;
  }

  planner.mapMoved = (plot) => {
    const report = () => {
      if (!told.has(plot)) return; // it has not been drawn
      letFingersScroll(plot);
      const zoom = String(zoomOf(plot));
      if (zoom === (sent.get(plot) ?? told.get(plot))) return;
      sent.set(plot, zoom);
      planner.find(`.zoom[data-plot="${plot.id}"]`).view?.send("zoom", zoom);
    };
    clearTimeout(reports.get(plot));
    reports.set(plot, setTimeout(report, REPORT_MILLISECONDS));
  };

  planner.actions.zoom = (button) => {
    const plot = Bokeh.documents[0].get_model_by_id(button.closest("[data-plot]").dataset.plot);
    const factor = Number(button.dataset.factor);
    const degreesPerPixel = span(plot.x_range) / plot.inner_width / factor;
    if (factor) look(plot, middle(plot.x_range), middle(plot.y_range), degreesPerPixel);
    else planner.fitMap(plot, true);
  };
}
