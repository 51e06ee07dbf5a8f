from model.analysis.places.by_state import APPROXIMATE
from model.analysis.places.layers import LAYERS
from model.analysis.places.site_story import Reason
from model.constants import DATA_CREDIT
from model.messages import catalogue
from model.parameters import PARAMETERS
from reporting.words import Words


def test_every_parameter_layer_and_reason_has_words():
    wanted = {f"parameter.{name}" for name in PARAMETERS} | {f"layer.{name}" for name in LAYERS}
    wanted |= {f"site.{use}_{reason}" for use in ("forest", "farmland") for reason in Reason}
    assert wanted - set(catalogue("en", "report")) == {
        "site.farmland_forbidden"
    }  # only clearing can be


def test_the_english_repeats_the_model_word_for_word():
    assert (Words("en", "report")("about.credit"), Words("en", "report")("about.approximate")) == (
        DATA_CREDIT,
        APPROXIMATE,
    )


def test_number_formats():
    english, portuguese = Words("en"), Words("pt_BR")
    assert (english.number(-1234.56, 1), portuguese.number(-1234.56, 1)) == ("−1,234.6", "−1.234,6")
    assert (portuguese.short(1.66e-4), portuguese.short(float("inf"))) == ("0,000166", "∞")
    assert english.number(-0.01, 1, signed=True) == "0.0"
    assert portuguese.percent(0.125) == "12,5%"
