import math

import numpy as np
import pytest

from model.analysis.commitment.fund import Fund


def fund(transfer, net_capture, interest_years=0):
    return Fund(np.array(transfer, float), np.array(net_capture, float), 0.1, interest_years)


def test_balance_worked_by_hand():
    balance = fund([10] * 5, [1, 2, 3, 4, 5], interest_years=2).balance(2)
    third = 2 * math.exp(0.1) + 4
    assert balance == pytest.approx([0, 2, third, third + 6, third + 14])


def test_holds_no_more_than_the_years_transfer():
    assert fund([0, 1, 5, 5], [1, 1, 1, 1]).balance(2) == pytest.approx([0, 0, 1, 3])


def test_nothing_can_be_forfeited_in_the_first_year():
    assert fund([10, 10], [1, 1]).smallest_covering(np.array([0.1, 0])) is None


def test_a_fund_in_debt_caps_what_may_be_held():
    in_debt_first = fund([10] * 3, [-1, 3, 0])
    assert in_debt_first.smallest_covering(np.array([0, -2.5, 4])) == 2
    assert in_debt_first.smallest_covering(np.array([0, -1.5, 4])) is None


def test_smallest_fund_equals_a_search_of_every_cent():
    random, found = np.random.default_rng(0), []
    for _ in range(60):
        each = fund(random.integers(0, 4, 6), random.normal(1, 1, 6), random.integers(0, 6))
        needed = np.append(0, random.normal(0, 1.5, 5))
        cents = np.arange(100 * each.transfer.max() + 1) / 100
        first = next((held for held in cents if (each.balance(held) >= needed).all()), None)
        assert each.smallest_covering(needed) == first
        found.append(first)
    assert None in found
    assert sum(map(bool, found)) > 10
