"""Late imports of the libraries that come with an extra."""

import importlib
from types import ModuleType

from model.errors import InputError


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import `module`, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs {module}: in the project's folder, run pip install '.[{extra}]'"
        ) from error
