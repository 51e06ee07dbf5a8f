"""General QP solvers on the full formulation: Z, X, U and V for every site and node.

Only the solver's own time is counted, not that of building its matrices.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from model.arrays import Floats
from model.planner.problem import Problem

_AREA, _BILLION = 1e6, 1e9  # the units in which these solvers do best


@dataclass(frozen=True)
class Program:
    """Minimise ½ Σ curvature v² + cost·v − constant, with matrix v = rhs and v within bounds."""

    curvature: Floats
    cost: Floats
    constant: float
    matrix: sparse.csc_matrix
    rhs: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class PeerResult:
    name: str
    seconds: float
    objective: float  # US$; NaN if the solver did not finish


def full_program(problem: Problem) -> Program:
    """Variables are Z, X, U, V (node by site), then ΣU and ΣV. No instruments, separate costs."""
    nodes, sites = problem.node_count, problem.site_count
    size, alpha, discount = nodes * sites, problem.regrowth_rate, problem.discount
    land, first_z = problem.land / _AREA, problem.farmland / _AREA
    first_x, gamma = problem.carbon / _BILLION, problem.carbon_density * _AREA / _BILLION
    to_parent = sparse.csr_matrix(
        (np.ones(nodes - 1), (np.arange(1, nodes), problem.parent[1:])), (nodes, nodes)
    )
    before, one = sparse.kron(to_parent, sparse.eye(sites)), sparse.eye(size)
    density = sparse.diags(np.tile(gamma, nodes))
    total, less = sparse.kron(sparse.eye(nodes), np.ones((1, sites))), -sparse.eye(nodes)
    matrix = sparse.bmat(
        [
            [one - before, None, -one, one, None, None],
            [alpha * density @ before, one - (1 - alpha) * before, density, None, None, None],
            [None, None, total, None, less, None],
            [None, None, None, total, None, less],
        ],
        format="csc",
    )
    matrix.eliminate_zeros()
    rhs = np.concatenate(
        [np.zeros(size), np.tile(alpha * gamma * land, nodes), np.zeros(2 * nodes)]
    )
    rhs[:sites] = first_z
    rhs[size : size + sites] += (1 - alpha) * first_x - alpha * gamma * first_z

    carbon_worth = discount * problem.emission_price
    on_z = np.outer(discount * problem.cattle_price, problem.productivity)
    on_z -= (problem.farm_emissions * carbon_worth)[:, None]
    on_x = (carbon_worth - to_parent.T @ carbon_worth).repeat(sites)
    rest = 2 * size + 2 * nodes
    zetas = np.outer([problem.zeta_u, problem.zeta_v], discount).ravel() * _AREA**2 / _BILLION
    return Program(
        curvature=np.append(np.zeros(4 * size), zetas),
        cost=-np.concatenate([on_z.ravel() * _AREA / _BILLION, on_x, np.zeros(rest)]),
        constant=-carbon_worth[0] * first_x.sum(),
        matrix=matrix,
        rhs=rhs,
        lower=np.repeat([0, -np.inf, 0, -np.inf], [size, size, 2 * size, 2 * nodes]),
        upper=np.append(np.tile(land, nodes), np.full(size + rest, np.inf)),
    )


def _highs(program: Program, limit: float) -> float:
    import highspy

    model, matrix = highspy.HighsModel(), program.matrix
    lp, hessian = model.lp_, model.hessian_
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = program.cost, program.lower, program.upper
    lp.row_lower_ = lp.row_upper_ = program.rhs
    columns = lp.a_matrix_
    columns.start_, columns.index_, columns.value_ = matrix.indptr, matrix.indices, matrix.data
    diagonal = _diagonal(program)
    hessian.dim_, hessian.start_ = matrix.shape[1], diagonal.indptr
    hessian.index_, hessian.value_ = diagonal.indices, diagonal.data
    solver = highspy.Highs()
    options: dict[str, str | float] = {"output_flag": False, "solver": "hipo", "time_limit": limit}
    for option, value in options.items():
        if solver.setOptionValue(option, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refused the option {option}")
    solver.passModel(model)
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue() if solved else np.nan


def _clarabel(program: Program, limit: float) -> float:
    import clarabel

    one = sparse.eye(len(program.cost), format="csr")
    low, high = np.isfinite(program.lower), np.isfinite(program.upper)
    matrix = sparse.vstack([program.matrix, -one[low], one[high]], format="csc")
    rhs = np.concatenate([program.rhs, -program.lower[low], program.upper[high]])
    cones = [
        clarabel.ZeroConeT(len(program.rhs)),
        clarabel.NonnegativeConeT(low.sum() + high.sum()),
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.time_limit = False, limit
    answer = clarabel.DefaultSolver(
        _diagonal(program), program.cost, matrix, rhs, cones, settings
    ).solve()
    return answer.obj_val if "Solved" in str(answer.status) else np.nan


def _piqp(program: Program, limit: float) -> float:
    """PIQP has no time limit."""
    import piqp

    solver = piqp.SparseSolver()
    solver.setup(
        _diagonal(program),
        program.cost,
        program.matrix,
        program.rhs,
        x_l=program.lower,
        x_u=program.upper,
    )
    return solver.result.info.primal_obj if solver.solve() == piqp.PIQP_SOLVED else np.nan


def _diagonal(program: Program) -> sparse.csc_matrix:
    diagonal = sparse.diags(program.curvature, format="csc")
    diagonal.eliminate_zeros()
    return diagonal


PEERS: dict[str, Callable[[Program, float], float]] = {
    "HiGHS": _highs,
    "Clarabel": _clarabel,
    "PIQP": _piqp,
}


def time_peer(name: str, problem: Problem, limit: float = 600) -> PeerResult:
    program = full_program(problem)
    began = time.perf_counter()
    least = PEERS[name](program, limit)
    return PeerResult(name, time.perf_counter() - began, (program.constant - least) * _BILLION)


def race(problem: Problem, optimum: float) -> list[PeerResult]:
    """Every peer in turn, the quickest to reach `optimum` (US$) first. One that falls behind the
    quickest so far is stopped, where it can be."""

    def cost(result: PeerResult) -> float:
        return result.seconds if abs(result.objective / optimum - 1) < 1e-4 else np.inf

    results: list[PeerResult] = []
    for name in PEERS:
        results.append(time_peer(name, problem, min([600.0, *map(cost, results)])))
    results.sort(key=cost)
    if cost(results[0]) == np.inf:
        raise RuntimeError(f"no peer reached the optimum {optimum:.6g}: {results}")
    return results
