"""Method: the model in plain words and against history; then equations, sources and limits."""

from collections.abc import Mapping
from typing import Any, ClassVar

from markupsafe import Markup

from dashboard.components import Html, heading, paragraph, table, tag
from dashboard.components.html import slot
from dashboard.pages.method.history import BESIDE, History
from dashboard.view import Setting, View
from model.constants import DOLLARS_OF_TODAY, FARM_EMISSIONS, REGROWTH_RATE
from model.version import MODEL_VERSION, VERSION

_PLAIN = {
    "world": ("land", "choice", "start", "protected", "carbon_price", "ambiguity"),
    "deals": ("transfer", "cutoff", "offers"),
    "results": ("usual", "gain"),
}
_SYMBOLS = {
    "Z, z̄": "land",
    "X": "carbon",
    "x": "hectare",
    "U, V": "moves",
    "γ, θ": "yields",
    "α": "regrowth",
    "κ": "emissions",
    "P<sub>ee</sub>, b, P<sub>a</sub>": "prices",
    "p, q, Ū": "payments",
    "F": "forest",
    "δ, T": "time",
    "ζ<sub>u</sub>, ζ<sub>v</sub>": "adjustment",
}
# The browser's own sub- and superscripts need no script and no font from elsewhere.
_EQUATIONS = {
    "dynamics": (
        "Z<sub>i,t+1</sub> = Z<sub>i,t</sub> + U<sub>i,t</sub> − V<sub>i,t</sub>,"
        "&emsp;0 ≤ Z<sub>i,t</sub> ≤ z̄<sub>i</sub>,&emsp;U, V ≥ 0",
    ),
    "regrowth": ("x<sub>i,s,t</sub> = γ<sub>i</sub> [1 − (1 − α)<sup>t−s−1</sup>]",),
    "paper": (
        "X<sub>i,t+1</sub> = X<sub>i,t</sub> − γ<sub>i</sub> U<sub>i,t</sub>"
        " − α [X<sub>i,t</sub> − γ<sub>i</sub> (z̄<sub>i</sub> − Z<sub>i,t</sub>)]",
    ),
    "capture": (
        "N<sub>t</sub> = Σ<sub>i</sub> (X<sub>i,t+1</sub> − X<sub>i,t</sub> − κ Z<sub>i,t+1</sub>)",
    ),
    "payments": (
        "B<sub>t</sub> = b<sub>t</sub> Ñ<sub>t</sub> + p [F<sub>t+1</sub> − 100 U<sub>t</sub>"
        " − 100 max(0, U<sub>t</sub> − 0.003 F<sub>0</sub>)] + q (Ū − U<sub>t</sub>)",
    ),
    "objective": (
        "f = Σ<sub>t&lt;T</sub> e<sup>−δt</sup> [P<sub>ee</sub> N<sub>t</sub> + B<sub>t</sub>"
        " + P<sub>a</sub> Σ<sub>i</sub> θ<sub>i</sub> Z<sub>i,t+1</sub>"
        " − ½ ζ<sub>u</sub> (Σ<sub>i</sub> U<sub>i,t</sub>)²"
        " − ½ ζ<sub>v</sub> (Σ<sub>i</sub> V<sub>i,t</sub>)²]",
    ),
    "ambiguity": ("max<sub>U,V</sub> min<sub>g</sub>&ensp;E<sub>g</sub> f + ξ KL(g ‖ π)",),
    "cost": (
        "Σ<sub>t&lt;30</sub> B<sub>t</sub> / Σ<sub>t&lt;30</sub> (N<sub>t</sub> − N°<sub>t</sub>)",
    ),
}
_SOURCES = ("paper", "data", "terms", "observed", "offers", "tipping", "map")
_LIMITS = (
    "benchmark",
    "places",
    "values",
    "sites",
    "regrowth",
    "theta",
    "engine",
    "horizon",
    "language",
)


class Method(View):
    name = "method"
    watches = ("scenario", "data")
    needs_outcome = False
    SETTINGS: ClassVar[Mapping[str, Setting]] = {"beside": BESIDE}

    def build(self) -> Any:
        words = self.words
        self._history = History(self)
        constants = {
            "alpha": words.short(REGROWTH_RATE, 3),
            "dollars": words.short(DOLLARS_OF_TODAY, 2),
            "kappa": words.short(FARM_EMISSIONS, 2),
        }
        symbols = (
            (Markup(symbol), words(f"symbol.{key}", **constants))
            for symbol, key in _SYMBOLS.items()
        )
        header = (words("symbol.symbol"), words("symbol.meaning"))
        return Html(
            tag(
                "article",
                heading(words("plain.title")),
                (
                    (
                        heading(words(f"plain.{part}"), 3),
                        [paragraph(words(f"plain.{key}", **constants)) for key in keys],
                    )
                    for part, keys in _PLAIN.items()
                ),
                heading(words.of("backtest")("title")),
                slot(0),
                heading(words("equations.title")),
                map(self._equation, _EQUATIONS),
                paragraph(words("equations.solved")),
                table(words("symbol.title"), header, symbols, text_columns=[1]),
                self._list("sources", _SOURCES),
                self._list("limits", _LIMITS),
                heading(words("version.title")),
                paragraph(words("version.text", version=VERSION, model=MODEL_VERSION)),
            ),
            parts=[self._history],
        )

    def refresh(self, changed: set[str]) -> None:
        self._history.refresh()

    def _equation(self, key: str) -> list[Markup]:
        lines = (tag("div", Markup(line)) for line in _EQUATIONS[key])
        text = self.words(f"equations.{key}")
        return [
            paragraph(text),
            tag("div", lines, class_="equation", tabindex=0, role="group", aria_label=text),
        ]

    def _list(self, section: str, keys: tuple[str, ...]) -> list[Markup]:
        items = (tag("li", self.words(f"{section}.{key}")) for key in keys)
        return [heading(self.words(f"{section}.title")), tag("ul", items)]
