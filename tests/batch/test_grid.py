import itertools
import math

import numpy as np
import pytest

from amazon_planner import InputError, Scenario
from model.analysis.batch.grid import axes, expand, parse_vary


def test_steps_are_the_numbers_that_a_user_would_type():
    assert axes({"carbon_price": "0:0.4:0.1"}) == {"carbon_price": [0, 0.1, 0.2, 0.3, 0.4]}
    assert axes({"transfer": "0:10:4, 25, 4"}) == {"transfer": [0, 4, 8, 25]}


def test_values_may_be_arrays_words_paths_or_one_number():
    vary = {"transfer": np.arange(2), "xi": "inf,1", "cattle_price": [[30, 40]], "horizon": 9}
    assert axes(vary) == {
        "transfer": [0, 1],
        "xi": [math.inf, 1],
        "cattle_price": [(30, 40)],
        "horizon": [9],
    }


def test_the_grid_is_every_combination_on_the_base_scenario():
    grid = expand(Scenario(sites=78), parse_vary(["cattle-price=30,40", "transfer=0,5"]))
    assert [(s.sites, s.cattle_price, s.transfer) for s in grid] == [
        (78, 30, 0),
        (78, 30, 5),
        (78, 40, 0),
        (78, 40, 5),
    ]


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ({"b": [1]}, "no parameter 'b'"),
        ({"transfer": ""}, "no values"),
        ({"transfer": "-5,0"}, "transfer must be"),
        ({"transfer": "0:50"}, "transfer must be"),
        ({"transfer": "5:0:1"}, "rising"),
        ({"transfer": "0:5:0"}, "rising"),
        ({"transfer": "0:inf:1"}, "rising"),
        ({"transfer": "0:nan:1"}, "rising"),
        ({"transfer": "0:50:1e-9"}, "more than 100,000"),
        ({"transfer": itertools.count()}, "more than 100,000"),
        ({"transfer": range(1000), "horizon": range(1, 500)}, "more than 100,000"),
        ([0, 5], "must map"),
    ],
)
def test_a_bad_grid_is_refused(vary, cause):
    with pytest.raises(InputError, match=cause):
        axes(vary)
