from dashboard.hosting.balance import Balance


def test_a_process_with_more_than_its_share_waits_for_the_others():
    balance = Balance(3)
    assert balance.has_room(0, 5, now=100.0)  # the others have not started
    assert balance.has_room(1, 3, now=100.0)
    assert balance.has_room(2, 4, now=100.0)
    assert not balance.has_room(0, 5, now=100.1)
    assert balance.has_room(1, 4, now=100.1)
    assert balance.has_room(0, 5, now=100.2)


def test_a_process_that_hangs_or_dies_is_not_waited_for():
    balance = Balance(2)
    assert balance.has_room(1, 0, now=100.0)
    assert not balance.has_room(0, 9, now=100.5)
    assert balance.has_room(0, 9, now=102.0)
