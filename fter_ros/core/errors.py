"""The one family of exceptions."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType


class FterError(ValueError):
    """A mistake that the user can put right. The message is one line and names the cause."""


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """Return a clause to end a message with, or nothing when no known name is near."""
    nearest = difflib.get_close_matches(name, list(known), n=1)
    return f"; did you mean '{nearest[0]}'?" if nearest else ""


def require(module: str, extra: str = "tools") -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise FterError(
            f"this needs {module.partition('.')[0]} ({error}): "
            f"run pip install '.[{extra}]' in the fter_ros source folder"
        ) from error
