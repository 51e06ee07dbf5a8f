"""A Gibbs sampler for the regression: all coefficients at once, then both precisions."""

from dataclasses import dataclass

import numpy as np

from model.ambiguity.hierarchy import MAX_GROUP_PRECISION, Hierarchy
from model.ambiguity.regression import Regression
from model.arrays import Floats

CHAINS = 4
WARMUP = 500
DRAWS = 1500


@dataclass(frozen=True, eq=False)
class Draws:
    """Each array is chains × draws × values."""

    coefficients: Floats  # β, then ν
    precisions: Floats  # η, ζ
    divergences: int = 0

    def pooled(self) -> tuple[Floats, Floats]:
        """Coefficients and precisions with the chains end to end."""
        return np.vstack(list(self.coefficients)), np.vstack(list(self.precisions))


def sample_gibbs(
    regression: Regression,
    seed: int = 0,
    chains: int = CHAINS,
    draws: int = DRAWS,
    warmup: int = WARMUP,
) -> Draws:
    hierarchy, random = Hierarchy.of_posterior(regression), np.random.default_rng(seed)
    noise = random.standard_normal((warmup + draws, chains, hierarchy.size))
    gammas = random.standard_gamma(hierarchy.shape, (warmup + draws, chains, 2))
    coordinates, kept = np.empty_like(noise), np.empty_like(gammas)
    # Chains start far apart, so that R-hat can tell if they fail to meet.
    precisions = np.exp(random.uniform(-2, 2, (chains, 2)))
    for step in range(warmup + draws):
        mean, precision = hierarchy.conditional(precisions)
        coordinates[step] = mean + noise[step] / np.sqrt(precision)
        proposed = gammas[step] / hierarchy.rates(coordinates[step])
        # Staying put when the draw is out of bounds is a Metropolis step on the bounded prior.
        kept[step] = precisions = np.where(
            proposed[:, 1:] <= MAX_GROUP_PRECISION, proposed, precisions
        )
    return Draws(
        coordinates[warmup:].swapaxes(0, 1) @ hierarchy.basis.T, kept[warmup:].swapaxes(0, 1)
    )
