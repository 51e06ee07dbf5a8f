"""The Newton system for the prices: (slope + how the totals fall as prices rise) dy = excess."""

from typing import Any, Protocol

import numpy as np
from scipy.linalg import blas, lapack

from model.arrays import Floats, Ints
from model.planner.compiled import kernel
from model.planner.structured import chains
from model.planner.structured.chain_master import ChainMaster
from model.planner.structured.chains import NONE
from model.planner.structured.master import Master


class NewtonSystem(Protocol):
    def factorise(self, primal: Floats, dual: Floats) -> Any:
        """Prepares `solve` for this point, and returns the sites' factor for `Master.respond`."""

    def solve(self, excess: Floats) -> Floats: ...


def newton_system(master: Master) -> NewtonSystem:
    if isinstance(master, ChainMaster) and master.market.tree.run[-1]:
        return TreeSystem(master)
    return PathSystem(master)


class PathSystem:
    """Without branches there are a few hundred rows at most, so the matrix is kept dense."""

    def __init__(self, master: Master) -> None:
        self._master = master
        self._slots_are_rows = (
            np.array_equal(master.rows_of_slot.max(axis=1), np.arange(len(master.rows)))
            and (master.rows_of_slot[:, 1:] == NONE).all()
        )

    def factorise(self, primal: Floats, dual: Floats) -> Any:
        master = self._master
        for lift in (1e-15, 1e-12, 1e-9, 1e-6):  # more only if rounding made it indefinite
            factor, matrix = master.factorise(primal, dual)
            if not self._slots_are_rows:
                matrix = _by_row(matrix, master.rows_of_slot, len(master.rows))
            matrix.flat[:: len(matrix) + 1] = (matrix.diagonal() + master.slope) * (1 + lift)
            self._cholesky, failed = lapack.dpotrf(matrix.T, clean=False, overwrite_a=True)
            if not failed:
                return factor
        raise np.linalg.LinAlgError("the Newton matrix is not positive definite")

    def solve(self, excess: Floats) -> Floats:
        return self.backward(self.forward(excess))

    def forward(self, columns: Floats) -> Floats:
        """The first half of `solve`, for one column or many: L⁻¹ columns, if the matrix is L Lᵀ."""
        if columns.ndim == 1:
            return blas.dtrsv(self._cholesky, columns, trans=True)
        return blas.dtrsm(1.0, self._cholesky, columns.T, side=True, overwrite_b=True).T

    def backward(self, halfway: Floats) -> Floats:
        return blas.dtrsv(self._cholesky, halfway)


@kernel
def _by_row(by_slot: Floats, rows_of_slot: Ints, size: int) -> Floats:
    """Sums a matrix over slots, given by its lower triangle, into one over rows."""
    halfway, matrix = np.zeros((size, len(by_slot))), np.zeros((size, size))
    for slot in range(len(by_slot)):
        for row in rows_of_slot[slot]:
            if row != NONE:
                for other in range(slot):
                    halfway[row, other] += by_slot[slot, other]
                for other in range(slot, len(by_slot)):
                    halfway[row, other] += by_slot[other, slot]
    for row in range(size):
        for slot in range(len(by_slot)):
            for place in range(3):
                if rows_of_slot[slot, place] != NONE:
                    matrix[row, rows_of_slot[slot, place]] += halfway[row, slot]
    return matrix


class TreeSystem:
    """With branches the dense matrix would be too large. The sites' shares stay in the system,
    which is then sparse and quasi-definite, and QDLDL chooses the order of elimination."""

    # QDLDL subtracts stiff springs from each other. Tying each to the ground by this share of
    # its stiffness keeps the pivots above the rounding error.
    _DAMPING = 1e-13
    # A quota's row has no slope, but needs a pivot: this share of the clearing cost's slope.
    _QUOTA_GIVE = 1e-5

    def __init__(self, master: ChainMaster) -> None:
        from scipy import sparse

        self._master, self._solver = master, None
        count, before = len(master), master.before
        self._size = size = count + len(master.rows)
        self._linked = linked = np.flatnonzero(before != NONE)
        switch, place = np.nonzero(master.rows_of_slot[master.slot] != NONE)
        row = count + master.rows_of_slot[master.slot[switch], place]
        hectares, inner = (master.area * master.sign)[switch], before[switch] != NONE
        self._fixed = np.concatenate([hectares, -hectares[inner], -master.slope])
        switches, rows = np.arange(count), np.arange(count, size)
        above = np.concatenate([switches, before[linked], switch, before[switch[inner]], rows])
        right = np.concatenate([switches, linked, row, row[inner], rows])
        keys, self._entry = np.unique(right * size + above, return_inverse=True)
        starts = np.searchsorted(keys, np.arange(size + 1) * size)
        self._matrix = sparse.csc_matrix((np.ones(len(keys)), keys % size, starts), (size, size))

    def factorise(self, primal: Floats, dual: Floats) -> Floats:
        import qdldl

        master, linked = self._master, self._linked
        spring, ground = master.area * dual / primal
        attached = spring + np.bincount(master.before[linked], spring[linked], len(master))
        diagonal = ground + attached * (1 + self._DAMPING)
        values = np.concatenate([diagonal, -spring[linked], self._fixed])
        values[-len(master.rows) :] -= (master.slope == 0) * self._QUOTA_GIVE * self._quota_scale()
        self._matrix.data[:] = np.bincount(self._entry, values)
        try:
            if self._solver is None:
                self._solver = qdldl.Solver(self._matrix, upper=True)
            else:
                self._solver.update(self._matrix, upper=True)
        except (RuntimeError, ValueError) as error:
            raise np.linalg.LinAlgError(str(error)) from error
        return chains.eliminate(master.before, primal, dual, self._DAMPING)

    def _quota_scale(self) -> Floats:
        market = self._master.market
        return market.slope[self._master.rows % len(market.discount)]

    def solve(self, excess: Floats) -> Floats:
        assert self._solver is not None
        count = len(self._master)
        return self._solver.solve(np.append(np.zeros(count), -excess))[count:]
