"""A run as a NetCDF file.

The root group is `Run.dataset`, for any NetCDF reader. The groups `plan`, `sites` and
`attachments` hold what `load` needs to rebuild the run without the data or a solve.

Format 1 had only the paper's accounting, and none of the observed columns.
"""

import dataclasses
import io
import json
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from model.atomic import save_bytes
from model.errors import InputError
from model.messages import Message, from_json, to_json
from model.origin import Origin, origin_of, with_origin
from model.planner.run import Run
from model.planner.setup import build_problem
from model.scenario import FILE_FIELDS, Scenario
from model.sites.bundled import bundled_sites
from model.sites.table import Sites, is_observed
from model.storage.entries import from_entry, to_entry

FORMAT_NAME = "amazon-planner-run"
FORMAT_VERSION = 2
_TEXTS = ("place_names", "labels", "warnings")


def save(run: Run, path: str | PathLike[str]) -> None:
    save_bytes(path, to_bytes(run))


def to_bytes(run: Run, **attributes: str) -> bytes:
    """The file's content. `attributes` are added to the root group's."""
    sites = run.sites
    root = run.dataset.assign_attrs(
        **attributes,
        format=FORMAT_NAME,
        format_version=FORMAT_VERSION,
        value_billion_usd=json.dumps(run.value.to_dict()),
        seconds=run.seconds,
        warnings=json.dumps(run.warnings),
        price_files=json.dumps(_price_files(run.scenario)),
        about_sites=json.dumps({name: to_json(getattr(sites, name)) for name in _about(sites)}),
    )
    columns = dict(sites.columns)
    if sites.shapes is not None:
        columns["_shape_ends"] = np.cumsum([len(shape) for shape in sites.shapes])
        columns["_shapes"] = np.frombuffer(b"".join(sites.shapes), np.uint8)
    groups = {"plan": to_entry(run), "sites": columns, "attachments": dict(sites.attachments)}
    tree = xr.DataTree.from_dict({"/": root} | {k: _as_group(v) for k, v in groups.items()})
    packed = {"zlib": True, "complevel": 1, "shuffle": True}
    buffer = io.BytesIO()
    tree.to_netcdf(buffer, engine="h5netcdf", encoding={"/": dict.fromkeys("ZXUV", packed)})
    return buffer.getvalue()


def _price_files(scenario: Scenario) -> dict[str, Any]:
    origins = {name: origin_of(getattr(scenario, name)) for name in FILE_FIELDS}
    return {name: to_json([each.file, each.warnings]) for name, each in origins.items() if each}


def _about(sites: Sites) -> list[str]:
    return [name for name in ("observed_credit", *_TEXTS) if getattr(sites, name)]


def load(path: str | PathLike[str]) -> Run:
    """Open a saved run, with the numbers that it was saved with. Nothing is solved again.

    Args:
        path: A NetCDF file that `--out` or `Run.save` wrote, in this or an earlier release.

    Returns:
        The run, with its own copy of the data.
    """
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        reason = str(error.strerror or error)
        raise InputError(Message("saved.unreadable", path=str(path), reason=reason)) from error
    try:
        with xr.open_datatree(io.BytesIO(content), engine="h5netcdf") as tree:
            _check_format(tree.attrs, path)
            return _rebuild(tree)
    except InputError:
        raise
    except Exception as error:  # HDF5 and xarray report damage in many types
        raise InputError(Message("saved.damaged", path=str(path))) from error


def _check_format(attributes: dict[Any, Any], path: str | PathLike[str]) -> None:
    if attributes.get("format") != FORMAT_NAME:
        raise InputError(Message("saved.not_a_run", path=str(path)))
    if attributes["format_version"] > FORMAT_VERSION:
        version = int(attributes["format_version"])
        raise InputError(Message("saved.newer", path=str(path), version=version))


def _rebuild(tree: xr.DataTree) -> Run:
    attributes = tree.attrs
    entry, columns, attachments = (
        {str(name): values.to_numpy() for name, values in tree[group].data_vars.items()}
        for group in ("plan", "sites", "attachments")
    )
    shapes = None
    if "_shapes" in columns:
        parts = np.split(columns.pop("_shapes"), columns.pop("_shape_ends")[:-1])
        shapes = tuple(part.tobytes() for part in parts)
    ids = tree["site"].to_numpy().astype(np.int64)
    sites = Sites(attributes["data_name"], ids, columns, shapes, attachments, attributes["credit"])
    scenario = Scenario.from_dict(json.loads(attributes["scenario"]))
    if attributes["format_version"] == 1:
        scenario, sites = _from_format_1(scenario, sites)
    else:
        about = {k: from_json(saved) for k, saved in json.loads(attributes["about_sites"]).items()}
        about |= {name: tuple(about[name]) for name in _TEXTS if name in about}
        sites = dataclasses.replace(sites, **about)
        for name, saved in json.loads(attributes["price_files"]).items():
            file, doubts = from_json(saved)
            prices = with_origin(getattr(scenario, name), Origin(file, tuple(doubts)))
            scenario = scenario.replace(**{name: prices})
    run = dataclasses.replace(
        from_entry(entry, scenario, sites),
        seconds=float(attributes["seconds"]),
        model_version=int(attributes["model_version"]),
    )
    for name, rebuilt in zip("ZX", run.states, strict=True):
        if not np.allclose(tree[name], rebuilt, rtol=1e-9, atol=1e-3):
            raise ValueError(f"{name} does not follow from the plan")
    return run


def _from_format_1(scenario: Scenario, sites: Sites) -> tuple[Scenario, Sites]:
    if build_problem(scenario, sites).needs_spells:  # on level terms the accountings agree
        scenario = scenario.replace(accounting="paper")
    bundled = bundled_sites(scenario.sites)
    then = {name: values for name, values in bundled.columns.items() if not is_observed(name)}
    unchanged = sites.name == bundled.name and sites == Sites(bundled.name, bundled.ids, then)
    return scenario, bundled if unchanged else sites


def _as_group(arrays: dict[str, Any]) -> xr.Dataset:
    return xr.Dataset(
        {
            name: ([f"{name}_{axis}" for axis in range(np.ndim(values))], values)
            for name, values in arrays.items()
        }
    )
