// Lists text that is clipped, broken inside a word or printed over other text, on canvases too.
{
  const SLACK = 1.5;
  const lettering = new WeakMap();
  const pen = CanvasRenderingContext2D.prototype;
  const { fillText, clearRect } = pen;

  pen.clearRect = function (...area) {
    lettering.delete(this.canvas);
    clearRect.apply(this, area);
  };
  pen.fillText = function (text, x, y) {
    const size = this.measureText(text);
    const corners = [
      { x: x - size.actualBoundingBoxLeft, y: y - size.actualBoundingBoxAscent },
      { x: x + size.actualBoundingBoxRight, y: y + size.actualBoundingBoxDescent },
    ].map((corner) => this.getTransform().transformPoint(corner));
    const [[left, right], [top, bottom]] = ["x", "y"].map((axis) =>
      corners.map((corner) => corner[axis]).sort((a, b) => a - b),
    );
    const written = lettering.get(this.canvas) ?? [];
    lettering.set(this.canvas, [...written, { text, left, right, top, bottom }]);
    fillText.call(this, text, x, y);
  };

  const parentOf = (node) => node.parentElement ?? node.getRootNode().host;
  const overlap = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > SLACK &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > SLACK;
  const sticksOut = (a, b, upright) =>
    a.left < b.left - SLACK ||
    a.right > b.right + SLACK ||
    (upright && (a.top < b.top - SLACK || a.bottom > b.bottom + SLACK));
  const pairs = (boxes) =>
    boxes.flatMap((a, at) => boxes.slice(at + 1).filter((b) => overlap(a, b)).map((b) => [a, b]));

  function isShown(element) {
    const style = getComputedStyle(element);
    if (style.display === "contents") return true;
    return element.checkVisibility() && style.clipPath === "none" && style.visibility === "visible";
  }

  function* nodesIn(node) {
    if (node.nodeType === Node.ELEMENT_NODE && !isShown(node)) return;
    yield node;
    const isFolded = node.localName === "details" && !node.open;
    const children = isFolded ? [node.firstElementChild] : (node.shadowRoot ?? node).childNodes;
    for (const child of children) yield* nodesIn(child);
  }

  function isCut(box, element) {
    for (let around = element; around && around !== document.body; around = parentOf(around)) {
      const { overflowX, overflowY, display } = getComputedStyle(around);
      const holds = overflowX !== "visible" || around.matches(".card, .figures > *, button, th, td");
      const upright = ["hidden", "clip"].includes(overflowY) || around.matches(".card");
      if (holds && display !== "contents" && sticksOut(box, around.getBoundingClientRect(), upright)) {
        return true;
      }
    }
    return sticksOut(box, { left: 0, right: document.documentElement.clientWidth });
  }

  function* textFaults(nodes) {
    const [range, boxes] = [new Range(), []];
    for (const node of nodes.filter((each) => each.nodeType === Node.TEXT_NODE && each.data.trim())) {
      const text = node.data.trim().slice(0, 50);
      range.selectNodeContents(node);
      const lines = [...range.getClientRects()].filter(({ width }) => width > 0);
      for (const { left, right, top, bottom, height } of lines) {
        // A line's box is taller than its letters.
        const box = { text, left, right, top: top + height / 5, bottom: bottom - height / 5 };
        if (isCut(box, parentOf(node))) yield `clipped: ${text}`;
        if (!node.parentElement?.closest(".zoom")) boxes.push(box);
      }
      for (const word of lines.length > 1 ? node.data.matchAll(/[\p{L}\d]+([.,]\d+)*/gu) : []) {
        range.setStart(node, word.index);
        range.setEnd(node, word.index + word[0].length);
        if (new Set([...range.getClientRects()].map(({ top }) => top)).size > 1) yield `broken: ${word[0]}`;
      }
    }
    const plots = nodes.filter((each) => each.matches?.("canvas")).map((each) => parentOf(each));
    for (const plot of new Set(plots)) {
      boxes.push({ ...plot.getBoundingClientRect().toJSON(), text: "a figure" });
    }
    for (const [a, b] of pairs(boxes)) yield `overlapping: ${a.text} | ${b.text}`;
  }

  function* canvasFaults(canvas) {
    const written = (lettering.get(canvas) ?? []).filter(({ text }) => text.trim());
    const whole = { left: 0, top: 0, right: canvas.width, bottom: canvas.height };
    for (const box of written) if (sticksOut(box, whole, true)) yield `clipped in a chart: ${box.text}`;
    for (const [a, b] of pairs(written)) yield `overlapping in a chart: ${a.text} | ${b.text}`;
  }

  function isOnMap(canvas) {
    for (let around = canvas; around; around = parentOf(around)) {
      if (around.matches(".chart")) return Boolean(around.shadowRoot.querySelector(".zoom"));
    }
  }

  window.illegible = (root) => {
    const nodes = [...nodesIn(root ?? document.body)];
    const faults = [...textFaults(nodes)];
    const matching = (selector) => nodes.filter((node) => node.matches?.(selector));
    // The edge of a map cuts through whatever lies there, names too.
    for (const canvas of matching("canvas")) if (!isOnMap(canvas)) faults.push(...canvasFaults(canvas));
    for (const box of matching("[inputmode]")) {
      if (box.scrollWidth > box.clientWidth + SLACK) faults.push(`clipped in its box: ${box.value}`);
    }
    const cards = matching(".card").map((card) => card.getBoundingClientRect());
    if (pairs(cards).length) faults.push("overlapping cards");
    return [...new Set(faults)];
  };
}
