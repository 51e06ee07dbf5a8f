"""The value decomposition."""

from dataclasses import asdict, dataclass

from model.arrays import Floats, Ints
from model.constants import BILLION
from model.planner.accounts import Totals
from model.planner.payments import payments
from model.planner.problem import Problem
from model.planner.setup import price_path, transfer_path
from model.scenario import Scenario


@dataclass(frozen=True)
class Value:
    """Present values in US$ billion.

    Planner value is output + transfers + forest services − adjustment costs. Taxes and fees only
    change hands within Brazil, so it leaves them out, as it does the uncertainty cost.
    """

    agricultural_output: float
    net_transfers: float  # every payment from abroad
    forest_services: float
    adjustment_costs: float
    planner_value: float
    taxes_and_fees: float = 0.0
    uncertainty_cost: float = 0.0  # ξ × relative entropy

    @property
    def objective(self) -> float:
        """What the solver maximised."""
        return self.planner_value - self.taxes_and_fees

    def to_dict(self) -> dict[str, float]:
        return asdict(self)


def decompose(
    scenario: Scenario,
    problem: Problem,
    summed: Totals,
    year_of_node: Ints,
    cattle_price: Floats,
    uncertainty_cost: float = 0.0,
) -> Value:
    """`year_of_node` counts from 0 at the start; `cattle_price` is each node's, before tax."""
    weight = problem.discount / BILLION
    years = int(year_of_node.max()) + 1
    captured = weight * summed.net_capture
    output = float(weight @ (cattle_price * summed.output))
    paid = payments(problem, summed, transfer_path(scenario, years)[year_of_node])
    transfers = float(weight @ paid.total) + 0.0
    services = float(captured @ price_path(scenario.carbon_price, years)[year_of_node]) + 0.0
    adjustment = float(weight @ summed.adjustment_cost)
    fees = scenario.clearing_fee * float(weight @ summed.cleared)
    return Value(
        agricultural_output=output,
        net_transfers=transfers,
        forest_services=services,
        adjustment_costs=adjustment,
        planner_value=output + transfers + services - adjustment,
        taxes_and_fees=scenario.cattle_tax * output + fees,
        uncertainty_cost=uncertainty_cost,
    )
