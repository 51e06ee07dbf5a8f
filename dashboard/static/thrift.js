// Spares BokehJS work that this page has no use for. Without it the page is the same, but slower.
{
  const awaitingLayout = new Set();
  let isDone = false;

  function layOut() {
    const views = [...awaitingLayout].filter((view) => view.el.isConnected);
    awaitingLayout.clear();
    for (const view of views) view.update_layout();
    for (const view of views) view.compute_layout();
  }

  planner.spareWork = (anyView) => {
    if (isDone) return;
    isDone = true;
    // Bokeh asks the style sheets about the look of each stroke, and ours never say.
    Bokeh.require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => "";

    // It also lays a figure out several times for each component around it. Once a frame will do.
    const component = Object.getPrototypeOf(anyView);
    Object.defineProperty(component, "layoutable_views", {
      get() {
        const isOwn = (part) => part.el.isConnected && part.model.type !== this.model.type;
        return this.child_views.filter(isOwn);
      },
    });
    component.invalidate_layout = function () {
      if (!awaitingLayout.size) requestAnimationFrame(layOut);
      awaitingLayout.add(this);
    };
  };

  planner.isLaidOut = () => !awaitingLayout.size;
}
