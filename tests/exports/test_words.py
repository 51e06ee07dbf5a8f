from model.analysis.places.hectare import Reason
from model.constants import DATA_CREDIT, OBSERVED_CREDIT
from model.messages import catalogue
from reporting.words import Words


def test_every_reason_has_words():
    wanted = {f"site.{use}_{reason}" for use in ("forest", "farmland") for reason in Reason}
    missing = wanted - set(catalogue("en", "report"))
    assert missing == {"site.farmland_forbidden"}  # only clearing can be


def test_the_english_repeats_the_credits_word_for_word():
    words = Words("en", "report")
    assert (words("about.credit"), words("about.observed_credit")) == (DATA_CREDIT, OBSERVED_CREDIT)


def test_number_formats():
    english, portuguese = Words("en"), Words("pt_BR")
    assert (english.number(-1234.56, 1), portuguese.number(-1234.56, 1)) == ("−1,234.6", "−1.234,6")
    assert (portuguese.short(1.66e-4), portuguese.short(float("inf"))) == ("0,000166", "∞")
    assert english.number(-0.01, 1, signed=True) == "0.0"
    assert portuguese.percent(0.125) == "12,5%"
