import numpy as np
import pytest

from amazon_planner import InputError, PriceChain, fit_price_chain
from model.prices import chain
from model.prices.chain import observed_states
from model.prices.hidden_markov import _STARTS, hidden_markov
from model.prices.quartiles import quartile_rule
from model.sites.bundled import monthly_cattle_prices
from tests.prices.cases import PUBLISHED


def as_series(prices, first_year=2000):
    months = np.arange(len(prices))
    return np.column_stack([first_year + months // 12, 1 + months % 12, prices])


@pytest.mark.parametrize(
    ("variance", "prices", "sd", "stays"),
    [
        ("distinct", (35.76, 44.32), (0.106, 0.075), (0.707, 0.826)),
        ("common", (32.49, 42.85), (0.089, 0.089), (0.762, 0.959)),
    ],
)
def test_the_fit_is_the_published_chain(variance, prices, sd, stays):
    fit = fit_price_chain(variance)
    assert fit.prices == pytest.approx(prices, abs=0.01)
    assert fit.log_price_sd == pytest.approx(sd, abs=0.001)
    assert np.diag(fit.transition) == pytest.approx(stays, abs=0.005)

    afresh = hidden_markov(fit.series[:, 2], variance)
    assert afresh["prices"] == pytest.approx(fit.prices, rel=1e-5)
    assert afresh["monthly_transition"] == pytest.approx(fit.monthly_transition, abs=1e-5)
    assert afresh["high_probability"] == pytest.approx(fit.high_probability, abs=1e-3)
    assert afresh["log_likelihood"] == pytest.approx(fit.log_likelihood, abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("variance", "kind"), [("distinct", "diag"), ("common", "tied")])
def test_hmmlearn_settles_on_the_same_fit(variance, kind):
    hmm = pytest.importorskip("hmmlearn.hmm")
    prices = monthly_cattle_prices()[60:, 2]
    ours, logs = hidden_markov(prices, variance), np.log(prices)[:, None]

    def fitted(quantiles):
        model = hmm.GaussianHMM(2, kind, n_iter=1000, tol=1e-8, init_params="c")
        model.startprob_, model.transmat_ = np.full(2, 0.5), np.array([[0.9, 0.1], [0.1, 0.9]])
        model.means_ = np.quantile(logs, quantiles)[:, None]
        return model.fit(logs)

    # The likelihood has several peaks, so hmmlearn gets the same starts.
    theirs = max(map(fitted, _STARTS), key=lambda model: model.score(logs))
    assert np.exp(theirs.means_.ravel()) == pytest.approx(ours["prices"], rel=1e-6)
    assert theirs.transmat_ == pytest.approx(ours["monthly_transition"], abs=1e-6)
    assert theirs.predict_proba(logs)[:, 1] == pytest.approx(ours["high_probability"], abs=1e-5)
    assert theirs.bic(logs) == pytest.approx(ours["bic"], abs=1e-5)


@pytest.mark.parametrize(("variance", "free"), [("distinct", 7), ("common", 6)])
def test_the_criteria_count_the_free_parameters(variance, free):
    fit = fit_price_chain(variance)
    assert fit.aic == pytest.approx(2 * free - 2 * fit.log_likelihood)
    assert fit.bic == pytest.approx(np.log(276) * free - 2 * fit.log_likelihood)


def test_the_quartile_rule_gives_the_published_prices():
    fit = fit_price_chain(rule="quartile")
    assert fit.prices == pytest.approx((38.36, 44.82), abs=0.005)
    assert fit.stationary_price == pytest.approx(42.09, abs=0.005)
    assert fit.aic is None


def test_the_quartile_rule_switches_only_at_the_other_quartile():
    fit = quartile_rule(np.array([5.0, 9, 4, 1, 6, 2, 8, 3, 7]))
    assert fit["prices"].tolist() == [3, 7]
    assert fit["high_probability"].tolist() == [1, 1, 1, 0, 0, 0, 1, 0, 1]
    assert fit["monthly_transition"].tolist() == [[0.5, 0.5], [0.5, 0.5]]


@pytest.mark.slow
def test_a_simulated_series_gives_back_its_chain():
    random = np.random.default_rng(1)
    states = np.array(PriceChain((30, 50), (0.95, 0.05, 0.02, 0.98)).draw(1, 3000, 0, 0))
    prices = np.take([30, 50], states) * np.exp(random.normal(0, np.take([0.1, 0.05], states)))
    fit = fit_price_chain(series=as_series(prices), cache=False)
    assert fit.prices == pytest.approx((30, 50), rel=0.01)
    assert fit.log_price_sd == pytest.approx((0.1, 0.05), rel=0.1)
    assert np.diag(fit.monthly_transition) == pytest.approx((0.95, 0.98), abs=0.015)
    assert np.mean((fit.high_probability > 0.5) == states) > 0.99


def test_a_fit_of_own_prices_is_cached(tmp_path, monkeypatch):
    series = monthly_cattle_prices()[60:]
    first = fit_price_chain(series=series, cache=tmp_path)
    monkeypatch.delattr(chain, "hidden_markov")
    assert fit_price_chain(series=series, cache=tmp_path) == first


def test_the_stationary_price_by_hand():
    assert PriceChain((10, 20), ((0.7, 0.3), (0.1, 0.9))).stationary_price == pytest.approx(17.5)
    frozen = PriceChain((10, 20), np.eye(2))
    assert frozen.stationary_price is None
    assert (frozen.long_run_price(0), frozen.long_run_price(1)) == (10, 20)


def test_paths_follow_the_chain_and_their_seed():
    states = np.array(PUBLISHED.draw(1, 20_000, seed=3, path=0))
    stays = [np.mean(states[1:][states[:-1] == each] == each) for each in (0, 1)]
    assert stays == pytest.approx((0.707, 0.826), abs=0.015)
    assert PUBLISHED.draw(1, 50, 3, 0) == tuple(states[:50])
    assert len({PUBLISHED.draw(1, 50, *key) for key in [(3, 0), (3, 1), (4, 0)]}) == 3


def test_the_price_was_low_from_2003_to_2007():
    fit, years = fit_price_chain(), range(1995, 2008)
    assert observed_states(fit, fit.series, years) == [1] * 8 + [0] * 5
    assert observed_states(PUBLISHED, fit.series, years) == [1] * 8 + [0] * 5


@pytest.mark.parametrize(
    ("prices", "transition", "cause"),
    [
        (
            (30, 40),
            ((0.7, 0.2), (0.2, 0.8)),
            "not stochastic: the row of the low price sums to 0.9",
        ),
        ((30, 40), ((1.2, -0.2), (0.2, 0.8)), "not stochastic"),
        ((30, 40), ((np.nan, 1), (0.2, 0.8)), "not stochastic"),
        ((30, 40), np.eye(3), "2 × 2"),
        ((30, 40), ((1, 0, 0), (1,)), "2 × 2"),
        ((30, 40), None, "2 × 2"),
        ((30, 40, 50), np.eye(2), "two prices"),
        ((40, 30), np.eye(2), "above its high price"),
        ((-1, 30), np.eye(2), "from 0 to 500"),
    ],
)
def test_a_bad_chain_is_refused(prices, transition, cause):
    with pytest.raises(InputError, match=cause):
        PriceChain(prices, transition)


@pytest.mark.parametrize(
    ("series", "cause"),
    [
        (as_series(np.arange(1, 13)), "24 to 6000 monthly prices"),
        (as_series(np.full(48, 40)), "never changes"),
        (as_series(np.arange(48)), "above 0"),
        (np.delete(as_series(np.arange(1, 49)), 14, axis=0), "after 2001-02"),
        (np.arange(48), "year, month and price"),
    ],
)
def test_a_bad_series_is_refused(series, cause):
    with pytest.raises(InputError, match=cause):
        fit_price_chain(series=series)
