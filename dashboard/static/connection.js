// A connection that stalls or closes: the results fade, a notice says so, and the page comes back.
{
  const TICK = 100;
  const FADE_AFTER = 300;
  const PING_AFTER = 2000;
  const WARN_AFTER = 6000;
  const RETRY_AFTER = 10000;
  const RETRY_AFTER_PING = 60000; // a large download holds up the answer to a ping
  const PROBE_PATIENCE = 2000;
  const RESUMING = "planner.resuming";
  const pause = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));
  const shown = () => [...planner.views].filter((view) => view.root.isConnected);
  let isClosed = false;
  let isProbing = false;

  function silence() {
    const asked = shown().filter((view) => view.unanswered > 0);
    return isClosed ? Infinity : Math.max(0, ...asked.map((view) => performance.now() - view.asked));
  }

  // What was chosen and never answered, to be sent again. A button that acts is not pressed twice.
  function unheard() {
    const isChoice = (view, name) =>
      view.content.querySelector(`:is(input, select, [aria-pressed], nav *)[name="${name}"]`);
    return shown().flatMap((view) => view.unheard.filter(([name]) => isChoice(view, name)));
  }

  function reconnect() {
    const again = planner.state ? JSON.stringify(unheard()) : sessionStorage.getItem(RESUMING);
    sessionStorage.setItem(RESUMING, again);
    if (planner.state) history.replaceState(null, "", planner.state.link);
    location.reload();
  }

  // Only once the server answers, since a browser's error page would be the end of the view.
  async function reconnectIf(isStillLost) {
    if (isProbing) return;
    isProbing = true;
    const file = document.querySelector("script[src*='bokeh']").src;
    const options = { method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(PROBE_PATIENCE) };
    const isUp = await fetch(file, options).then(({ ok }) => ok, () => false);
    await pause(isUp ? PROBE_PATIENCE / 2 : PROBE_PATIENCE);
    if (isUp && isStillLost()) reconnect();
    else isProbing = false;
  }

  function warn(isLost) {
    const notice = document.getElementById("lost");
    if (!isLost) return notice?.remove();
    if (notice) return;
    const add = (to, name, fields) => to.appendChild(Object.assign(document.createElement(name), fields));
    const { lost, reconnect: label } = planner.state;
    const box = add(document.body, "div", { id: "lost", role: "alert", textContent: `${lost} ` });
    add(box, "button", { className: "link", textContent: label, onclick: reconnect });
  }

  function check() {
    const { state } = planner;
    const silent = silence();
    planner.markStale("connection", silent > FADE_AFTER);
    warn(silent > WARN_AFTER);
    if (!silent && "busy" in state && performance.now() - planner.heard > PING_AFTER) {
      planner.find("[data-history]").view.send("ping", "");
    }
    if (silent < RETRY_AFTER) return;
    // Uploaded data would be lost with the session, so that is left to the visitor while it may live.
    if ("upload" in state && !isClosed) return;
    const limit = "solving" in state || unheard().length ? RETRY_AFTER : RETRY_AFTER_PING;
    if (silent > limit) reconnectIf(() => silence() > limit);
  }

  planner.watchConnection = async () => {
    Bokeh.documents[0].on_event("connection_lost", () => (isClosed = true));
    setInterval(check, TICK);
    const again = JSON.parse(sessionStorage.getItem(RESUMING)) ?? [];
    sessionStorage.removeItem(RESUMING);
    for (const message of again) {
      while (!planner.isSettled() && !isClosed) await pause(TICK);
      planner.find(`[name="${message[0]}"]`).view?.send(...message);
    }
  };

  // A refused websocket would otherwise leave the page blank, with the reason in the console.
  setTimeout(() => document.querySelector("#splash p")?.removeAttribute("hidden"), WARN_AFTER);
  // The server may be back before its websockets are.
  setInterval(() => {
    if (!planner.state && sessionStorage.getItem(RESUMING)) reconnectIf(() => !planner.state);
  }, 2 * RETRY_AFTER);
}
