import dataclasses
import json
import math

import numpy as np
import pytest

from amazon_planner import PARAMETERS, InputError, Scenario
from benchmarks.samples import any_scenario


def test_every_field_is_a_declared_parameter():
    assert [field.name for field in dataclasses.fields(Scenario)] == list(PARAMETERS)


def test_equal_scenarios_hash_alike_however_they_were_written():
    one = Scenario(transfer=15, cattle_price=[30, 40], xi=math.inf, protected_states=["PA", "MT"])
    other = Scenario(
        transfer=np.float32(15),
        cattle_price=np.array([30.0, 40.0]),
        xi="inf",
        protected_states="mt, Pará",
    )
    assert one == other
    assert hash(one) == hash(other)
    with pytest.raises(dataclasses.FrozenInstanceError):
        one.transfer = 1


@pytest.mark.parametrize("seed", range(60))
def test_a_scenario_survives_json_and_a_link(seed):
    scenario = any_scenario(seed)
    assert (
        Scenario.from_dict(json.loads(json.dumps(scenario.to_dict(), allow_nan=False))) == scenario
    )
    assert Scenario.from_dict(scenario.to_query()) == scenario


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("carbon_price", math.nan),
        ("carbon_price", -1),
        ("transfer", math.inf),
        ("transfer", None),
        ("transfer", True),
        ("transfer", []),
        ("transfer", [1, math.nan]),
        ("transfer", {2030: 5}),
        ("cattle_price", "41,11"),
        ("cattle_price", "dear"),
        ("xi", 0.2),
        ("xi", math.nan),
        ("sites", 100),
        ("discount_rate", 2),
        ("horizon", 0),
        ("horizon", 10.5),
        ("horizon", 10**400),
        ("zeta_u", 0),
        ("solver", "../solver"),
        ("engine", "exact"),
        ("pooled_adjustment", "perhaps"),
        ("protected_states", ["SP"]),
        ("transfer_table", "2030"),
        ("transfer_table", "2030:1,2030:2"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_value_gets_one_line_that_names_it(name, value):
    with pytest.raises(InputError, match=name) as error:
        Scenario(**{name: value})
    assert "\n" not in str(error.value)


def test_contradictions_and_unknown_names_are_refused():
    with pytest.raises(InputError, match="before transfer_start"):
        Scenario(transfer_start=2040, transfer_end=2030)
    with pytest.raises(InputError, match="not both"):
        Scenario(transfer=5, transfer_table={2030: 5})
    with pytest.raises(InputError, match="no parameter 'transfers'"):
        Scenario().replace(transfers=5)
