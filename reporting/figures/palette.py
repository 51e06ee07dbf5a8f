"""The colours of the charts. Series follow Okabe and Ito, so colour-blind readers can tell them."""

from collections.abc import Sequence

import numpy as np

SCENARIO = "#00704f"
USUAL = "#8a9199"  # business as usual is always this grey
SERIES = ("#0072b2", "#d55e00", "#cc79a7", "#e69f00", "#56b4e9", "#009e73", "#332288", "#000000")
WARNING = "#d55e00"

INK = "#1d2a26"
MUTED = "#55635e"
GRID = "#e9ecea"
NO_VALUE = "#c8c8c8"
SEA, COAST = "#e3edf3", "#cfd4d0"

# ColorBrewer's YlOrBr, PuOr and Greens.
SEQUENTIAL = ("#ffffe5", "#fee391", "#fe9929", "#cc4c02", "#662506")
DIVERGING = ("#542788", "#b2abd2", "#f7f7f7", "#fdb863", "#b35806")
GREENS = ("#f7fcf5", "#c7e9c0", "#74c476", "#238b45", "#00441b")


def blended(stops: Sequence[str], count: int = 127) -> list[str]:
    """`count` colours, evenly spaced from the first of `stops` to the last."""
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops]).T
    wanted, known = np.linspace(0, 1, count), np.linspace(0, 1, len(stops))
    mixed = np.column_stack([np.interp(wanted, known, channel) for channel in channels])
    return ["#" + colour.tobytes().hex() for colour in mixed.round().astype(np.uint8)]
