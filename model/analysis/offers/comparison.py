"""The offers and a scenario side by side, with a curve for each form of contract."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from model.analysis.offers.appraisal import GOALS, Appraisal, appraise
from model.analysis.offers.catalogue import OffersChoice, offers_from
from model.analysis.offers.curves import PRICES, Curve, Lead, growing_curve, leads
from model.analysis.offers.offer import FORMS, Offer
from model.analysis.outcome import DEFAULT_YEARS, checked_years, header
from model.analysis.warnings import gathered
from model.constants import FIRST_YEAR
from model.conveniences import Shown
from model.errors import InputError, Progress
from model.messages import Message
from model.parameters import TODAY
from model.planner.run import Run
from model.planner.setup import build_problem
from model.scenario import INSTRUMENT_FIELDS, Scenario, checked_scenario
from model.sites.recent import TREND_YEARS, observed_clearing
from model.sites.source import Data, sites_for
from model.sites.table import Sites
from model.solving import solve, with_carbon_price
from model.storage.cache import CacheChoice

if TYPE_CHECKING:
    import pandas

_FAR_REFERENCE = 3  # times the recent clearing


@dataclass(frozen=True, eq=False, repr=False)
class OfferComparison(Shown):
    """The offers in one world, each alone and against one business as usual.

    Attributes:
        scenario: The scenario that was given, in that world and with its carbon price filled in.
        years: How many years from the start the tonnes and the money cover.
        usual: No deal.
        offers: By id, in the order of their file.
        current: The scenario's own payments and instruments; None if it has none.
        curves: By form of contract, what it buys at each price.
        skipped: By id, why an offer is left out.
        recent_clearing: The mean of the last three observed years, ha; None without such data.
    """

    scenario: Scenario
    years: int
    usual: Appraisal
    recent_clearing: float | None
    offers: dict[str, Appraisal] = field(default_factory=dict)
    current: Appraisal | None = None
    curves: dict[str, Curve] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    _of_world: tuple[str, ...] = ()  # the warnings that belong to no run
    _of_scenario: tuple[str, ...] = ()

    def __repr__(self) -> str:
        start = self.scenario.start_year
        ids = ", ".join(deal.id for deal in self.deals)
        return f"OfferComparison({ids}; from {start} to {start + self.years})"

    @property
    def deals(self) -> list[Appraisal]:
        """The offers, then the scenario's own deal."""
        return [*self.offers.values(), *filter(None, [self.current])]

    @property
    def leads(self) -> list[Lead]:
        """The form that buys the most, among deals that Brazil would sign, as the budget grows."""
        return leads(self.curves.values())

    @property
    def warnings(self) -> list[str]:
        """Those of every deal, each once and with the deals that it is about."""
        by_deal = {
            deal.offer.short_name if deal.offer else Message("offers.own"): deal.warnings
            for deal in self.deals
        }
        # With no deal among the cases, only what is true of the world goes without names.
        own = gathered(by_deal | {Message("offers.usual"): self.usual.warnings})
        return [*self._of_world, *self._of_scenario, *self.skipped.values(), *own]

    def table(self) -> "pandas.DataFrame":
        """Every figure, with a row for no deal, each offer and the scenario: see `Appraisal`."""
        import pandas

        rows = {deal.id: deal.figures() for deal in (self.usual, *self.deals)}
        frame = pandas.DataFrame.from_dict(rows, orient="index").rename_axis("id")
        numbers = frame.drop(columns="would_sign").apply(pandas.to_numeric)
        return numbers.assign(would_sign=frame["would_sign"].astype("boolean"))

    def payment_table(self) -> "pandas.DataFrame":
        """What the donor pays by year and deal, in US$ billion, not discounted."""
        import pandas

        years = pandas.Index(self.usual.run.years[:-1], name="year")
        return pandas.DataFrame({deal.id: deal.payments for deal in self.deals}, years)

    def curve_table(self) -> "pandas.DataFrame":
        """The bill, the extra tonnes and Brazil's gain, with a row for each form and price."""
        import pandas

        return pandas.DataFrame(self._curve_rows())

    def to_dict(self) -> dict[str, Any]:
        """The object that `amazon-planner offers --json` prints."""
        return header(self.scenario) | {
            "years": self.years,
            "offers": [deal.to_dict() for deal in self.deals],
            "usual": self.usual.to_dict(),
            "curves": self._curve_rows(),
            "leads": [dataclasses.asdict(lead) for lead in self.leads],
            "goals": GOALS,
            "recent_clearing": self.recent_clearing,
            "skipped": self.skipped,
            "warnings": self.warnings,
        }

    def _curve_rows(self) -> list[dict[str, Any]]:
        return [row for curve in self.curves.values() for row in curve.rows()]


def compare_offers(
    scenario: Scenario | None = None,
    cache: CacheChoice = True,
    *,
    offers: OffersChoice = None,
    years: int = DEFAULT_YEARS,
    from_today: bool = True,
    data: Data = None,
    progress: Progress | None = None,
) -> OfferComparison:
    """Set the offers on the table beside each other, and beside a scenario's own deal.

    Args:
        scenario: Its world (prices, ambiguity, grid) holds for every offer. Its own payments and
            instruments make one more deal. By default `Scenario.today()`.
        cache: True, False or a folder.
        offers: A file of offers, or a list of `Offer`. By default the four bundled, stylised ones.
        years: How many years from the start to count tonnes and money over.
        from_today: Whether a scenario that starts in 2017 is moved to today, with a warning.
        data: Your own sites, or their path.
        progress: Called with (done, total).

    Returns:
        What each deal costs in US$ billion of 2017 and buys in Gt CO2e, whether Brazil would sign,
        and a curve of tonnes against the donor's bill for each form of contract.
    """
    scenario = Scenario.today() if scenario is None else checked_scenario(scenario)
    *_, whole = growing_offers(scenario, cache, offers, years, from_today, data, progress)
    return whole


