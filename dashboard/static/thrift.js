// Spares BokehJS work that this page has no use for. Without it the page is the same, but slower.
{
  const awaitingLayout = new Set();

  function layOut() {
    const views = [...awaitingLayout].filter((view) => view.el.isConnected);
    awaitingLayout.clear();
    for (const view of views) view.update_layout();
    for (const view of views) view.compute_layout();
  }

  planner.spareWork = (view) => {
    // Bokeh asks the style sheets about the look of each stroke, and ours never say.
    Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => "";

    // It also lays a figure out several times for each component around it. Once a frame will do.
    Object.defineProperty(view, "layoutable_views", {
      configurable: true,
      get: () => view.child_views.filter((part) => part.model.type !== view.model.type),
    });
    view.invalidate_layout = () => {
      if (!awaitingLayout.size) requestAnimationFrame(layOut);
      awaitingLayout.add(view);
    };
  };

  planner.isLaidOut = () => !awaitingLayout.size;
}
