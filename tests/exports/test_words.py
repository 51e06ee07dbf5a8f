from string import Formatter

from model.constants import DATA_CREDIT
from model.exports.words import Words, catalogue
from model.parameters import PARAMETERS
from model.policy.by_state import APPROXIMATE
from model.policy.layers import LAYERS
from model.policy.site_story import Reason


def fields(language):
    return {
        key: {field for _, field, _, _ in Formatter().parse(text) if field}
        for key, text in catalogue(language).items()
    }


def test_nothing_lacks_a_translation():
    assert fields("en") == fields("pt")


def test_every_parameter_layer_and_reason_has_words():
    wanted = {f"parameter.{name}" for name in PARAMETERS} | {f"layer.{name}" for name in LAYERS}
    wanted |= {f"site.{use}_{reason}" for use in ("forest", "farmland") for reason in Reason}
    assert wanted - set(catalogue("en")) == {"site.farmland_forbidden"}  # only clearing can be


def test_the_english_repeats_the_model_word_for_word():
    assert (Words()("about.credit"), Words()("about.approximate")) == (DATA_CREDIT, APPROXIMATE)


def test_number_formats():
    english, portuguese = Words("en"), Words("pt_BR")
    assert (english.number(-1234.56), portuguese.number(-1234.56)) == ("−1,234.6", "−1.234,6")
    assert (portuguese.exact(1.66e-4), portuguese.exact(float("inf"))) == ("0,000166", "∞")
    assert english.number(-0.01, signed=True) == "0.0"
    assert portuguese.percent(0.125) == "12,5%"