def growing_offers(
    scenario: Scenario,
    cache: CacheChoice,
    choice: OffersChoice,
    years: int,
    from_today: bool,
    data: Data,
    progress: Progress | None,
) -> Iterator[OfferComparison]:
    """The comparison so far, after each solve: first the deals, then the curves."""
    offers, sites = offers_from(choice), sites_for(scenario, data)
    years = min(checked_years(years), scenario.horizon)
    world, of_world = _world(scenario.business_as_usual(), sites, from_today, cache)
    usual = solve(world, cache, data=sites)
    runs, expected = {world: usual}, len(offers) + sum(map(len, PRICES.values())) + 6

    def solved(deal: Scenario) -> Run:
        if deal not in runs:
            if progress:
                progress(min(len(runs), expected - 1), expected)
            runs[deal] = solve(deal, cache, data=sites, start=runs[next(reversed(runs))])
        return runs[deal]

    recent = _recent_clearing(sites)
    so_far = OfferComparison(world, years, appraise("usual", None, usual, usual, years), recent)
    for offer in offers:
        try:
            deal = offer.applied_to(world, sites)
        except InputError as error:
            reason = Message("offers.skipped", name=offer.name, cause=error.message)
            so_far = dataclasses.replace(so_far, skipped=so_far.skipped | {offer.id: reason})
            continue
        if recent and deal.reference_clearing > _FAR_REFERENCE * recent:
            far = {"reference": deal.reference_clearing, "recent": recent}
            of_world += (Message("offers.far_reference", name=offer.name, **far),)
        appraised = {offer.id: appraise(offer.id, offer, solved(deal), usual, years)}
        so_far = dataclasses.replace(so_far, offers=so_far.offers | appraised)
        yield so_far
    so_far = beside(dataclasses.replace(so_far, _of_world=of_world), scenario)
    yield so_far

    for form, reference in _references(so_far).items():
        also = [
            deal.offer.price
            for deal in so_far.offers.values()
            if deal.offer and _is_on_curve(deal.offer, form, reference, sites)
        ]
        for curve in growing_curve(form, reference, also, usual, years, solved):
            so_far = dataclasses.replace(so_far, curves=so_far.curves | {form: curve})
            yield so_far
    if progress:
        progress(expected, expected)


def beside(comparison: OfferComparison, scenario: Scenario) -> OfferComparison:
    """The same offers beside the deal of `scenario`, whose world they were compared in."""
    usual = comparison.usual.run
    world = usual.scenario.business_as_usual()
    shared = {name: getattr(world, name) for name in (*TODAY, "carbon_price")}
    warnings = []
    try:
        own = scenario.replace(**shared)
    except InputError as error:  # it ends before today
        own = world
        warnings.append(Message("offers.skipped", name=Message("offers.own"), cause=error.message))
    current = None
    if own != own.reset(*FORMS.values(), "transfer_table", *INSTRUMENT_FIELDS):
        run = solve(own, usual.cache, data=usual.sites)
        current = appraise("scenario", None, run, usual, comparison.years)
    return dataclasses.replace(
        comparison, scenario=own, current=current, _of_scenario=tuple(warnings)
    )


def _world(
    given: Scenario, sites: Sites, from_today: bool, cache: CacheChoice
) -> tuple[Scenario, tuple[str, ...]]:
    """Business as usual for the offers, and what to say if that is not what was asked for."""
    warnings: tuple[str, ...] = ()
    if from_today and given.start_year == FIRST_YEAR:
        try:
            today = with_carbon_price(given.replace(**TODAY), cache, data=sites)
            build_problem(today, sites)
        except InputError as error:
            warnings = (Message("offers.not_today", year=FIRST_YEAR, cause=error.message),)
        else:
            return today, (Message("offers.moved", given=FIRST_YEAR, year=today.start_year),)
    return with_carbon_price(given, cache, data=sites), warnings


def _recent_clearing(sites: Sites) -> float | None:
    try:
        return float(observed_clearing(sites)[-TREND_YEARS:].sum(axis=1).mean())
    except InputError:
        return None


def _references(comparison: OfferComparison) -> dict[str, float]:
    """The reference of each form's curve: the first that a deal has, or else recent clearing."""
    paid = (deal.scenario for deal in comparison.offers.values())
    reference = next(
        (each.reference_clearing for each in paid if each.avoided_clearing_payment),
        round(comparison.recent_clearing or 0),
    )
    references = dict.fromkeys(FORMS, 0.0) | {"avoided_clearing": float(reference)}
    return {form: each for form, each in references.items() if each or form != "avoided_clearing"}


def _is_on_curve(offer: Offer, form: str, reference: float, sites: Sites) -> bool:
    is_permanent = offer.first_year is None and offer.last_year is None
    return is_permanent and offer.form == form and offer.reference(sites) == reference
