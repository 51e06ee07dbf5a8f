"""Sites: the checked data that a scenario is solved on."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from model.arrays import Floats, Ints
from model.constants import DATA_CREDIT
from model.conveniences import Shown
from model.errors import InputError
from model.messages import Message

HISTORY_COLUMNS = ("z_1995", "zbar_1995", "z_2008")  # what calibration needs
REGRESSOR_COLUMNS = ("log_hist_precip", "log_hist_temp", "lat", "lon")
SHARE_COLUMNS = ("protected_share", "indigenous_share")


def is_observed(column: str) -> bool:
    """Whether a column is of the kind in data/observed."""
    return column in SHARE_COLUMNS or column.startswith("cleared_")


@dataclass(frozen=True, eq=False)
class Sites(Shown):
    """The land that a scenario is solved on, as `load_data` gives it: one row a site.

    Two Sites with the same numbers and outlines are equal and hash alike, whatever their names.

    Attributes:
        ids: Each site's number, in rising order.
        columns: An array for each column of the site table; areas in ha, NaN for an empty cell.
        place_names: Each site's municipality, if the table has them.
        labels: The file's own ids, if they are text; `ids` then count from 1.
        warnings: Doubts about the data, which follow it into every result.
    """

    name: str
    ids: Ints
    columns: Mapping[str, Floats]
    # Each site's outline as WKB in degrees, where it is not the west/south/east/north box.
    shapes: tuple[bytes, ...] | None = None
    # What came with the table but is not one value a site: a price series, regression inputs.
    attachments: Mapping[str, np.ndarray] = field(default_factory=dict)
    credit: str = DATA_CREDIT
    observed_credit: str = ""  # for the columns of recent clearing and protected land
    place_names: tuple[str, ...] | None = None
    warnings: Sequence[str] = field(default_factory=list)
    labels: tuple[str, ...] | None = None

    def __len__(self) -> int:
        return len(self.ids)

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sites) and self.digest == other.digest

    def __repr__(self) -> str:
        return f"Sites({self.name!r}, {len(self)} sites)"

    @property
    def farmland(self) -> Floats:
        """Z in 2017, ha."""
        return self.columns["z_2017"]

    @property
    def land(self) -> Floats:
        """z̄ in 2017: farmland plus forest, ha."""
        return self.columns["zbar_2017"]

    @property
    def carbon_density(self) -> Floats:
        """γ: t CO2e in a hectare of mature forest."""
        return self.columns["gamma_fit"]

    @property
    def productivity(self) -> Floats:
        """θ: cattle output a hectare a year, in units of the cattle price."""
        return self.columns["theta_fit"]

    @property
    def theta_is_reconstructed(self) -> bool:
        """Whether θ's spread is a stand-in, for want of the municipal files."""
        return "theta_reg_x" not in self.attachments

    def missing(self, *columns: str) -> list[str]:
        """Those of `columns` that this data lacks."""
        return [name for name in columns if name not in self.columns]

    def require(self, feature: str, *columns: str, advice: str = "") -> None:
        """Raise an InputError that names the columns `feature` needs and this data lacks."""
        if missing := self.missing(*columns):
            raise InputError(Message("land.lacks", feature=feature, names=missing, advice=advice))

    @cached_property
    def digest(self) -> str:
        """A hash of the content, for cache keys."""
        return self._digest(self.columns)

    @cached_property
    def digest_2017(self) -> str:
        """The same without the observed columns, for what uses neither clearing nor protection."""
        return self._digest({k: v for k, v in self.columns.items() if not is_observed(k)})

    def _digest(self, columns: Mapping[str, Floats]) -> str:
        digest = hashlib.sha256(np.asarray(self.ids, "<i8").tobytes())
        for name, values in sorted({**columns, **self.attachments}.items()):
            digest.update(f"{name}{values.shape}".encode())
            digest.update(np.ascontiguousarray(values).tobytes())
        for shape in self.shapes or ():
            digest.update(shape)
        return digest.hexdigest()
