"""Figure: what charts and maps have in common."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from reporting.figures.marks import Frame, Mark
from reporting.words import Words

if TYPE_CHECKING:
    import holoviews


@dataclass(frozen=True, eq=False)
class Figure:
    """`description` is for those who cannot see it."""

    words: Words
    title: str
    description: str = field(default="", kw_only=True)

    def marks(self) -> list[Mark]:
        """From the back to the front."""
        raise NotImplementedError

    def frame(self) -> Frame:
        raise NotImplementedError

    def printed_marks(self) -> list[Mark]:
        """With whatever stands in for the page's tooltips."""
        return self.marks()

    def legend(self) -> list[Mark]:
        """One mark for each entry."""
        return list({(mark.label, mark.look): mark for mark in self.marks() if mark.label}.values())

    def plot(self) -> "holoviews.Overlay":
        """The figure for a notebook, with options for both Bokeh and Matplotlib."""
        from reporting.figures.elements import for_notebook

        return for_notebook(self.printed_marks(), self.frame())
