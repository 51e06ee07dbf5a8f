"""Bokeh lists all of a page's models anew for each one that is added or replaced, which is slow."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from bokeh.document import Document


@contextmanager
def remodelling(document: Document | None) -> Iterator[None]:
    """They are listed once, at the end. Use it while changes are held, as in any callback here."""
    frozen = nullcontext() if document is None else document.models.freeze()
    frozen.__enter__()
    try:
        yield
    finally:  # told of an error, it would stay frozen for good
        frozen.__exit__(None, None, None)
