"""The type that ROS gives to a value in YAML, and the few places where a setting needs another."""

import contextlib
import re
from typing import Any

import yaml

from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import Settings
from fter_ros.settings.yaml_tree import Mapping, Scalar, Tree

# Their values are names, even those that look like a number or a truth value, as 010 and y do.
NAMING_SETTINGS = ("fields", "time_field", "parent_frame", "child_frame")

_TRUE = ("y", "Y", "yes", "Yes", "YES", "true", "True", "TRUE", "on", "On", "ON")
_FALSE = ("n", "N", "no", "No", "NO", "false", "False", "FALSE", "off", "Off", "OFF")
_INTEGERS = (("0[0-7]{0,21}", 8), ("[1-9][0-9]{0,18}", 10), ("0[xX][0-9a-fA-F]{1,16}", 16))
_EMPTY = ("", "~", "null", "Null", "NULL")
# 1,500.0 or 1 500 or 1.500,0 or 1,5
_GROUPED = r"\d{1,3}([, ]\d{3})+([.,]\d*)?|(\d{1,3}(\.\d{3})+|\d+),\d+([eE][-+]?\d+)?"


def ros_value(tree: Tree) -> Any:
    if isinstance(tree, list):
        return [ros_value(member) for member in tree]
    if isinstance(tree, Mapping):
        return "{...}"  # No parameter can hold one, so a check will refuse it.
    text = tree.text
    if tree.quoted:
        return text
    if text in _TRUE + _FALSE:
        return text in _TRUE
    for digits, base in _INTEGERS:
        if re.fullmatch(f"[-+]?{digits}", text) and -(2**63) <= int(text, base) < 2**63:
            return int(text, base)
    if text.isascii() and "_" not in text and text == text.rstrip():
        with contextlib.suppress(ValueError, OverflowError):
            if "x" in text.lower():
                return float.fromhex(text)
            return float(re.sub(r"\.(?=(inf|Inf|INF|nan|NaN|NAN)$)", "", text))
    return text


def setting_value(name: str, tree: Tree) -> Any:
    """Return the value in a form that ROS can hold and that the setting's check understands."""
    if isinstance(tree, list):
        while len(tree) == 1 and isinstance(tree[0], list):
            tree = tree[0]
        members = [setting_value(name, member) for member in tree]
        kinds = {type(member) for member in members}
        if len(kinds) > 1 or list in kinds:
            return [float(m) if kinds == {int, float} else str(m) for m in members]
        return members or ""
    if isinstance(tree, Scalar) and not tree.quoted:
        if tree.text in _EMPTY:
            return ""
        if name in NAMING_SETTINGS:
            return tree.text
        if re.fullmatch(r"0b[01]{1,62}|[1-9]\d{0,5}(:[0-5]?\d){1,2}(\.\d*)?", tree.text, re.ASCII):
            return yaml.safe_load(tree.text)  # Numbers in YAML, such as 1:30, but not in ROS.
    return ros_value(tree)


def precedence(value: Any) -> tuple[bool, int]:
    """Where a section repeats a name, ROS keeps the last of the values that rank lowest here."""
    kind = type(value[0] if value and isinstance(value, list) else value)
    return isinstance(value, list), (bool, int, float, str, list).index(kind)


def bound_warnings(value: Any) -> list[str]:
    """Warn of a text that reads as a list, but is also how some countries write one number."""
    if not (isinstance(value, str) and re.fullmatch(_GROUPED, value.strip())):
        return []
    return [f"lipschitz {value} is read as a list; one number has a decimal point and no comma"]


def stored_settings(values: dict[str, Any]) -> Settings:
    """In a file a list has brackets, so what a command line only warns of is refused here."""
    if bound_warnings(bound := values.get("lipschitz")):
        raise FterError(
            f"lipschitz: {bound} is ambiguous: write a number with a decimal point and no other "
            "mark, or a list in [ ]"
        )
    return Settings(**values)
