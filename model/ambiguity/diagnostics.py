"""Whether a sampler's draws can be trusted, by ArviZ's rank-normalised R-hat and sample sizes."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, astuple, dataclass, fields
from types import ModuleType
from typing import Any

import numpy as np

from model.ambiguity.gibbs import Draws
from model.optional import import_extra

MAX_R_HAT = 1.01
MIN_SAMPLE_SIZE = 400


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
            f"R-hat is {self.r_hat:.4f}, above {MAX_R_HAT}": self.r_hat <= MAX_R_HAT,
            f"the effective sample size is {size:.0f}, below {MIN_SAMPLE_SIZE}": (
                size >= MIN_SAMPLE_SIZE
            ),
            f"{self.divergences} transitions diverged": self.divergences == 0,
        }
        return [fault for fault, passed in checks.items() if not passed]

    def to_dict(self) -> dict[str, Any]:
        return {name: each if math.isfinite(each) else None for name, each in asdict(self).items()}


def poor_run_warning(faults: Sequence[str]) -> str:
    return f"DO NOT TRUST THIS STAN RUN: {'; '.join(faults)}. Try another seed"


def arviz() -> ModuleType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # it announces its next version on import
        return import_extra("arviz", "bayes", "checking a sampler's draws")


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
