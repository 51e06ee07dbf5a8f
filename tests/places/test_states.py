import numpy as np
import pytest

from amazon_planner import InputError, solve, state_totals, who_gains
from model.analysis.gain import gain, gain_terms
from model.analysis.places import shares
from model.constants import STATES
from reporting.results.state_gains import sentence
from reporting.words import Words
from tests.places.cases import AVOIDED, COARSE, DEAL, FLAGS, TODAY, coarse_with, own_sites

TERMS = {
    "cattle_income": "agricultural_output",
    "payments": "net_transfers",
    "forest_services": "forest_services",
    "adjustment_costs": "adjustment_costs",
    "uncertainty_cost": "uncertainty_cost",
}


@pytest.fixture(scope="module")
def run():
    return solve(DEAL)


def test_states_add_up_to_the_whole_in_every_year():
    run = solve(DEAL.replace(transfer_growth=0.01))
    totals = state_totals(run)
    whole, usual = totals.groupby("year").sum(), run.usual
    assert totals.loc[2050].index.tolist() == list(STATES)
    np.testing.assert_allclose(whole.farmland_ha / whole.land_ha, run.agricultural_share, atol=1e-9)
    np.testing.assert_allclose(whole.carbon_stock_gt, run.carbon_stock_gt)
    after_30 = whole.loc[2047]
    assert after_30.net_capture_gt == pytest.approx(run.net_capture_gt(30))
    assert after_30.extra_capture_gt == pytest.approx(run.net_capture_gt() - usual.net_capture_gt())
    paid = run.transfer_path[:30] @ run.totals.net_capture[:30] / 1e9
    assert after_30.transfers == pytest.approx(paid)
    assert state_totals(run, 2050).equals(totals.loc[2050])


def test_states_need_outlines():
    with pytest.raises(InputError, match="needs polygons"):
        state_totals(COARSE, data=own_sites())


@pytest.mark.parametrize(
    "changes",
    [
        {"transfer": 10},
        {"transfer": 15, "transfer_start": 2032, "transfer_end": 2059},
        {"transfer": 15, "transfer_start": 2032, "accounting": "paper"},
        {"transfer": 3, "regrowth_cutoff": True, "cattle_price": (30, 60)},
        {"forest_payment": 3.05, "transfer_end": 2050, "pooled_adjustment": True},
        {"forest_payment": 3.05, "transfer": 2, **AVOIDED},
        {"transfer": 5, "xi": 1, "cattle_tax": 0.2, "clearing_fee": 300},
        {"xi": 2, "clearing_quota": 2e5, "protected_states": ["AM"], **AVOIDED},
    ],
    ids=str,
)
def test_each_column_adds_up_to_brazils(changes):
    run = solve(TODAY.replace(carbon_price=6.3, **changes))
    gains, whole = who_gains(run), gain_terms(run, run.usual)
    for column, term in TERMS.items():
        assert gains.table[column].sum() == pytest.approx(whole[term], abs=1e-7), column
    assert gains.gain == pytest.approx(gain(run, run.usual), abs=1e-7)
    paid = state_totals(run, run.years[30]).transfers.sum()
    assert paid == pytest.approx(run.payments.total[:30].sum() / 1e9)


def test_the_rules_worked_by_hand():
    """Without a deal the first site is cleared at once. The second regrows anyway."""
    usual = COARSE.replace(horizon=60, transfer_end=2019)
    sites, paid_years = own_sites(), np.exp(-0.02 * np.arange(3)).sum()
    run = solve(usual.replace(avoided_clearing_payment=1e4, reference_clearing=10), data=sites)
    np.testing.assert_allclose(
        shares.gains(run, run.usual)["payments"], [1e4 * 10 * paid_years, 0], rtol=1e-4
    )
    run = solve(usual.replace(forest_payment=500), data=sites)
    np.testing.assert_allclose(
        shares.gains(run, run.usual)["payments"],
        500 * paid_years * np.array([1000, 400]),
        rtol=1e-4,
    )


def test_the_losers_and_what_makes_them_whole():
    gains = who_gains(TODAY.replace(transfer=8))
    net = gains.table["net"]
    assert gains.losers[0] == net.idxmin()
    assert set(gains.losers) == set(net.index[net < 0])
    share = -net[net < 0].sum() / gains.table["payments"].sum()
    assert gains.compensation_share == pytest.approx(share)
    assert f"{100 * share:.1f}% of the payments would make up" in sentence(gains, Words())
    assert "Net gain" in gains._repr_html_()
    assert len(repr(gains)) < 100
    assert gains.plot() is not None

    unpaid = who_gains(TODAY.replace(clearing_quota=0))
    assert unpaid.compensation_share is None
    assert "no net payments" in sentence(unpaid, Words())
    assert unpaid.warnings
    assert "no state gains or loses" in sentence(who_gains(TODAY), Words())


def test_indigenous_lands_earn_pro_rata():
    gains = who_gains(DEAL, data=coarse_with(indigenous_share=np.full(78, 0.25)))
    assert gains.indigenous_payments == pytest.approx(gains.payments / 4)
    assert who_gains(DEAL, data=coarse_with("indigenous")).indigenous_payments is None


def test_the_states_command(command, run):
    result = command("states", *FLAGS, "--year", 2030, "--json").json
    assert result["total"]["agricultural_share"] == pytest.approx(run.agricultural_share[13])
    assert [row["state"] for row in result["states"]] == list(STATES)
    assert "approximate" in command("states", *FLAGS).out
    command("states", *FLAGS, "--year", 3000).assert_refused("year", "2217")
    assert result["gains"]["total"]["net"] == pytest.approx(gain(run, run.usual))


@pytest.mark.parametrize("name", [("states",), ("site", 40), ("layer",)])
def test_the_commands_carry_the_runs_warnings(command, name):
    result = command(*name, "--sites", 78, "--today", "--transfer", 1, "--json")
    assert result.json["warnings"] == solve(TODAY.replace(transfer=1)).warnings != []
    assert result.json["warnings"][0] in result.err
