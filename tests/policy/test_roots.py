import math

from hypothesis import given
from hypothesis import strategies as st

from model.analysis.roots import lowest_sufficient, nearest_miss

LEVELS = (0, 1, 10, 100)


@given(st.integers(1, 10_000), st.sampled_from([math.atan, lambda x: x**3, lambda x: min(x, 0)]))
def test_finds_the_first_cent_on_curves_and_plateaus(cents, shape):
    tried = []

    def surplus(level):
        tried.append(level)
        return shape(level - cents / 100)

    assert lowest_sufficient(surplus, LEVELS, 2) == cents / 100
    assert len(tried) == len(set(tried))


def test_already_met_and_out_of_reach():
    assert lowest_sufficient(lambda level: level, LEVELS, 2) == 0
    assert lowest_sufficient(lambda level: level - 101, LEVELS, 2) is None


def test_takes_the_lower_of_two_crossings():
    assert lowest_sufficient(lambda level: (level - 3) * (50 - level), LEVELS, 0) == 3


def test_the_nearest_miss_may_lie_between_levels():
    assert nearest_miss(lambda level: -1 - (level - 30) ** 2, LEVELS, 0) == 30
    assert nearest_miss(lambda level: level - 101, LEVELS, 0) == 100
