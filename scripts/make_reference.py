"""Writes docs/reference from the parameters, commands and docstrings: `make reference`."""

import dataclasses
import inspect
import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import typer

import amazon_planner
from amazon_planner.cli import load_commands
from model.conveniences import RunPlots
from model.parameters import PARAMETERS, TODAY, Kind, Parameter
from model.scenario import DEFAULTS
from model.validation import as_text

FOLDER = Path(__file__).parents[1] / "docs" / "reference"
_NOTICE = "<!-- Written by `make reference` from the source. Edit that, not this. -->"
_SCENARIO_FLAGS = {"--today", *(each.flag for each in PARAMETERS.values())}
_COMMON_TO = 5  # an option that so many commands have is described once


def pages() -> dict[str, str]:
    """Each page's text, by its file's name."""
    blocks = {"scenario.md": _scenario(), "commands.md": _commands(), "python.md": _python()}
    return {
        name: "\n\n".join([_NOTICE, *filter(None, each)]) + "\n" for name, each in blocks.items()
    }


def markdown_table(header: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    header, rows = list(header), list(rows)
    lines = (
        " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in row)
        for row in (header, ["---"] * len(header), *rows)
    )
    return "\n".join(f"| {line} |" for line in lines) if rows else ""


def _scenario() -> Iterator[str]:
    yield "# The scenario"
    yield (
        "Each name is a field of `Scenario`, a flag (`--carbon-price`) and a parameter of the "
        "page's address.\nThe sliders cover a part of each range."
    )
    yield markdown_table(
        ("name", "default", "range", "meaning"),
        (
            (f"`{name}`", as_text(each, DEFAULTS[name]) or "none", _range(each), each.help)
            for name, each in PARAMETERS.items()
        ),
    )
    today = ", ".join(f"`{name}={as_text(PARAMETERS[name], v)}`" for name, v in TODAY.items())
    yield f"`Scenario.today()` and `--today` set {today}."


def _range(parameter: Parameter) -> str:
    if parameter.kind is Kind.SWITCH:
        return "true, false"
    if parameter.choices or parameter.kind is Kind.INTEGERS:
        return ", ".join(map(str, parameter.choices))
    unit = "" if parameter.unit == "year" else parameter.unit
    return f"{parameter.low:.10g} to {parameter.high:.10g} {unit}"


def _commands() -> Iterator[str]:
    program: Any = typer.main.get_command(load_commands())
    commands = dict(sorted(program.commands.items()))
    rows = {name: [_option(each) for each in one.params] for name, one in commands.items()}
    every = [row for own in rows.values() for row in own if _flag(row) not in _SCENARIO_FLAGS]
    common = [row for row in dict.fromkeys(every) if every.count(row) >= _COMMON_TO]
    header = ("option", "default", "meaning")
    yield "# Commands"
    yield " · ".join(f"[{name}](#{name})" for name in commands)
    yield "## Common options"
    yield markdown_table(header, common)
    for name, command in commands.items():
        flags = [_flag(row) for row in rows[name]]
        shared = [f"`{_flag(row)}`" for row in rows[name] if row in common]
        if set(flags) >= _SCENARIO_FLAGS:
            shared.insert(0, "[the scenario's flags](scenario.md)")
        else:
            shared[:0] = [f"`{flag}`" for flag in flags if flag in _SCENARIO_FLAGS]
        yield f"## {name}"
        yield inspect.cleandoc(command.help).replace("\b\n", "")
        yield markdown_table(
            header, (row for row in rows[name] if row in every and row not in common)
        )
        yield f"It takes {', '.join(shared)}." if shared else ""


def _option(option: Any) -> tuple[str, str, str]:
    if not option.opts[0].startswith("-"):
        written = option.metavar or option.name.upper()
    elif option.is_flag:
        written = " / ".join([*option.opts, *option.secondary_opts])
    else:
        written = f"{option.opts[0]} {option.metavar or 'VALUE'}"
    has_default = option.default is not None and option.default is not False
    return f"`{written}`", str(option.default) if has_default else "", option.help or ""


def _flag(row: tuple[str, str, str]) -> str:
    return row[0].strip("`").split()[0]


def _python() -> Iterator[str]:
    public = {name: getattr(amazon_planner, name) for name in dir(amazon_planner)}
    functions = {name: each for name, each in public.items() if inspect.isfunction(each)}
    classes = {name: each for name, each in public.items() if inspect.isclass(each)}
    yield "# Python"
    yield "Every name is imported from `amazon_planner`."
    yield "## Functions"
    for name, function in functions.items():
        yield f"### {name}"
        yield f"    {name}{_signature(function)}"
        yield _described(function)
    yield "## Classes"
    for name, kind in (classes | {"Run.plot": RunPlots}).items():
        yield f"### {name}"
        yield _described(kind)
        if dataclasses.is_dataclass(kind):
            fields = (each.name for each in dataclasses.fields(kind))
            yield "Fields: " + ", ".join(f"`{each}`" for each in fields if each[0] != "_") + "."
        yield markdown_table(("member", "meaning"), _members(kind))


def _members(kind: type) -> Iterator[tuple[str, str]]:
    for name in dir(kind):
        member = inspect.getattr_static(kind, name)
        is_attribute = isinstance(member, property | cached_property)
        if name[0] != "_" and (
            is_attribute or inspect.isfunction(getattr(member, "__func__", member))
        ):
            shown = name if is_attribute else name + _signature(getattr(kind, name))
            yield f"`{shown}`", (inspect.getdoc(getattr(kind, name)) or "").split("\n\n")[0]


def _signature(function: Any) -> str:
    """Without the types, which an editor shows."""
    arguments = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in arguments if each.name != "self"]
    return str(inspect.Signature(bare))


def _described(public: Any) -> str:
    """A docstring as Markdown: what stands under `Args:` and its like becomes a list."""

    def listed(section: re.Match[str]) -> str:
        entries = [" ".join(each.split()) for each in re.split(r"\n {4}(?=\S)", section[2])[1:]]
        if section[1] == "Returns":
            return f"**Returns:** {' '.join(entries)}"
        return "\n".join(re.sub(r"^([\w*, ]+):", r"- `\1`:", entry) for entry in entries)

    text = inspect.getdoc(public) or ""
    return re.sub(r"^(Args|Attributes|Returns|Raises):((?:\n {4}.*)+)", listed, text, flags=re.M)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for file, content in pages().items():
        (FOLDER / file).write_text(content, "utf-8")
