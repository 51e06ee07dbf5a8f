"""What the three polygon formats have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from model.sites.reading.findings import Unreadable
from model.sites.reading.limits import MAX_COLUMNS, MAX_POINTS


@dataclass(frozen=True)
class Layer:
    file: str
    names: list[str]  # of the attributes, in the file's order
    column: Callable[[str], list[Any]]  # an attribute's value for each feature
    shapes: np.ndarray  # shapely geometries; None where there is none that can be read
    crs: str | None  # a code such as EPSG:5880, or WKT; None if the file does not say

    def __post_init__(self) -> None:
        if len(self.names) > MAX_COLUMNS:
            raise Unreadable(self.file, f"it has more columns than the limit of {MAX_COLUMNS:,}")


def too_many_points(file: str) -> Unreadable:
    return Unreadable(
        file, f"its polygons have more corners than the limit of {MAX_POINTS:,}: simplify them"
    )
