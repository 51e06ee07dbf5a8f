"""Finding a site by its id or by its municipality."""

import difflib
import unicodedata

import numpy as np

from model.errors import InputError
from model.messages import Message
from model.sites.table import Sites
from model.validation import checked_integer

_MOST_LISTED = 6


def site_position(sites: Sites, site: int | str) -> int:
    """The row of the site with this id, or of the municipality's site with the most farmland."""
    if isinstance(site, str) and any(letter.isalpha() for letter in site):
        return rows_named(sites, site)[0]
    found = np.flatnonzero(sites.ids == checked_integer("site", site, 0, 2**63 - 1))
    if not len(found):
        ids = {"low": int(sites.ids.min()), "high": int(sites.ids.max())}
        raise InputError(Message("places.no_site", site=site, **ids))
    return int(found[0])


def rows_named(sites: Sites, name: str) -> list[int]:
    """A municipality's sites, those with the most farmland first.

    Case, accents and punctuation do not count, and part of the name will do if only one has it.
    """
    given = repr(name[:60])
    if sites.place_names is None:
        raise InputError(Message("places.no_names", given=given))
    wanted = _plain(name)
    known = {each: _plain(each) for each in sorted(set(sites.place_names)) if each}
    bare = {each: _plain(each.partition("(")[0]) for each in known}
    found = (
        [each for each in known if each == name]
        or [each for each in known if wanted in (known[each], bare[each])]
        or [each for each in known if f" {wanted}" in f" {known[each]}"]
    )
    if len(found) > 1:
        listed = found[:_MOST_LISTED] + ["…"] * (len(found) > _MOST_LISTED)
        raise InputError(Message("places.several_names", given=given, names=listed))
    if not found:
        close = difflib.get_close_matches(wanted, bare.values(), 3, 0.75)
        names = [each for near in dict.fromkeys(close) for each in known if bare[each] == near]
        key = "places.near_name" if names else "places.no_name"
        raise InputError(Message(key, given=given, names=names))
    rows = np.flatnonzero(np.array(sites.place_names) == found[0])
    return rows[np.argsort(-sites.farmland[rows], kind="stable")].tolist()


def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    kept = (each if each.isalnum() else " " for each in letters if not unicodedata.combining(each))
    return " ".join("".join(kept).split())
