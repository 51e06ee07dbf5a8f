"""The posterior of γ or of θ."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from model.ambiguity.conjugate import Conjugate
from model.ambiguity.diagnostics import Diagnostics
from model.ambiguity.gibbs import Draws
from model.ambiguity.inputs import Inputs
from model.ambiguity.summary import LEVELS, Summary
from model.arrays import Floats


@dataclass(frozen=True, eq=False, repr=False)
class ParameterFit:
    """`diagnostics` is None for the closed form, whose draws are independent and exact."""

    inputs: Inputs
    draws: Draws
    site_means: Floats
    diagnostics: Diagnostics | None

    def __repr__(self) -> str:
        return f"ParameterFit({len(self.inputs.regression.outcome)} observations)"

    @cached_property
    def summary(self) -> Summary:
        (coefficients, precisions), regression = self.draws.pooled(), self.inputs.regression
        summary = Summary.of(self.inputs.terms, coefficients, precisions**-0.5, regression)
        if regression.design.group_count:
            return summary
        exact = Conjugate.of(regression).quantiles(np.array(LEVELS))
        return dataclasses.replace(summary, exact_quantiles=exact)

    @cached_property
    def site_draws(self) -> Floats:
        """chains × draws × sites."""
        return np.stack([self.inputs.projection.values(each) for each in self.draws.coefficients])

    def to_dict(self) -> dict[str, Any]:
        return {
            "source": self.inputs.source,
            "observations": len(self.inputs.regression.outcome),
            "groups": len(self.inputs.groups),
            **self.summary.to_dict(),
            "diagnostics": self.diagnostics and self.diagnostics.to_dict(),
            "site_means": self.site_means.tolist(),
        }
