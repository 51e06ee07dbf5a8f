"""One measured figure, and its target."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    what: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        return (self.at_least is None or self.value >= self.at_least) and (
            self.at_most is None or self.value <= self.at_most
        )

    def __str__(self) -> str:
        """A row of a Markdown table."""
        bounds = {"≥": self.at_least, "≤": self.at_most}
        target = " ".join(f"{sign} {each:g}" for sign, each in bounds.items() if each is not None)
        shown = f"{self.value:,.0f}" if abs(self.value) >= 100 else f"{self.value:.3g}"
        return f"| {self.what} | {shown} {self.unit} | {target}{'' if self.met else ' MISSED'} |"
