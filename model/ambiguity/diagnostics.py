"""Whether a sampler's draws can be trusted, by ArviZ's rank-normalised R-hat and sample sizes."""

import math
import os
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, astuple, dataclass, fields
from types import ModuleType
from typing import Any

import numpy as np

from model.ambiguity.gibbs import Draws
from model.errors import InputError
from model.messages import Message
from model.optional import import_extra

MAX_R_HAT = 1.01
MIN_SAMPLE_SIZE = 400
_CACHE_VARIABLES = ("XDG_CACHE_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA")  # those of platformdirs


@dataclass(frozen=True)
class Diagnostics:
    """The worst figure over the coefficients and the precisions."""

    r_hat: float
    ess_bulk: float
    ess_tail: float
    divergences: int

    @classmethod
    def worst_of(cls, several: Sequence["Diagnostics"]) -> "Diagnostics":
        r_hat, bulk, tail, divergences = np.array([astuple(each) for each in several]).T
        return cls(float(r_hat.max()), float(bulk.min()), float(tail.min()), int(divergences.sum()))

    @classmethod
    def of_run(cls, details: Mapping[str, Any]) -> "Diagnostics":
        """From the details of a Stan run's worst case."""
        return cls(*(np.asarray(details[field.name]).item() for field in fields(cls)))

    @property
    def faults(self) -> list[str]:
        """Empty if all is well. A figure that could not be computed counts as a fault."""
        size = min(self.ess_bulk, self.ess_tail)
        checks = {
            Message("stan.r_hat", found=self.r_hat, most=MAX_R_HAT): self.r_hat <= MAX_R_HAT,
            Message("stan.few_draws", found=size, least=MIN_SAMPLE_SIZE): size >= MIN_SAMPLE_SIZE,
            Message("stan.diverged", count=self.divergences): self.divergences == 0,
        }
        return [fault for fault, passed in checks.items() if not passed]

    def to_dict(self) -> dict[str, Any]:
        return {name: each if math.isfinite(each) else None for name, each in asdict(self).items()}


def poor_run_warning(faults: Sequence[str]) -> Message:
    return Message("stan.poor_run", faults=list(faults))


def arviz() -> ModuleType:
    try:
        return _import_arviz()
    except OSError:
        pass
    # On import it notes the day in the user's cache folder, and fails if it cannot.
    earlier = {name: os.environ[name] for name in _CACHE_VARIABLES if name in os.environ}
    try:
        with tempfile.TemporaryDirectory() as scratch:
            os.environ.update(dict.fromkeys(_CACHE_VARIABLES, scratch))
            return _import_arviz()
    except OSError as error:
        raise InputError(Message("stan.arviz_folder", reason=str(error))) from error
    finally:
        for name in _CACHE_VARIABLES:
            os.environ.pop(name, None)
        os.environ.update(earlier)


def _import_arviz() -> ModuleType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # it announces its next version on import
        return import_extra("arviz", "bayes", Message("stan.checking"))


def diagnose(draws: Draws) -> Diagnostics:
    library = arviz()
    values = np.concatenate([draws.coefficients, np.log(draws.precisions)], axis=-1)
    dataset = library.convert_to_dataset({"values": values})
    return Diagnostics(
        r_hat=float(library.rhat(dataset)["values"].to_numpy().max()),
        ess_bulk=float(library.ess(dataset, method="bulk")["values"].to_numpy().min()),
        ess_tail=float(library.ess(dataset, method="tail")["values"].to_numpy().min()),
        divergences=draws.divergences,
    )
