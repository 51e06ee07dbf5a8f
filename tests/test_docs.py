import re
from pathlib import Path

import pytest

from amazon_planner import PARAMETERS
from model.scenario import DEFAULTS
from model.validation import as_text

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "data" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def parameter_table():
    rows = ["| name | default | range | meaning |", "| --- | --- | --- | --- |"]
    for name, each in PARAMETERS.items():
        span = ""
        if each.unit or name == "seed":
            span = f"{each.low:.10g} to {each.high:.10g} {each.unit}".strip()
        span = ", ".join(map(str, each.choices)) or span
        rows.append(
            f"| `{name}` | {as_text(each, DEFAULTS[name]) or 'none'} | {span} | {each.help} |"
        )
    return "\n".join(rows)


def test_the_documented_parameters_are_the_declared_ones():
    table = parameter_table()
    assert table in (ROOT / "docs" / "command-line.md").read_text("utf-8"), table


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), f"{target}#{anchor}"


def test_the_python_page_runs(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(block, {})
    printed = capsys.readouterr().out
    assert printed.startswith("363.712")
    assert printed.endswith("(201, 1)\n")
