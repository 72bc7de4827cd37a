"""Installed message types, by name and in the form that `messages` takes."""

import functools
import importlib
import re
from typing import Any

from fter_ros.core.errors import FterError
from fter_ros.messages.schema import Member


def message_class(type_name: str) -> Any:
    module, _, name = type_name.replace("/", ".").rpartition(".")
    try:
        return getattr(importlib.import_module(module), name)
    except (ImportError, AttributeError) as error:
        raise FterError(f"{type_name} is not installed, or its workspace is not sourced") from error


@functools.cache
def describe(type_name: str) -> dict[str, Member]:
    package, kind, _ = type_name.split("/")
    members = message_class(type_name).get_fields_and_field_types()
    return {name: _member(text, package, kind) for name, text in members.items()}


def _member(text: str, package: str, kind: str) -> Member:
    """Read rclpy's 'double', 'double[36]', 'sequence<string<8>, 3>' or 'std_msgs/Header'."""
    element = re.findall(r"[\w/]+", text.removeprefix("sequence<"))[0]
    if "/" in element:
        # The parts of an action's messages live beside them, and all other types in `msg`.
        is_part = element.startswith(f"{package}/") and "_" in element.partition("/")[2]
        element = element.replace("/", f"/{kind if is_part else 'msg'}/")
    length = re.search(r"\[(\d+)\]$", text)
    if length:
        return Member(element, True, int(length[1]))
    return Member(element, text.startswith("sequence<"))
