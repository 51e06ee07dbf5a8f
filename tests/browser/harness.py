"""A visitor's page in Chromium, driven as a person would drive it."""

from urllib.parse import parse_qs, urlsplit

DESKTOP = {"width": 1440, "height": 900}
PHONE = {"width": 375, "height": 740}
TIMEOUT_MILLISECONDS = 120_000

# The document also remembers the models of pages that have gone.
_MODEL = """Bokeh.documents[0].roots().flatMap((root) => [...root.references()])
    .find((each) => each.name === name)"""
_COLUMNS = """{
    const plain = (value) => value?.[Symbol.iterator] && typeof value !== "string"
        ? Array.from(value, plain) : value
    return Object.fromEntries(model.columns().map((key) => [key, plain(model.get_column(key))]))
}"""
_TEXT = """() => [...planner.views].filter((view) => view.root.isConnected)
    .flatMap((view) => [...view.content.children]).map((each) => each.innerText).join("\\n")"""
_SLIDE = """(track, value) => {
    track.focus()
    track.value = value
    for (const type of ["input", "change"]) track.dispatchEvent(new Event(type, {bubbles: true}))
}"""


class App:
    """Each action waits until the page has settled. `problems` must be empty at the end."""

    def __init__(self, browser, address, query="", phone=False, locale="en-US", script=None):
        self.address = address
        self.problems = []
        self.received = []  # the size of each websocket frame
        self.context = browser.new_context(viewport=PHONE if phone else DESKTOP, locale=locale)
        self.context.set_default_timeout(TIMEOUT_MILLISECONDS)
        if script is not None:
            self.context.add_init_script(path=script)
        self.page = self.context.new_page()
        self.page.on("console", self._logged)
        self.page.on("pageerror", lambda error: self.problems.append(f"{error} {error.stack}"))
        self.page.on("request", lambda request: self._requested(request.url))
        self.page.on("websocket", self._connected)
        self.go(query)

    def go(self, query=""):
        self.page.goto(f"{self.address}?{query}" if query else self.address)
        self.settle()

    def settle(self):
        for _ in range(2):  # parts that have just arrived are drawn a frame later
            self.page.wait_for_function("window.planner?.isSettled?.()")
            self.page.evaluate(
                "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
            )

    def slider(self, name):
        return self.page.locator(f'input[type=range][name="{name}"]')

    def slide(self, name, value):
        self.slider(name).evaluate(_SLIDE, value)
        self.settle()

    def box(self, name):
        return self.page.locator(f'input[type=text][name="{name}"]')

    def type(self, name, text):
        self.box(name).fill(str(text))
        self.box(name).press("Enter")
        self.settle()

    def choose(self, name, value):
        """In a menu, or among the buttons of a `controls.choice`."""
        menu = self.page.locator(f'select[name="{name}"]')
        if menu.count():
            menu.select_option(str(value))
        else:
            self.page.locator(f'button[name="{name}"][value="{value}"]').click()
        self.settle()

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()
        self.settle()

    def open(self, page):
        self.choose("page", page)

    def expand_advanced(self):
        self.page.locator(".advanced > summary").click()

    def source(self, name):
        """A chart's or map's columns, as lists."""
        return self.model(name, _COLUMNS)

    def model(self, name, expression):
        """`expression` is JavaScript on `model`, the Bokeh model of this name."""
        return self.page.evaluate(f"name => (model => {expression})({_MODEL})", name)

    def table(self, caption):
        """The rows of the table whose caption holds this text, its header first."""
        rows = self.page.get_by_role("table", name=caption).locator("tr")
        return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(c => c.textContent))")

    def text(self):
        return self.page.evaluate(_TEXT)

    def link(self):
        """The address bar's query, without its question mark."""
        self.page.wait_for_function("location.search === planner.link()")
        return self.page.evaluate("location.search")[1:]

    def query(self):
        return {
            key: each[0] if len(each) == 1 else each for key, each in parse_qs(self.link()).items()
        }

    def screenshot(self, path):
        self.page.screenshot(path=path, full_page=True)

    def _logged(self, message):
        if message.type == "error":
            self.problems.append(f"{message.text} {message.location['url']}")

    def _requested(self, url):
        parts = urlsplit(url)
        if parts.scheme not in ("data", "blob") and parts.netloc != urlsplit(self.address).netloc:
            self.problems.append(f"a request to another host: {url}")

    def _connected(self, socket):
        self._requested(socket.url)
        socket.on("framereceived", lambda frame: self.received.append(len(frame)))
