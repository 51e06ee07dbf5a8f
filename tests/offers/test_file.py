"""The file of offers, and the conversion of their terms."""

import pickle
from pathlib import Path

import pytest

from amazon_planner import InputError, Offer, Scenario, load_offers
from model.analysis.offers.catalogue import offers_from
from model.sites.bundled import bundled_sites
from reporting.words import Words

SAMPLE = Path(__file__).parents[1] / "fixtures" / "offers_v1.toml"
HEAD = 'version = 1\n[[offer]]\nid = "mine"\nname = "Fundo do Pará"\n'
NET = HEAD + 'form = "net_carbon"\nusd_per_tonne = 13.13\n'
AVOIDED = HEAD + 'form = "avoided_clearing"\nusd_per_hectare = 2000\n'


@pytest.mark.parametrize("path", [None, SAMPLE])
def test_the_four_offers_are_converted_to_dollars_of_2017(path):
    sites = bundled_sites(1043)
    deals = [offer.applied_to(Scenario(cattle_tax=0.1), sites) for offer in load_offers(path)]
    # LEAF: 15 × 0.75 × 132.3 × 44/12 / 1.313, below the mean clearing of 2021 to 2025.
    assert deals == [
        Scenario(forest_payment=3.05),
        Scenario(avoided_clearing_payment=1847, reference_clearing=714_600),
        Scenario(avoided_clearing_payment=4156, reference_clearing=880_000),
        Scenario(transfer=38.08),
    ]


def test_the_bundled_offers_say_what_was_assumed_in_both_languages():
    for offer in pickle.loads(pickle.dumps(load_offers())):
        for text in (offer.published, offer.assumed):
            assert text.said_in("pt") != text.said_in("en") == text != ""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_file_is_read_however_it_was_saved(tmp_path, encoding, ending):
    file = tmp_path / "offers.toml"
    file.write_bytes(NET.replace("\n", ending).encode(encoding))
    (offer,) = load_offers(file)
    assert (offer.short_name.said_in("pt"), offer.price) == ("Fundo do Pará", 10)


def test_dollars_of_2017_and_years_are_kept():
    terms = {"usd_per_tonne": 15, "dollars_of": 2017, "first_year": 2030, "last_year": 2059}
    offer = Offer(id="late", name={"pt": "Tardia\x1b[2J\n"}, form="net_carbon", **terms)
    assert offer.name == "Tardia [2J"
    expected = Scenario.today(transfer=15, transfer_start=2030, transfer_end=2059)
    assert offer.applied_to(Scenario.today(), bundled_sites(78)) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (NET.replace("version = 1\n", ""), "must begin with the line: version = 1"),
        (NET.replace("version = 1", "version = 2"), "needs a newer release"),
        ("version = 1", "1 to 12 offers, not 0"),
        (NET.replace("[[offer]]", "[offer]"), "[[offer]]"),
        (NET.replace("[[offer]]", "[[offers]]"), "'offers' is not a key here; try offer"),
        (NET.replace("13.13", "13,13"), "line 6 is not valid TOML"),
        ("id,name\nmine,Mine\n", "line 1 is not valid TOML"),
        (
            NET.replace("tonne", "ton"),
            "offer 1: 'usd_per_ton' is not a key here; try usd_per_tonne",
        ),
        (NET.replace('id = "mine"\n', ""), "id is missing"),
        (NET.replace('"mine"', '"a b"'), "id must be a letter"),
        (NET.replace('"mine"', '"scenario"'), "scenario is taken"),
        (NET + NET.partition("\n")[2].replace("mine", "other"), "Fundo do Pará is taken"),
        (NET.replace('"Fundo do Pará"', "3"), "name must be text"),
        (NET.replace('"Fundo do Pará"', '" "'), "name is missing"),
        (NET.replace("name =", "name.fr ="), "name.en and name.pt"),
        (NET.replace("Pará", "x" * 60), "longer than 60"),
        (NET.replace("net_carbon", "carbon"), "form must be one of standing_forest,"),
        (NET.replace('"net_carbon"', "[1]"), "form must be one of"),
        (NET.replace("13.13", "-1"), "usd_per_tonne"),
        (NET.replace("13.13", "nan"), "usd_per_tonne"),
        (NET.replace("13.13", "true"), "usd_per_tonne"),
        (NET.replace("tonne", "hectare"), "priced by usd_per_tonne alone"),
        (NET + "buffer = 25", "buffer"),
        (NET + "dollars_of = 2020", "one of 2017, 2025"),
        (NET + "reference_years = 5", "only avoided_clearing has a reference"),
        (NET + "first_year = 2040\nlast_year = 2030", "last_year is before first_year"),
        (AVOIDED, "either reference_hectares or reference_years"),
        (AVOIDED + "reference_years = 5\nusd_per_tonne = 5", "priced either"),
        (AVOIDED.replace("avoided_clearing", "standing_forest"), "comes to 1,523.00"),
    ],
)
def test_a_fault_is_named_with_its_place_in_both_languages(tmp_path, text, cause):
    file = tmp_path / "{mine}.toml"
    file.write_text(text, "utf-8")
    with pytest.raises(InputError) as caught:
        load_offers(file)
    assert str(caught.value).startswith("{mine}.toml: ")
    assert cause in str(caught.value)
    assert Words("pt").cause(caught.value) != str(caught.value)


@pytest.mark.parametrize("choice", [3, ["tfff"], []])
def test_what_is_no_list_of_offers_is_refused(choice):
    with pytest.raises(InputError, match="offers"):
        offers_from(choice)


def test_the_command_refuses_a_missing_or_binary_file(command, tmp_path):
    command("offers", "--offers", tmp_path / "absent.toml").assert_refused("absent.toml")
    (tmp_path / "offers.xlsx").write_bytes(b"PK\x03\x04\x00\x00\x01\x02")
    command("offers", "--offers", tmp_path / "offers.xlsx").assert_refused("offers.xlsx", "TOML")
