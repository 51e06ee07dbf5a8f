import os
import shutil
import time
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from amazon_planner import PARAMETERS, Cache, InputError, Scenario, Sites, solve
from model.atomic import PARTIAL_PREFIX
from model.sites.bundled import bundled_sites
from model.storage import cache as cache_module
from model.storage.cache import cache_key, open_cache
from model.storage.entries import run_key
from tests.processes import CHECKOUT

SMALL = Scenario(sites=78, carbon_price=6, transfer=15, horizon=60)
KEY = cache_key("test", n=0)
# Another value for every parameter, on a scenario in which each one matters.
BASE = Scenario(carbon_price=6, xi=1, engine="stan", reference_clearing=1)
OTHER_VALUES = {
    "sites": 78,
    "carbon_price": 6 + 1e-12,
    "transfer": (0, 1),
    "cattle_price": 41.12,
    "xi": 2,
    "discount_rate": 0.03,
    "horizon": 199,
    "zeta_u": 1e-3,
    "zeta_v": 1e-3,
    "pooled_adjustment": True,
    "solver": "highs",
    "engine": "fast",
    "seed": 1,
    "transfer_start": 2030,
    "transfer_end": 2030,
    "transfer_growth": 0.01,
    "transfer_table": "2030:5",
    "cattle_tax": 0.1,
    "clearing_fee": 1,
    "clearing_quota": 0,
    "protected_states": "PA",
    "protected_sites": "1",
    "accounting": "paper",
    "regrowth_cutoff": True,
    "start_year": 2027,
    "protected_areas": True,
    "calibration_period": "2017-2025",
    "forest_payment": 1,
    "avoided_clearing_payment": 1,
    "reference_clearing": 2,
}


def noise(seed):
    return {"values": np.random.default_rng(seed).random(1000)}


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"xi": 1},
        {"cattle_price": (30, 50), "clearing_fee": 90},
        {"transfer_start": 2020, "transfer_end": 2030, "forest_payment": 1},
    ],
)
def test_a_cached_run_equals_a_fresh_one(tmp_path, changes):
    scenario = SMALL.replace(**changes)
    fresh, loaded = solve(scenario, tmp_path), solve(scenario, tmp_path)
    assert (fresh.from_cache, loaded.from_cache) == (False, True)
    unmeasured = {"seconds": 0, "from_cache": None}
    assert loaded.to_dict() | unmeasured == fresh.to_dict() | unmeasured
    assert loaded.dataset.equals(fresh.dataset)


def test_no_cache_neither_reads_nor_writes(tmp_path, monkeypatch):
    monkeypatch.setenv("AMAZON_PLANNER_CACHE", str(tmp_path))
    solve(SMALL, cache=False)
    assert list(tmp_path.iterdir()) == []
    solve(SMALL)
    assert solve(SMALL).from_cache
    assert not solve(SMALL, cache=False).from_cache


def test_the_key_depends_on_every_parameter():
    sites = bundled_sites(78)
    scenarios = [BASE, *(BASE.replace(**{name: OTHER_VALUES[name]}) for name in PARAMETERS)]
    assert len({run_key(scenario, sites) for scenario in scenarios}) == len(scenarios)


def test_the_key_depends_on_the_data_and_the_models_version(monkeypatch):
    sites = bundled_sites(78)
    key = run_key(SMALL, sites)
    nudged = {**sites.columns, "gamma_fit": np.nextafter(sites.carbon_density, np.inf)}
    assert run_key(SMALL, Sites(sites.name, sites.ids, nudged)) != run_key(
        SMALL, Sites(sites.name, sites.ids, sites.columns)
    )
    monkeypatch.setattr(cache_module, "MODEL_VERSION", cache_module.MODEL_VERSION + 1)
    assert run_key(SMALL, sites) != key


def test_one_scenario_has_one_key_however_it_is_written():
    written = Scenario(sites="78", carbon_price="6.0", transfer=[15, 15], horizon=60.0, seed=4)
    assert run_key(written, bundled_sites(78)) == run_key(SMALL, bundled_sites(78))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"transfer": 25, "xi": 1},
        {"transfer": 50, "zeta_u": 1e-2, "zeta_v": 1e-2, "horizon": 500},
        {"transfer": 10, "cattle_price": [20, 80] * 100},
    ],
)
def test_a_run_on_the_fine_grid_takes_at_most_200_kb_and_no_pickle(tmp_path, changes):
    solve(Scenario(carbon_price=6.8, **changes), tmp_path)
    (path,) = tmp_path.glob("run-*")
    assert path.stat().st_size <= 200_000
    with np.load(path, allow_pickle=False) as archive:
        assert not any(archive[name].dtype.hasobject for name in archive.files)


