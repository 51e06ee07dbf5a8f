"""Chooses how a hectare is described: as forest or farm, or with its spells of regrowth too."""

from model.planner.problem import Problem
from model.planner.structured.chain_master import ChainMaster
from model.planner.structured.market import Market
from model.planner.structured.master import Master
from model.planner.structured.pricing import Land, Switches
from model.planner.structured.spells.market import SpellMarket
from model.planner.structured.spells.master import SpellMaster


def market_for(problem: Problem) -> Market:
    return SpellMarket(problem) if problem.needs_spells else Market(problem)


def master_for(market: Market, land: Land, switches: Switches, churn: Switches) -> Master:
    if isinstance(market, SpellMarket):
        return SpellMaster(market, land, switches)
    return ChainMaster(market, land, switches, churn)
