import math

import numpy as np
import pytest
from PIL import Image

from examples import phosphorus as field


def test_one_year_worked_by_hand():
    harvest = 0.6 * (9800 - 8720 * 8**-0.4)
    offtake = (3 + 0.19 * math.log(8)) * harvest / 1000
    leaching = 0.16 * (0.76 + 0.7) + 0.064 * 8 - 0.04
    soil, dose = np.array(8.0), np.array(30.0)
    assert field.next_soil(soil, dose) == pytest.approx(7.84 + 0.00992 * (30 - offtake))
    assert field.profit(soil, dose, field.SOCIAL) == pytest.approx(
        0.147 * harvest - 120 - 23 - 47 * leaching
    )
    assert field.harvest(np.array(0.5)) == 0


@pytest.mark.parametrize("policy", [field.SOCIAL, field.Policy(fertiliser_tax=2, cap=20)])
def test_the_two_methods_agree_within_the_grids_error(policy):
    direct = field.optimise_directly(policy)
    best = field.present_value(direct, policy)
    _, coarse = field.induct_backward(policy, 100)
    plan, fine = field.induct_backward(policy, 400)
    grid_error = abs(fine - coarse)
    assert grid_error < 1e-3 * best
    assert abs(fine - best) < grid_error / 3
    assert 0 <= best - field.present_value(plan, policy) < grid_error / 3
    soil = field.soil_path(plan)
    np.testing.assert_allclose(soil, field.soil_path(direct), rtol=0.02)
    assert field.SOIL_RANGE[0] < soil.min() < soil.max() < field.SOIL_RANGE[1]


def test_a_stricter_instrument_costs_more_and_leaches_less():
    free, *rows = field.instrument_table()
    assert len(rows) == 9
    for instrument in field.INSTRUMENTS:
        own = [free, *(row for row in rows if row.instrument == instrument)]
        assert (np.diff([row.farmer_cost for row in own]) > 0).all()
        assert (np.diff([row.leaching for row in own]) < 0).all()
    assert all(0 < row.real_cost <= row.farmer_cost + 1e-9 for row in rows)


def test_it_prints_the_assumptions_and_the_table_and_draws(tmp_path, capsys):
    field.main(["--plot", str(tmp_path / "field.png")])
    assumptions, *lines = capsys.readouterr().out.splitlines()
    assert "ASSUMED" in assumptions
    assert all(f"c{number} = " in assumptions for number in range(1, 9))
    assert sum(line.endswith(("  met", "  missed")) for line in lines) == 10
    with Image.open(tmp_path / "field.png") as picture:
        assert picture.width > 1000