def test_an_entry_of_the_first_format_opens(tmp_path):
    shutil.copytree(CHECKOUT / "tests" / "fixtures" / "cache_v1", tmp_path / "cache")
    entry = Cache(tmp_path / "cache").load("sample-" + "0" * 32)
    assert (entry["values"].tolist(), entry["engine"]) == ([1.5, 2.5], "fast")


def test_a_pickle_in_the_folder_is_never_loaded(tmp_path):
    cache = Cache(tmp_path)
    header = {"_format": cache_module.FORMAT_VERSION, "_key": KEY, "_names": ["values"]}
    np.savez(tmp_path / f"{KEY}.npz", values=np.array([{}], object), **header)
    assert cache.load(KEY) is None


def test_the_entries_used_longest_ago_go_first(tmp_path):
    cache, keys = Cache(tmp_path, max_bytes=50_000), [cache_key("test", n=n) for n in range(20)]
    (tmp_path / "mine.npz").write_bytes(bytes(60_000))
    for n, key in enumerate(keys):
        cache.store(key, noise(n))
        os.utime(tmp_path / f"{key}.npz", (n, n))
        assert keys[0] in cache
        assert sum(path.stat().st_size for path in tmp_path.glob("test-*")) <= 50_000
    assert keys[1] not in cache
    assert keys[-2] in cache
    assert (tmp_path / "mine.npz").exists()


def test_abandoned_partial_files_are_cleared_but_not_those_being_written(tmp_path):
    old, new = (tmp_path / f"{PARTIAL_PREFIX}{digit * 32}.npz" for digit in "01")
    old.touch()
    new.touch()
    os.utime(old, (0, time.time() - 86_400))
    Cache(tmp_path).store(KEY, noise(0))
    assert (old.exists(), new.exists()) == (False, True)


def test_the_size_comes_from_the_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("AMAZON_PLANNER_CACHE_MB", "2")
    assert Cache(tmp_path).max_bytes == 2e6
    monkeypatch.setenv("AMAZON_PLANNER_CACHE_MB", "lots")
    with pytest.raises(InputError, match="AMAZON_PLANNER_CACHE_MB"):
        Cache(tmp_path)


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    cache = Cache(tmp_path_factory.mktemp("stored"))
    cache.store(KEY, {"values": np.arange(9.0), "word": "fast"})
    path = cache.folder / f"{KEY}.npz"
    return cache, path, path.read_bytes()


@given(where=st.floats(0, 1, exclude_max=True), bit=st.integers(0, 7))
def test_a_flipped_bit_never_gives_other_numbers(stored, where, bit):
    cache, path, content = stored
    damaged = bytearray(content)
    damaged[int(where * len(content))] ^= 1 << bit
    path.write_bytes(damaged)
    entry = cache.load(KEY)
    assert entry is None or (entry["values"].tolist(), entry["word"]) == (list(range(9)), "fast")


def test_an_entry_under_another_name_or_without_a_part_is_a_miss(tmp_path):
    cache, other = Cache(tmp_path), cache_key("test", n=1)
    cache.store(other, noise(1))
    (tmp_path / f"{KEY}.npz").write_bytes((tmp_path / f"{other}.npz").read_bytes())
    assert KEY not in cache

    cache.store(KEY, noise(0))
    with zipfile.ZipFile(tmp_path / f"{KEY}.npz") as archive:
        parts = {name: archive.read(name) for name in archive.namelist() if name != "values.npy"}
    with zipfile.ZipFile(tmp_path / f"{KEY}.npz", "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    assert KEY not in cache


def test_a_folder_that_cannot_be_made_warns_once(tmp_path, caplog):
    (tmp_path / "file").touch()
    cache = open_cache(tmp_path / "file" / "cache")
    values = [solve(SMALL, cache).value for _ in range(2)]
    assert values == [solve(SMALL, cache=False).value] * 2
    assert caplog.text.count("Not caching") == 1
