"""The model's messages, in Portuguese."""

import ast
import re
from pathlib import Path

import pytest

from amazon_planner import InputError, Scenario
from dashboard.session.tasks import error_note
from model.sites.reading.findings import WORDING
from reporting.words import Words
from reporting.words.causes import translated, wordings

MODEL = Path(__file__).parents[2] / "model"
# Whose messages a visitor can meet. The others speak to programs, or of the host's own files.
SEEN_BY_VISITORS = [
    *(path for path in (MODEL / "sites").rglob("*.py") if path.stem not in {"lists", "template"}),
    *(MODEL / "planner" / f"{name}.py" for name in ("calibration", "certificate", "general")),
    *(MODEL / "ambiguity" / f"{name}.py" for name in ("adversary", "exact", "inputs", "saddle")),
    *(MODEL / "prices" / f"{name}.py" for name in ("doubt", "estimation", "setup")),
    *(MODEL / name for name in ("scenario.py", "optional.py", "policy/commitment.py")),
]
REPORTERS = {"InputError", "SolveError", "Unreadable", "problem", "report", "append"}


def written_out(node):
    """Each text that `node` can be, with 7 for every value."""
    match node:
        case ast.Constant(str(text)):
            yield text
        case ast.JoinedStr(parts):
            yield "".join(part.value if isinstance(part, ast.Constant) else "7" for part in parts)
        case ast.IfExp():
            yield from (*written_out(node.body), *written_out(node.orelse))


def messages_in(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        match node:
            case ast.Call(ast.Name(name) | ast.Attribute(attr=name), given) if name in REPORTERS:
                yield from (text for each in given for text in written_out(each))
            case ast.Assign([ast.Name("fault" | "gap" | "message")], value):
                yield from written_out(value)


def test_every_message_that_a_visitor_can_meet_is_translated():
    messages = {text for path in SEEN_BY_VISITORS for text in messages_in(path) if " " in text}
    messages |= {re.sub(r"\{.*?\}", "7", wording) for wording in WORDING.values()}
    assert len(messages) > 100
    assert {text for text in messages if translated(text, "pt") == text} == set()


def test_a_translation_keeps_every_value():
    for wording, translation in wordings("pt").items():
        count = len(re.findall(r"\{[#@]?\}", wording))
        assert sorted(re.findall(r"\{(\d)\}", translation)) == list("0123"[:count]), wording


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("it has more rows than the limit of 50,000", "tem mais linhas que o limite de 50.000"),
        ("'1.5{0}' is not a number", "'1.5{0}' não é um número"),
        (
            "required columns are missing: id (the file has idd), z_2017 (the file has z2017)",
            "faltam colunas obrigatórias: id (o arquivo tem idd), z_2017 (o arquivo tem z2017)",
        ),
        (
            "ambiguity about γ and θ needs columns that the data lacks: lat",
            "a ambiguidade sobre γ e θ precisa de colunas que faltam nos dados: lat",
        ),
        ("a message of some library's", "a message of some library's"),
    ],
)
def test_values_stay_and_numbers_follow_the_language(message, expected):
    assert translated(message, "pt") == expected
    assert translated(message, "en") == message


def test_an_error_on_the_page_is_wholly_in_portuguese():
    with pytest.raises(InputError) as caught:
        Scenario(transfer_start=2030, transfer_end=2020)
    assert "(2020) vem antes do primeiro (2030)" in error_note(Words("pt"), caught.value)
