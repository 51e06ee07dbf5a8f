// The document around the components: address bar, history, sharing, focus and a lost connection.
{
  const root = document.documentElement;
  const ADDRESS_DELAY = 350; // browsers limit how often the address may change
  const FADE_DELAY = 400;
  const PATIENCE = 8000;
  let state = null;
  let fadeTimer = null;
  let addressTimer = null;
  let drawerIsOpen = false;

  function writeAddress(method = "replaceState") {
    clearTimeout(addressTimer);
    addressTimer = null;
    if (location.search !== state.link) history[method](null, "", state.link);
  }

  function markSolving(solving) {
    if (solving === planner.solving) return;
    planner.solving = solving;
    const fade = () => planner.find("main").element?.toggleAttribute("data-local-stale", solving);
    clearTimeout(fadeTimer);
    if (solving) fadeTimer = setTimeout(fade, FADE_DELAY);
    else fade();
  }

  function takeState(fresh) {
    const turned = state && state.page !== fresh.page;
    if (turned && addressTimer) writeAddress();
    if (!state) watchConnection();
    state = fresh;
    if (root.lang !== state.language) root.lang = state.language; // this restyles everything
    if (document.title !== state.title) document.title = state.title;
    document.getElementById("splash")?.remove();
    markSolving("solving" in state);
    if (turned) {
      writeAddress("pushState");
      planner.find("main").element?.scrollTo(0, 0);
      if (matchMedia("(max-width: 760px)").matches) planner.find("main").element?.scrollIntoView();
    } else addressTimer ??= setTimeout(writeAddress, ADDRESS_DELAY);
    setTimeout(() => planner.views.forEach((view) => view.resume()));
  }

  function moveFocus(drawer) {
    if (drawerIsOpen === !drawer.hidden) return;
    drawerIsOpen = !drawer.hidden;
    (drawerIsOpen ? planner.opener && drawer : planner.opener)?.focus();
    if (!drawerIsOpen) planner.opener = null;
  }

  function watchConnection() {
    Bokeh.documents[0].on_event("connection_lost", () => {
      if (document.getElementById("lost")) return;
      const notice = Object.assign(document.createElement("div"), { id: "lost", role: "alert" });
      const link = { href: state.link, textContent: state.lost };
      notice.append(Object.assign(document.createElement("a"), link));
      document.body.append(notice);
    });
  }

  function closeBubbles(except = []) {
    let closed = false;
    for (const view of planner.views) {
      for (const bubble of view.content.querySelectorAll("details.about[open]")) {
        if (!except.includes(bubble)) [bubble.open, closed] = [false, true];
      }
    }
    return closed;
  }

  planner.afterPatch.push((view) => {
    const first = view.content.firstElementChild;
    if (first?.dataset.link) takeState({ ...first.dataset });
    if (first?.matches(".drawer")) moveFocus(first);
  });

  // A refused websocket would otherwise leave the page blank, with the reason in the console.
  setTimeout(() => document.querySelector("#splash p")?.removeAttribute("hidden"), PATIENCE);
  addEventListener("popstate", () => {
    planner.find("[data-history]").view?.send("history", location.search);
  });
  addEventListener("click", (event) => closeBubbles(event.composedPath()));
  addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || closeBubbles()) return;
    if (drawerIsOpen) planner.find(".drawer").view.send("close", "");
  });

  planner.actions.skip = (_, view) => view.content.querySelector("main").focus();

  planner.actions.share = async (summary) => {
    const bubble = summary.parentNode;
    if (bubble.open) return;
    writeAddress();
    const box = bubble.querySelector("input");
    box.value = location.href;
    setTimeout(() => box.select());
    bubble.removeAttribute("data-local-copied");
    // The clipboard needs HTTPS or localhost. Without it the link stands selected, to be copied.
    await navigator.clipboard?.writeText(location.href).then(
      () => bubble.setAttribute("data-local-copied", ""),
      () => {},
    );
  };

  // Whether the page shows the answer to all that was asked: tests and benchmarks wait on this.
  planner.isSettled = () =>
    Boolean(state && Bokeh.documents[0].is_idle) &&
    !("busy" in state) &&
    planner.isLaidOut() &&
    [...planner.views].every((v) => !v.root.isConnected || (v.unanswered <= 0 && !v.waiting));
  planner.link = () => state.link;
}
