"""The public names, and what the packaging relies on. import-linter holds the floors apart."""

import ast
import inspect
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest

import amazon_planner
from amazon_planner._nesting import FLOORS, nested
from model.version import VERSION
from tests.processes import CHECKOUT, run_python

PLOTTING = {"bokeh", "cartopy", "geoviews", "holoviews", "matplotlib", "panel"}
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]


@pytest.fixture(scope="module")
def sources():
    """Each file's text, by its path."""
    paths = [path for top in ("amazon_planner", *FLOORS) for path in (CHECKOUT / top).rglob("*.py")]
    return {path: path.read_text("utf-8") for path in [CHECKOUT / "app.py", *paths]}


def imported(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_no_module_keeps_its_checkout_name_in_the_wheel(sources):
    modules = {".".join(path.relative_to(CHECKOUT).with_suffix("").parts) for path in sources}
    modules = {name.removesuffix(".__init__") for name in modules if name.startswith(FLOORS)}
    for path, text in sources.items():
        tree = ast.parse(nested(text))
        assert not set(imported(tree)) & set(FLOORS), path
        texts = {str(node.value) for node in ast.walk(tree) if isinstance(node, ast.Constant)}
        assert not {each.partition(":")[0] for each in texts if "." in each} & modules, path


def test_every_imported_library_is_declared(sources):
    def plain(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    extras = [each for name, each in PROJECT["optional-dependencies"].items() if name != "dev"]
    declared = {plain(each) for group in (PROJECT["dependencies"], *extras) for each in group}
    names = {name for text in sources.values() for name in imported(ast.parse(text))}
    owners = packages_distributions()
    for name in names - sys.stdlib_module_names - {"amazon_planner", *FLOORS}:
        assert declared & set(map(plain, owners[name])), name


@pytest.mark.parametrize("name", amazon_planner.__all__)
def test_a_public_name_says_what_it_takes_and_gives(name):
    public = getattr(amazon_planner, name)
    if inspect.isclass(public):
        assert public.__doc__ and not public.__doc__.startswith(f"{name}(")
    elif callable(public):
        arguments = inspect.signature(public).parameters
        assert [each for each in arguments if not re.search(rf"\b{each}\b", public.__doc__)] == []


def loaded_by(*commands):
    script = "import sys; from amazon_planner.cli import run;"
    script += "".join(f"assert run({each.split()!r}) == 0;" for each in commands)
    status, output = run_python(script + "print(*sys.modules)")
    assert status == 0, output
    return set(output.splitlines()[-1].split())


def test_help_imports_nothing_heavy():
    heavy = PLOTTING | {"numba", "numpy", "pandas", "pyomo", "scipy"}
    assert not loaded_by("--help", "solve --help") & heavy


def test_solve_imports_no_plotting_library():
    assert not loaded_by("solve --sites 78 --today --transfer 15") & PLOTTING


def test_the_citation_names_this_version():
    assert f"\nversion: {VERSION}\n" in (CHECKOUT / "CITATION.cff").read_text("utf-8")
