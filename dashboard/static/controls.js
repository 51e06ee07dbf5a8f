// What the controls of components/controls.py and the year player do in the browser.
{
  const FRAME_MILLISECONDS = 80;
  const MOST_FRAMES_AHEAD = 4;
  const MOST_KEY_STEPS = 600;
  const MAP_KEYS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown", "Enter"];
  const formats = new Map();

  planner.number = (value, digits) => {
    const key = `${document.documentElement.lang} ${digits}`;
    if (!formats.has(key)) {
      const options = { minimumFractionDigits: digits ?? 0, maximumFractionDigits: digits ?? 6 };
      formats.set(key, new Intl.NumberFormat(document.documentElement.lang, options));
    }
    return formats.get(key).format(value).replace(/^-(?=[0.,]*$)/, "").replace("-", "−");
  };

  planner.showSlider = (track, withReading) => {
    const filled = (track.value - track.min) / (track.max - track.min);
    track.style.setProperty("--filled", `${100 * filled}%`);
    if (!withReading) return;
    const slider = track.closest(".slider");
    const [name, box] = ["[data-reading]", "[type=text]"].map((part) => slider?.querySelector(part));
    if (track.dataset.stops) {
      if (!track.matches(":focus, :active")) return;
      const place = track.valueAsNumber;
      name.textContent = JSON.parse(track.dataset.stops)[Math.max(place > 0, Math.round(place))];
      box.value = track.dataset.readings.split(" ")[Math.round(place / track.step)];
      track.setAttribute("aria-valuetext", `${name.textContent} (${box.value})`);
    } else if (name) name.textContent = track.value;
    else if (box && track.matches(":focus, :active")) box.value = planner.number(track.valueAsNumber);
  };

  // A dragged thumb is drawn to a named stop from the steps beside it.
  function snap(track) {
    const stop = Math.round(track.value);
    const isNear = Math.abs(track.value - stop) < 1.5 * track.step;
    if (track.dataset.stops && isNear && track.matches(":active")) track.value = stop;
  }

  function valueOf(control, view) {
    if (control.dataset.many) {
      const boxes = [...view.content.querySelectorAll("[data-many]:checked")];
      return boxes.filter((box) => box.name === control.name).map((box) => box.value);
    }
    if (control.type === "checkbox") return control.checked;
    return control.type === "range" ? control.valueAsNumber : control.value;
  }

  // A slider in cents would take thousands of key presses to cross. Page keys go by named stops.
  function stepCoarsely(track, event) {
    const sign = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    const toStop = track.dataset.stops && { PageUp: Math.floor, PageDown: Math.ceil }[event.key];
    const steps = (track.max - track.min) / (track.step || 1);
    if (toStop) track.value = toStop(track.value) + (event.key === "PageUp" ? 1 : -1);
    else if (sign && steps > MOST_KEY_STEPS) track.stepUp(sign * Math.max(10, 50 * Math.round(steps / 6000)));
    else return;
    event.preventDefault();
    for (const type of ["input", "change"]) track.dispatchEvent(new Event(type, { bubbles: true }));
  }

  planner.listen = (view) => {
    // Events from a part inside are aimed at that part's host, and so match nothing here.
    const on = (type, handle) => view.content.addEventListener(type, (e) => handle(e.target, e));
    on("input", (control) => {
      if (control.type !== "range") return;
      view.held = control;
      snap(control);
      planner.showSlider(control, true);
      if ("live" in control.dataset) view.sendWhenFree(control.name, control.valueAsNumber);
    });
    on("change", (control) => {
      view.held = null;
      if (control.name) view.send(control.name, valueOf(control, view), control.dataset.number);
    });
    // A slider let go where it began fires no change.
    on("pointerup", () => setTimeout(() => (view.held = null)));
    on("click", (target) => {
      const pressed = target.closest("button, [data-action]");
      if (!pressed || !view.content.contains(pressed)) return;
      if ("opens" in pressed.dataset) planner.opener = pressed;
      if (pressed.dataset.action) planner.actions[pressed.dataset.action](pressed, view);
      else if (pressed.name) view.send(pressed.name, pressed.value);
    });
    on("keydown", (target, event) => {
      if (target.type === "range") stepCoarsely(target, event);
      if (target.matches(".plot") && MAP_KEYS.includes(event.key)) {
        event.preventDefault();
        view.send("key", event.key);
      }
    });
  };

  planner.actions.play = (button, view) => {
    const track = button.parentNode.querySelector("[type=range]");
    const stop = () => {
      clearInterval(view.beat);
      view.beat = null;
      button.removeAttribute("data-local-playing");
      button.ariaPressed = "false";
    };
    if (view.beat) return stop();
    if (track.value === track.max) track.value = track.min;
    button.setAttribute("data-local-playing", "");
    button.ariaPressed = "true";
    view.beat = setInterval(() => {
      if (!track.isConnected || track.value === track.max) return stop();
      if (view.unanswered >= MOST_FRAMES_AHEAD || view.held) return;
      track.stepUp();
      planner.showSlider(track, true);
      view.send(track.name, track.valueAsNumber);
    }, FRAME_MILLISECONDS);
  };
}
