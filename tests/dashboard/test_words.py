import math
import re
from string import Formatter

import pytest

from dashboard.session.tasks import error_note
from model.analysis.places.layers import LAYERS
from model.errors import InputError
from model.messages import catalogue
from model.parameters import PARAMETERS
from model.paths import WORDS_DIR
from model.scenario import Scenario
from reporting.describe import describe, value_text
from reporting.words import LANGUAGES, Words

SECTIONS = sorted({path.stem for path in WORDS_DIR.glob("??/*")})
ENGLISH, PORTUGUESE = Words("en"), Words("pt")


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


@pytest.mark.parametrize("section", SECTIONS)
def test_every_text_is_translated(section):
    english, portuguese = catalogue("en", section), catalogue("pt", section)
    assert english.keys() == portuguese.keys()
    for key, text in english.items():
        assert placeholders(text) == placeholders(portuguese[key]), key
        assert bool(text) == bool(portuguese[key]), key
        is_prose = len(re.findall(r"(?<![{\w])[a-z]{3,}\b", text)) > 2
        assert not (is_prose and text == portuguese[key]), f"{key} is still in English"


def test_every_key_that_the_code_names_exists():
    known = {key for section in SECTIONS for key in catalogue("en", section)}
    named = {
        key
        for package in ("model", "reporting", "dashboard", "amazon_planner")
        for path in (WORDS_DIR.parents[1] / package).rglob("*.py")
        if path.parent != WORDS_DIR
        for key in re.findall(r'(?:words|Message)\(\s*"([\w.]+)"', path.read_text("utf-8"))
    }
    assert len(named) > 100
    assert named - known - set(SECTIONS) == set()


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_parameter_and_layer_has_words(language):
    words = Words(language)
    described = describe(words, Scenario(), PARAMETERS)
    assert len(described.split(" · ")) == len(PARAMETERS)
    assert all(words(f"layer.{name}.label") and words(f"layer.{name}.about") for name in LAYERS)


def test_numbers_follow_the_language():
    assert ENGLISH.number(-1234.56, 1) == "−1,234.6"
    assert PORTUGUESE.number(-1234.56, 1) == "−1.234,6"
    assert PORTUGUESE.percent(0.1234, signed=True) == "+12,3%"
    assert [PORTUGUESE.short(each) for each in (15, 41.11, math.inf)] == ["15", "41,11", "∞"]


def test_what_rounds_to_zero_has_no_sign_and_nothing_is_a_dash():
    assert ENGLISH.number(-0.01, 1, signed=True) == "0.0"
    assert ENGLISH.number(None) == ENGLISH.number(math.nan) == "–"


@pytest.mark.parametrize(
    ("words", "text", "number"),
    [
        (ENGLISH, " 1,500.5 ", 1500.5),
        (ENGLISH, "1,5", None),
        (ENGLISH, "−3", -3),
        (PORTUGUESE, "41,11", 41.11),
        (PORTUGUESE, "41.11", 41.11),
        (PORTUGUESE, "0.166", 0.166),
        (PORTUGUESE, "1.500", 1500),
        (PORTUGUESE, "15,50", 15.5),
        (PORTUGUESE, "muito", None),
        (PORTUGUESE, "", None),
    ],
)
def test_typed_numbers_are_read_in_the_language(words, text, number):
    assert words.read_number(text) == number


def test_values_carry_their_units():
    assert value_text(ENGLISH, "discount_rate", 0.025) == "2.5% a year"
    assert value_text(PORTUGUESE, "transfer", (5.0, 7.5)) == "por ano, de 5 a 7,5 US$/t"
    assert value_text(ENGLISH, "protected_states", ("MT", "PA")) == "Mato Grosso, Pará"
    assert value_text(ENGLISH, "transfer_table", ((2030, 5.0),)) == "5 US$/t from 2030"
    long = tuple((2030 + year, 5.0 + year) for year in range(100))
    assert value_text(ENGLISH, "transfer_table", long) == "by year, 5 to 104 US$/t"


def test_a_cut_off_is_stated_only_where_it_makes_a_difference():
    def says(**fields):
        return describe(ENGLISH, Scenario(transfer=15, **fields))

    assert "cut-off" not in says(regrowth_cutoff=False)
    assert "Regrowth cut-off: no" in says(regrowth_cutoff=False, transfer_start=2030)
    assert "Regrowth cut-off: yes" in says(regrowth_cutoff=True, transfer_start=2030)


def test_an_error_on_the_page_is_wholly_in_portuguese():
    with pytest.raises(InputError) as caught:
        Scenario(transfer_start=2030, transfer_end=2020)
    assert caught.value.message not in error_note(PORTUGUESE, caught.value)
    assert PORTUGUESE.cause(caught.value) in error_note(PORTUGUESE, caught.value)
