"""What a server process does once, so that no visitor waits for it."""

import gc
import logging
import math
import threading
from functools import cache

from bokeh.settings import settings as bokeh_settings

from dashboard.pages.explore import Explore
from dashboard.session.outcome import Outcome, compiling, solve_outcome
from dashboard.session.state import Session, host_data, opening_scenario
from dashboard.shell.link import OPENING_LAYER
from model.errors import PlannerError
from model.solving import solve

logger = logging.getLogger(__name__)
visited, departed = threading.Event(), threading.Event()
_opening: list[Outcome] = []


def opening_outcome() -> Outcome | None:
    """The result on a new visitor's first screen, once the warm-up has made it."""
    return _opening[0] if _opening else None


@cache
def warm_up() -> None:
    """Load or compile the solver's kernels, and prepare the first screen."""
    bokeh_settings.perform_document_validation = False  # a developer's check, made at each visit
    compiling.set()
    try:
        outcome = solve_outcome(opening_scenario(), host_data())
        sites = outcome.run.sites
        # Drawn for nobody, so that the geometry is projected and each kind of mark is rendered.
        Explore(Session(outcome=outcome, layer=OPENING_LAYER)).show()
        _opening.append(outcome)
        # Past the cache, or the kernels would not run.
        for xi in (math.inf, 1):
            solve(outcome.basis.replace(transfer=15, xi=xi), False, data=sites, start=outcome.run)
    except PlannerError as error:  # a visitor who needs this gets the same message in place
        logger.warning("The warm-up stopped early: %s", error)
    finally:
        compiling.clear()
    _freeze_libraries()


@cache
def start_warm_up() -> None:
    """Warm up in the background, for a server that is already starting."""
    _freeze_libraries()
    threading.Thread(target=warm_up, name="warm-up", daemon=True).start()


def _freeze_libraries() -> None:
    """Spare them the full collections, which stall every visitor. No session may be among them."""
    if not visited.is_set():
        gc.collect()
        gc.freeze()
