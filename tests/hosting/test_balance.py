import asyncio

import pytest

from benchmarks.serving import serving
from benchmarks.visitor import Visitor
from dashboard.hosting.balance import Balance
from tests.processes import wait_until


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


@pytest.mark.slow
def test_new_connections_go_to_the_process_without_visitors(tmp_path):
    async def crowd_one_process(server):
        wait_until(lambda: len(server.process.children()) == 2)
        other = server.process.children()[0]
        other.suspend()
        visitors = [await Visitor(server.url).open() for _ in range(3)]
        assert server.health()["sessions"] == 3
        other.resume()
        wait_until(lambda: not any(server.health()["sessions"] for _ in range(200)))
        for visitor in visitors:
            visitor.close()

    with serving(tmp_path, "--num-procs", 2) as server:
        asyncio.run(crowd_one_process(server))
