"""Late imports of the libraries that come with an extra."""

import importlib
from types import ModuleType

from model.errors import InputError
from model.messages import Message


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import `module`, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        message = Message("setup.missing_extra", purpose=purpose, module=module, extra=extra)
        raise InputError(message) from error
