// Printing: folded warnings are opened, and each figure is scaled to the paper as it stands, since
// Bokeh is given no time to draw it again.
{
  const all = (selector) =>
    [...planner.views].flatMap((view) => [...view.content.querySelectorAll(selector)]);

  addEventListener("beforeprint", () => {
    const sizes = all(".plot").map((plot) => [plot, plot.clientWidth, plot.clientHeight]);
    for (const [plot, width, height] of sizes) {
      plot.style.setProperty("--width", width);
      plot.style.setProperty("--height", height);
      plot.toggleAttribute("data-local-printing", width > 0);
    }
    for (const folded of all(".warnings details:not([open])")) {
      folded.open = folded.toggleAttribute("data-local-printing", true);
    }
  });

  addEventListener("afterprint", () => {
    for (const element of all("[data-local-printing]")) {
      element.removeAttribute("data-local-printing");
      element.removeAttribute("open");
    }
  });
}
