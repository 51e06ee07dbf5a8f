"""Against the authors' 2026 replication package. Money is in US$ billion."""

import pytest

from amazon_planner import Scenario, calibrate, solve, transfer_cost

# Sites, b: output, transfers, forest services, adjustment costs, planner value, its exact figure.
VALUES = {
    (78, 0): (355, 0, -114, 5, 236, 236.06515),
    (78, 10): (61, 140, 94, 10, 285, 284.60799),
    (78, 15): (28, 240, 107, 15, 360, 359.73807),
    (78, 20): (22, 327, 110, 19, 441, 440.70637),
    (78, 25): (14, 420, 112, 22, 524, 524.08738),
    (1043, 0): (376, 0, -108, 6, 261, 261.08611),
    (1043, 10): (88, 128, 87, 10, 293, 292.63156),
    (1043, 15): (48, 228, 103, 14, 364, 363.71230),
    (1043, 20): (26, 325, 110, 18, 443, 442.13928),
    (1043, 25): (16, 417, 113, 22, 525, 524.49084),
}
# b: (net capture, discounted transfers, effective cost) over 15 and 30 years; % farmed in year 50.
TRANSFERS = {
    0: ((-12.1, 0, None), (-14.7, 0, None), 19.896),
    10: ((6.7, 56, 3.6), (13.7, 102, 4.8), 2.2727),
    15: ((8.8, 112, 6.3), (16.3, 186, 7.9), 0.92668),
    20: ((9.8, 166, 8.9), (17.4, 266, 10.8), 0.21203),
    25: ((10.3, 221, 11.5), (17.8, 344, 13.7), 0.0),
}


@pytest.mark.parametrize(("sites", "transfer"), VALUES)
def test_value_decomposition(sites, transfer):
    run = solve(Scenario(sites=sites, transfer=transfer))
    *published, exact = VALUES[sites, transfer]
    assert list(run.value.to_dict().values())[:5] == pytest.approx(published, abs=1.0)
    assert run.value.planner_value == pytest.approx(exact, rel=1e-6)
    assert run.value.planner_value == pytest.approx(run.solution.objective / 1e9, rel=1e-12)
    assert 0 <= run.gap <= 1e-6


@pytest.mark.parametrize("transfer", TRANSFERS)
def test_transfer_cost(transfer):
    run, usual = solve(Scenario(transfer=transfer)), solve(Scenario())
    *periods, share = TRANSFERS[transfer]
    for years, (capture, paid, cost) in zip((15, 30), periods, strict=True):
        ours = transfer_cost(run, usual, years)
        assert ours.net_capture_gt == pytest.approx(capture, abs=0.1)
        assert ours.discounted_transfers == pytest.approx(paid, abs=2)
        assert ours.effective_cost == pytest.approx(cost, abs=0.1)
    assert 100 * run.agricultural_share[50] == pytest.approx(share, abs=0.005)


@pytest.mark.parametrize(("sites", "price", "root"), [(78, 6.7, 6.759), (1043, 6.8, 6.772)])
def test_shadow_price(sites, price, root):
    result = calibrate(Scenario(sites=sites), cache=False)
    assert result.carbon_price == price
    assert result.root == pytest.approx(root, abs=1e-3)
    if sites == 78:
        assert result.miss == pytest.approx(0.006837, abs=1e-5)


@pytest.mark.parametrize(
    ("xi", "carbon_price", "transfer", "value", "allowed"),
    [
        (1, 4.8, 0, 190, 0.03),
        (1, 4.8, 10, 255, 0.01),
        (1, 4.8, 15, 327, 0.01),
        (1, 4.8, 20, 403, 0.01),
        (1, 4.8, 25, 482, 0.01),
        (0.5, 2.8, 0, 119, 0.08),
        (0.5, 2.8, 10, 220, 0.01),
        (0.5, 2.8, 15, 291, 0.01),
        (0.5, 2.8, 20, 366, 0.01),
        (0.5, 2.8, 25, 442, 0.01),
    ],
)
def test_value_under_ambiguity(xi, carbon_price, transfer, value, allowed):
    """Without a transfer the value rests on the reconstructed spread of θ, so more is allowed."""
    run = solve(Scenario(xi=xi, carbon_price=carbon_price, transfer=transfer))
    assert run.value.planner_value == pytest.approx(value, rel=allowed)
