"""A result in a notebook: its figures, and a summary in HTML."""

import re
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING, Any

from model.errors import InputError
from model.messages import Message
from reporting import results
from reporting.markup import joined, tag
from reporting.words import Words

if TYPE_CHECKING:
    import holoviews


def plot(result: Any, name: str | None, language: str) -> "holoviews.Overlay":
    figures = _shown_by(result).figures(result, Words(language))
    if name is not None and name not in list(figures):
        raise InputError(Message("files.choice", name="figure", choices=list(figures), given=name))
    return figures[name or next(iter(figures))].plot()


def html(result: Any) -> str:
    module, words = _shown_by(result), Words()
    said = hasattr(module, "sentence") and tag("p", module.sentence(result, words))
    tables = (
        (tag("p", tag("strong", table.title)), table.html(words))
        for table in module.tables(result, words)
    )
    warnings = (tag("p", "⚠ ", words.cause(each)) for each in getattr(result, "warnings", ()))
    style = tag(
        "style", ".amazon-planner caption{display:none}.amazon-planner .text{text-align:left}"
    )
    return str(tag("div", style, joined([said, tables, warnings]), class_="amazon-planner"))


def _shown_by(result: Any) -> ModuleType:
    for kind in type(result).__mro__:
        name = re.sub("(?<=[a-z])(?=[A-Z])", "_", kind.__name__).lower()
        if find_spec(path := f"{results.__name__}.{name}"):
            return import_module(path)
    raise NotImplementedError(f"nothing says how to show a {type(result).__name__}")
