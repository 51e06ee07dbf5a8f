"""The controls that put instruments into the visitor's scenario."""

import re
from typing import Any

from dashboard.components import Grid, controls, paragraph
from dashboard.figures import MapDrawing
from dashboard.pages.policy.tab import Tab
from model.constants import STATES
from model.errors import InputError
from model.messages import Message
from model.parameters import PARAMETERS
from model.scenario import INSTRUMENT_FIELDS
from model.sites.geography import has_geography
from reporting.results.instrument_comparison import protection_map

_FEES, _QUOTAS = PARAMETERS["clearing_fee"].slider, PARAMETERS["clearing_quota"].slider
_FIRST_QUOTA = 500_000.0  # ha a year, when the box is ticked


class InstrumentForm:
    def __init__(self, tab: Tab) -> None:
        self._session, self._words = tab.session, tab.words
        self._form, self._toggle = tab.form(), tab.form()
        self._map = MapDrawing(tab.view, "policy.protected", on_select=self._select)
        self._selected: int | None = None
        self.layout = Grid(
            tab.card("in_force", self._form),
            tab.card("protected", self._map, self._toggle),
        )

    def refresh(self) -> None:
        words, scenario, run = self._words, self._session.scenario, self._session.run
        quota = scenario.clearing_quota
        ids = ", ".join(map(str, scenario.protected_sites))
        self._form.write(
            self._slider("cattle_tax", 100 * scenario.cattle_tax, (0, 100, 1)),
            self._slider("clearing_fee", scenario.clearing_fee, _FEES),
            controls.checkbox("has_quota", words("in_force.has_quota"), quota is not None),
            quota is not None and self._slider("clearing_quota", quota, _QUOTAS),
            controls.checkboxes(
                "protected_states",
                words("name.protected_states"),
                STATES,
                scenario.protected_states,
            )
            if has_geography(run.sites)
            else paragraph(words("in_force.no_states"), muted=True),
            controls.text(
                "protected_sites", words("name.protected_sites"), ids, words("in_force.sites")
            ),
            controls.row(controls.button("no_instruments", words("in_force.remove"))),
        )
        self._select(self._selected if self._selected in run.sites.ids else None)

    def _select(self, site: int | None) -> None:
        self._selected = site
        self._map.show(protection_map(self._session.run, self._words, site))
        verb = "release" if site in self._session.scenario.protected_sites else "protect"
        label = self._words(f"protected.{verb}", site=site)
        self._toggle.write(site is not None and controls.row(controls.button("toggle_site", label)))

    def act(self, name: str, value: Any) -> None:
        session = self._session
        if name == "no_instruments":
            session.use_scenario(session.scenario.reset(*INSTRUMENT_FIELDS))
        elif name == "has_quota":
            session.change(clearing_quota=_FIRST_QUOTA if value else None)
        elif name == "toggle_site" and self._selected is not None:
            self._protect(set(session.scenario.protected_sites) ^ {self._selected})
        elif name == "protected_sites":
            self._protect(re.findall(r"[^\s,;]+", str(value)))
        elif name in INSTRUMENT_FIELDS:
            session.change(**{name: value})

    def _protect(self, ids: Any) -> None:
        scenario = self._session.scenario.replace(protected_sites=ids)
        if unknown := set(scenario.protected_sites) - set(self._session.run.sites.ids.tolist()):
            raise InputError(Message("instruments.unknown_site", site=min(unknown)))
        self._session.use_scenario(scenario)

    def _slider(self, name: str, value: float, span: Any) -> Any:
        words = self._words
        return controls.slider(
            words,
            name,
            words(f"name.{name}"),
            value,
            span,
            unit=words(f"in_force.{name}.unit"),
            help=words(f"in_force.{name}.help"),
        )
