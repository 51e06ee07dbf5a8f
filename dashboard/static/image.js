// Saves a card as a PNG: its canvases, swatches and text, each where it stands, over a caption.
{
  const SCALE = 2;
  const LINE_HEIGHT = 14;
  const PADDING = 14;
  const LEFT_OUT = "style, .tools, .zoom, .unseen, .updating, button, input, select, [hidden]";

  function* nodesIn(node) {
    if (node.nodeType === Node.ELEMENT_NODE && node.matches(LEFT_OUT)) return;
    yield node;
    for (const child of (node.shadowRoot ?? node).childNodes) yield* nodesIn(child);
  }

  function drawText(pen, node) {
    if (!node.parentElement?.checkVisibility()) return;
    const style = getComputedStyle(node.parentElement);
    pen.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
    pen.fillStyle = style.color;
    const range = new Range();
    for (const word of node.nodeValue.matchAll(/[^\s-]+-?|-/g)) {
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      const box = range.getBoundingClientRect();
      pen.fillText(word[0], box.x, box.y + box.height / 2);
    }
  }

  function drawElement(pen, element) {
    const { x, y, width, height } = element.getBoundingClientRect();
    if (!width || !height) return;
    if (element.matches("canvas")) pen.drawImage(element, x, y, width, height);
    else if (element.matches(".ramp")) {
      const colours = getComputedStyle(element).backgroundImage.match(/rgb\(.*?\)/g);
      pen.fillStyle = pen.createLinearGradient(x, 0, x + width, 0);
      colours.forEach((each, at) => pen.fillStyle.addColorStop(at / (colours.length - 1), each));
      pen.fillRect(x, y, width, height);
    } else if (element.matches(".swatch")) {
      const style = getComputedStyle(element);
      Object.assign(pen, { strokeStyle: style.color, lineWidth: height, globalAlpha: style.opacity });
      pen.setLineDash({ dashed: [5, 3], dotted: [2, 2] }[style.borderTopStyle] ?? []);
      pen.stroke(new Path2D(`M${x} ${y + height / 2}h${width}`));
      pen.globalAlpha = 1;
    }
  }

  function wrapped(pen, text, width) {
    return text.split("\n").flatMap((paragraph) =>
      paragraph.split(" ").reduce((lines, word) => {
        const longer = `${lines.at(-1)} ${word}`;
        const fits = lines.length && pen.measureText(longer).width <= width;
        return fits ? [...lines.slice(0, -1), longer] : [...lines, word];
      }, []),
    );
  }

  planner.actions.save = (button, view) => {
    const card = button.getRootNode().host;
    const box = card.getBoundingClientRect();
    const canvas = document.createElement("canvas");
    const pen = canvas.getContext("2d");
    const font = "10px system-ui, sans-serif";
    pen.font = font;
    const { subject, smallPrint } = planner.find("[data-small-print]").element.dataset;
    const caption = `${button.dataset.subject ?? subject}\n${smallPrint}`;
    const lines = wrapped(pen, caption, box.width - 2 * PADDING);
    canvas.width = SCALE * box.width;
    canvas.height = SCALE * (box.height + LINE_HEIGHT * lines.length + PADDING);
    pen.fillStyle = "white";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.scale(SCALE, SCALE);
    Object.assign(pen, { font, fillStyle: "#55635e", textBaseline: "middle" });
    lines.forEach((line, at) => pen.fillText(line, PADDING, box.height + LINE_HEIGHT * (at + 0.5)));
    pen.translate(-box.x, -box.y);
    for (const node of nodesIn(card)) {
      if (node.nodeType === Node.TEXT_NODE) drawText(pen, node);
      else if (node.nodeType === Node.ELEMENT_NODE) drawElement(pen, node);
    }
    const title = view.content.querySelector("h2").textContent.toLowerCase();
    const name = title.normalize("NFKD").replace(/\p{M}/gu, "").match(/[a-z0-9]+/g) ?? [];
    const download = `${["amazon-planner", ...name].join("-")}.png`;
    Object.assign(document.createElement("a"), { download, href: canvas.toDataURL() }).click();
  };
}
