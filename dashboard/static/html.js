// The browser's half of components/html.py: patches markup in place and reports its controls.
window.planner = { views: new Set(), actions: {}, messages: {}, afterPatch: [], heard: 0 };

{
  // Every component has a shadow root of its own, and they all share the page's styles.
  const styles = new CSSStyleSheet();
  styles.replaceSync(document.getElementById("planner-style").textContent);
  const lastWritten = new WeakMap();

  const isSameKind = (a, b) =>
    a.nodeName === b.nodeName &&
    ["name", "type", "data-slot"].every((key) => a.getAttribute?.(key) === b.getAttribute?.(key));

  function patchAttributes(old, fresh) {
    for (const { name } of [...old.attributes]) {
      const isLocal = name === "open" || name.startsWith("data-local");
      if (!isLocal && !fresh.hasAttribute(name)) old.removeAttribute(name);
    }
    for (const { name, value } of fresh.attributes) {
      if (old.getAttribute(name) !== value) old.setAttribute(name, value);
    }
  }

  function patchChildren(old, fresh) {
    const wanted = [...fresh.childNodes];
    wanted.forEach((node, index) => {
      const present = old.childNodes[index];
      if (!present) old.append(node);
      else if (!isSameKind(present, node)) present.replaceWith(node);
      else if (node.nodeType !== Node.ELEMENT_NODE) {
        if (present.nodeValue !== node.nodeValue) present.nodeValue = node.nodeValue;
      } else {
        patchAttributes(present, node);
        if (!node.hasAttribute("data-slot")) patchChildren(present, node);
      }
    });
    while (old.childNodes.length > wanted.length) old.lastChild.remove();
  }

  class View {
    constructor(model, root) {
      Object.assign(this, { model, root, sent: model.seen, waiting: null, held: null });
      this.recent = new Map(); // the last message of each control
      this.asked = 0; // since when an answer has been due
      this.content = root.appendChild(document.createElement("div"));
      this.content.className = "content";
      this.parts = model.get_child("parts");
    }

    get unanswered() {
      return this.sent - this.model.seen;
    }

    send(name, value, numberIn = null) {
      this.waiting = null;
      if (this.unanswered <= 0) this.asked = performance.now();
      const message = { name, value, numberIn, count: ++this.sent };
      this.recent.delete(name);
      this.recent.set(name, message);
      this.model.send_msg(message);
    }

    get unheard() {
      const late = [...this.recent.values()].filter(({ count }) => count > this.model.seen);
      const sent = late.map(({ name, value, numberIn }) => [name, value, numberIn]);
      return this.waiting ? [...sent, this.waiting] : sent;
    }

    // A dragged slider sends its next value only when the last is drawn, so none goes stale.
    sendWhenFree(name, value) {
      this.waiting = [name, value];
      this.resume();
    }

    resume() {
      if (this.waiting && this.unanswered <= 0 && !planner.solving) this.send(...this.waiting);
    }

    patch() {
      const fresh = document.createElement("template");
      fresh.innerHTML = this.model.markup;
      patchChildren(this.content, fresh.content);
      this.parts.forEach((part, index) => {
        const place = this.content.querySelector(`[data-slot="${index}"]`) ?? this.root;
        if (part && part.parentNode !== place) place.append(part);
      });
      // What shows nothing, or only a floating mark, leaves no gap between its neighbours.
      const isEmpty = !this.parts.length && !this.model.markup;
      const floats = Boolean(this.content.firstElementChild?.matches(".floating"));
      this.root.getRootNode().host.toggleAttribute("data-local-away", isEmpty || floats);
      this.takeValues();
      for (const callback of planner.afterPatch) callback(this);
    }

    // A control takes the server's value when that changes, but never from under the hand.
    takeValues() {
      for (const control of this.content.querySelectorAll("input, select")) {
        const isBox = control.type === "checkbox";
        const value = isBox
          ? control.defaultChecked
          : (control.dataset.value ?? control.getAttribute("value"));
        const isBehind = this.unanswered > 0 || this.waiting || control === this.held;
        if (!isBehind && value !== null && lastWritten.get(control) !== value) {
          lastWritten.set(control, value);
          control[isBox ? "checked" : "value"] = value;
        }
        if (control.type === "range") planner.showSlider(control, isBehind);
      }
    }
  }

  planner.messages.download = ({ name, content }) => {
    const text = atob(content);
    const bytes = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };

  planner.render = ({ model, el }) => {
    el.getRootNode().adoptedStyleSheets = [styles];
    el.classList.add("content");
    const root = el.appendChild(document.createElement("div"));
    root.className = "content";
    const view = new View(model, root);
    for (const old of planner.views) if (old.model === model) planner.views.delete(old);
    planner.views.add(view);
    planner.listen(view);
    view.patch();
    model.on("markup", () => {
      planner.heard = performance.now();
      view.patch();
    });
    model.on("seen", () => {
      planner.heard = view.asked = performance.now();
      // After the rest of the server's message, which may say that a solve has begun.
      setTimeout(() => (view.takeValues(), view.resume()));
    });
    // A component that is rendered again keeps the listeners of its earlier views.
    model.on("msg:custom", (message) => {
      if (planner.views.has(view)) planner.messages[message.kind](message, view);
    });
    model.on("remove", () => planner.views.delete(view));
  };

  planner.find = (selector) => {
    for (const view of planner.views) {
      const element = view.root.isConnected && view.content.querySelector(selector);
      if (element) return { view, element };
    }
    return {};
  };
}
