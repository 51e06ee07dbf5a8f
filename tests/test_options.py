"""What every command shares."""

import os
import subprocess

import pytest

from amazon_planner.cli.options import Job
from amazon_planner.cli.switches import plain_switches
from benchmarks.serving import COMMAND
from tests.processes import CHECKOUT

SMALL = ("solve", "--sites", 78, "--carbon-price", 6, "--horizon", 40, "--json")


def test_today_sets_three_fields_and_a_flag_overrides_each(command):
    def start(*flags):
        scenario = command(*SMALL, "--today", *flags).json["scenario"]
        return scenario["start_year"], scenario["protected_areas"], scenario["calibration_period"]

    assert start() == (2027, True, "2017-2025")
    assert start("--start-year", 2030, "--no-protected-areas") == (2030, False, "2017-2025")


@pytest.mark.parametrize(
    ("given", "plain"),
    [
        ("--protected-areas", "--protected-areas"),
        ("--protected-areas True --json", "--protected-areas --json"),
        ("--protected-areas false", "--no-protected-areas"),
        ("--pooled-adjustment=0", "--no-pooled-adjustment"),
        ("--regrowth-cutoff auto --json", "--json"),
        ("site --pooled-adjustment 1", "site --pooled-adjustment 1"),
        ("-- --protected-areas false", "-- --protected-areas false"),
    ],
)
def test_a_switch_may_take_a_value(given, plain):
    assert plain_switches(given.split()) == plain.split()


def test_a_switch_refuses_other_values(command):
    command(*SMALL, "--protected-areas=maybe").assert_refused("protected_areas", "maybe")
    command(*SMALL, "--protected-areas", "maybe").assert_refused("maybe")


def test_warnings_go_once_to_the_json_and_to_standard_error(capsys):
    Job({}, json=True).show({"a": 1, "warnings": ["x"]}, pytest.fail, warnings=["x", "y"])
    assert capsys.readouterr() == ('{"a": 1, "warnings": ["x", "y"]}\n', "warning: x\nwarning: y\n")


def test_a_console_without_greek_gets_it_spelled_out():
    done = subprocess.run(
        [*COMMAND, "solve", "--help"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        cwd=CHECKOUT,
        check=True,
    )
    assert "(xi)" in done.stdout.decode("cp1252")
    assert b"?" not in done.stdout
