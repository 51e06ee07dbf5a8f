from concurrent.futures import ThreadPoolExecutor

import pytest
from threadpoolctl import OpenBLASController, threadpool_info, threadpool_limits

from amazon_planner import Scenario, solve
from model.planner.threads import single_threaded_blas


def blas_threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def three_blas_threads():
    """Whatever the environment says: with one thread, a limit that stuck would go unseen."""
    with single_threaded_blas():  # loads every BLAS
        pass
    limit = threadpool_limits(3, user_api="blas")
    OpenBLASController.clear_controlling_thread()
    yield
    limit.restore_original_limits()
    OpenBLASController.clear_controlling_thread()


def test_the_limit_lasts_until_the_last_solve_ends_on_another_thread():
    first, second = single_threaded_blas(), single_threaded_blas()
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        one.submit(first.__enter__).result()
        other.submit(second.__enter__).result()
        one.submit(first.__exit__, None, None, None).result()
        during = blas_threads()
        other.submit(second.__exit__, None, None, None).result()
        assert (during, blas_threads()) == ({1}, {3})


def test_threads_do_not_disturb_each_other_or_the_blas_setting():
    scenarios = [Scenario(sites=78, carbon_price=6.7, transfer=b) for b in range(8)]
    alone = [solve(each, cache=False).value for each in scenarios]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda each: solve(each, cache=False).value, scenarios)) == alone
    assert blas_threads() == {3}
