"""The file of offers: the bundled one, or a user's own."""

import dataclasses
import difflib
import re
import tomllib
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

from model.analysis.offers.offer import Offer
from model.errors import InputError
from model.messages import Message
from model.paths import DATA_DIR
from model.sites.reading.files import on_disk
from model.sites.reading.text import as_utf8

FORMAT_VERSION = 1
BUNDLED_OFFERS = DATA_DIR / "offers.toml"
MAX_OFFERS = 12
OWN_IDS = ("usual", "scenario")  # what a comparison calls no deal, and the scenario given
_KEYS = tuple(field.name for field in dataclasses.fields(Offer))
_REQUIRED = ("id", "name", "form")

OffersChoice = str | PathLike[str] | Iterable[Offer] | None


def load_offers(path: str | PathLike[str] | None = None) -> tuple[Offer, ...]:
    """Read and check a file of offers.

    Args:
        path: A TOML file in the form of the bundled one, which is the default.

    Returns:
        Its offers, in the file's order.

    Raises:
        InputError: Naming the file, the offer and what is wrong with it.
    """
    file = on_disk(BUNDLED_OFFERS if path is None else path)
    content = file.read()
    try:
        return _checked(_offers_in(_parsed(content)))
    except InputError as error:
        raise InputError(Message("offers.in_file", file=file.name, cause=error.message)) from error


def offers_from(choice: OffersChoice) -> tuple[Offer, ...]:
    if choice is None or isinstance(choice, str | PathLike):
        return load_offers(choice)
    offers = tuple(choice) if isinstance(choice, Iterable) else (choice,)
    if not all(isinstance(offer, Offer) for offer in offers):
        raise InputError(Message("offers.not_offers"))
    return _checked(offers)


def _parsed(content: bytes) -> dict[str, Any]:
    try:
        text = as_utf8("", content).decode()
    except InputError as error:  # its advice is for tables
        raise InputError(Message("offers.no_text")) from error
    try:
        return tomllib.loads("\n".join(re.split(r"\r\n?", text)))
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        line = int(place[1]) if place else len(text.splitlines())
        raise InputError(Message("offers.not_toml", line=line)) from error


def _offers_in(content: Mapping[str, Any]) -> tuple[Offer, ...]:
    version = content.get("version")
    if type(version) is not int or version < 1:
        raise InputError(Message("offers.no_version", version=FORMAT_VERSION))
    if version > FORMAT_VERSION:
        raise InputError(Message("offers.newer", version=version))
    _refuse_unknown(content, ("version", "offer"))
    tables = content.get("offer", [])
    if not (isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
        raise InputError(Message("offers.not_tables"))
    return tuple(_offer(place, table) for place, table in enumerate(tables, 1))


def _offer(place: int, table: Mapping[str, Any]) -> Offer:
    try:
        _refuse_unknown(table, _KEYS)
        if missing := [key for key in _REQUIRED if key not in table]:
            raise InputError(Message("offers.missing", name=missing[0]))
        return Offer(**table)
    except InputError as error:
        raise InputError(Message("offers.in_offer", place=place, cause=error.message)) from error


def _refuse_unknown(table: Mapping[str, Any], known: tuple[str, ...]) -> None:
    for key in table:
        if key not in known:
            likely = difflib.get_close_matches(key.lower(), known, 1) or known
            raise InputError(Message("offers.unknown_key", given=repr(key[:40]), known=likely))


def _checked(offers: tuple[Offer, ...]) -> tuple[Offer, ...]:
    if not 1 <= len(offers) <= MAX_OFFERS:
        raise InputError(Message("offers.count", most=MAX_OFFERS, count=len(offers)))
    for names in ([*OWN_IDS, *(each.id for each in offers)], [each.short_name for each in offers]):
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(Message("offers.taken", name=repeated[0]))
    return offers
