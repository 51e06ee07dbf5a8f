"""A negotiation in five steps. Run it with `python examples/worked_example.py`."""

from amazon_planner import Scenario, ask, commitment, ladder, solve, tornado, transfer_cost

# 1. Where does the forest go if nobody pays?
world = Scenario()
usual = solve(world)
print(f"With no deal, net capture in 30 years is {usual.net_capture_gt(30):.1f} Gt CO2e.")

# 2. What would the paper's transfers change? Tables are pandas DataFrames.
print(ladder(world).value_table()[["net_transfers", "planner_value"]].round())

# 3. Ask backwards: what must be offered?
floor = ask(world, question="break-even")
offer = ask(world, question="capture", target=15, years=30)
cost = transfer_cost(offer.run, usual, years=30)
print(f"Brazil gains from US$ {floor.transfer:.2f} a tonne up.")
print(f"15 Gt takes US$ {offer.transfer:.2f} a tonne: {cost.discounted_transfers:.0f} billion.")

# 4. Which assumption could upset that offer most?
deal = offer.scenario
print(f"The tonnes depend most on {tornado(deal).bars[0].assumption}.")

# 5. Will Brazil stay in the deal, once the forest has grown back and the payments dry up?
check = commitment(deal, interest_years=30)
print(f"With no fund, Brazil walks away in {check.defection_year}.")
print(f"Holding US$ {check.smallest_fund} a tonne in a fund prevents that.")
