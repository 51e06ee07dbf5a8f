"""Figures of the calibration that no scenario changes."""

FIRST_YEAR = 2017  # of the calibration's land; a run counts from its own `start_year`
REGROWTH_RATE = 0.045007414  # α: a forest regains 99% of its carbon in a century
FARM_EMISSIONS = 2.094215255  # κ: t CO2e a farmed hectare emits a year
MEAN_CATTLE_PRICE = 41.11
AMAZON_FUND_REFERENCE = 714_600.0  # ha cleared a year, the mean of 2011 to 2020
TIPPING_RANGE = (0.20, 0.25)  # farmland share; Lovejoy and Nobre (2018)
DOLLARS_OF_TODAY = 1.313  # US$ of 2025 in one of 2017, by US consumer prices (yearly means)

GAP_TOLERANCE = 1e-6  # no answer is returned with a larger certified relative gap
BILLION = 1e9

DATA_CREDIT = (
    "Data: Assunção, Hansen, Munson and Scheinkman, Carbon Prices, Forest Conservation and "
    "Reforestation in the Brazilian Amazon, replication package (2026). For academic research "
    "and replication, with attribution; other uses need the authors' consent."
)
OBSERVED_CREDIT = (
    "Clearing since 2017 and protected land: computed from PRODES and its boundary layers, by "
    "Brazil's National Institute for Space Research (INPE), TerraBrasilis, CC BY-SA 4.0."
)

STATES = {
    "AC": "Acre",
    "AM": "Amazonas",
    "AP": "Amapá",
    "MA": "Maranhão",
    "MT": "Mato Grosso",
    "PA": "Pará",
    "RO": "Rondônia",
    "RR": "Roraima",
    "TO": "Tocantins",
}
