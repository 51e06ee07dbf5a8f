// The document around the components: address bar, history, sharing and focus.
{
  const root = document.documentElement;
  const ADDRESS_DELAY = 350; // browsers limit how often the address may change
  const FADE_DELAY = 400;
  const staleFor = new Set();
  let state = null;
  let fadeTimer = null;
  let addressTimer = null;
  let drawerIsOpen = false;

  function writeAddress(method = "replaceState") {
    clearTimeout(addressTimer);
    addressTimer = null;
    if (location.search !== state.link) history[method](null, "", state.link);
  }

  // The results are faded while there is any reason to think that they are not the sliders'.
  planner.markStale = (reason, holds) => {
    if (staleFor.has(reason) === holds) return;
    staleFor[holds ? "add" : "delete"](reason);
    planner.find("main").element?.toggleAttribute("data-local-stale", staleFor.size > 0);
  };

  function markSolving(solving) {
    if (solving === planner.solving) return;
    planner.solving = solving;
    const fade = () => planner.markStale("solving", solving);
    clearTimeout(fadeTimer);
    if (solving) fadeTimer = setTimeout(fade, FADE_DELAY);
    else fade();
  }

  function takeState(fresh) {
    // After Back or Forward the address names the new page already, and the history must stay.
    const named = new URLSearchParams(location.search).get("page") ?? "explore";
    const turned = state && state.page !== fresh.page && named !== fresh.page;
    if (turned && addressTimer) writeAddress();
    const isFirst = !state;
    state = planner.state = fresh;
    if (isFirst) planner.watchConnection();
    if (root.lang !== state.language) root.lang = state.language; // this restyles everything
    if (document.title !== state.title) document.title = state.title;
    document.getElementById("splash")?.remove();
    markSolving("solving" in state);
    planner.markStale("failure", "failed" in state);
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

  addEventListener("popstate", () => {
    clearTimeout(addressTimer);
    addressTimer = null;
    planner.find("[data-history]").view?.send("history", location.search);
    (function follow() {
      // The pins are kept, so the link may differ from the address though the server sends nothing.
      if (planner.isSettled()) writeAddress();
      else setTimeout(follow, ADDRESS_DELAY);
    })();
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
    [...planner.views].every((v) => !v.root.isConnected || (v.unanswered <= 0 && !v.waiting));
  planner.link = () => state.link;
}
