"""Lets a switch take a value, as it does in a link. Typer has no option with an optional value."""

from model.parameters import PARAMETERS, Kind
from model.validation import checked

_SWITCHES = {each.flag: each for each in PARAMETERS.values() if each.kind is Kind.SWITCH}


def plain_switches(arguments: list[str]) -> list[str]:
    """`arguments` with `--name true` as `--name`, and `--name false` as `--no-name`."""
    plain, rest = [], list(arguments)
    while rest and rest[0] != "--":
        argument = rest.pop(0)
        flag, has_value, value = argument.partition("=")
        switch = _SWITCHES.get(flag)
        # Not 0 or 1, which may be the command's own argument, such as a site's id.
        if switch and not has_value and rest and rest[0].lower() in ("true", "false", switch.unset):
            has_value, value = "=", rest.pop(0)
        if switch is None or not has_value:
            plain.append(argument)
        elif (state := checked(switch, value.lower())) is not None:
            plain.append(flag if state else f"--no-{flag[2:]}")
    return plain + rest
