"""Look at the parameter files and flags ahead of ROS.

ROS reads a file itself wherever it can. It gets a copy where it would refuse the file, as it does
`[1.1, 2]`, or misread a setting, or let a value outlive a later one. A file that is really broken
gets one line rather than a page.
"""

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile
from pathlib import Path
from typing import Any

from rclpy.utilities import remove_ros_args

from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import DECLARATIONS, is_known, unknown_names
from fter_ros.settings.parameter_file import ParameterFile, Section, format_parameters, read_file
from fter_ros.settings.parameter_values import bound_warnings, setting_value
from fter_ros.settings.yaml_tree import Scalar, documents

_FLAG = Path()  # In place of a file's path.
_KEY_PART = r"(?:[A-Za-z_][A-Za-z0-9_]{0,254}|\*\*?)"
_NODE_KEY = re.compile(rf"/?{_KEY_PART}(?:/{_KEY_PART})*")
_LARGE = 100_000  # Bytes. ROS's time grows with the square of a section's length.

# The files, and the doubts about the flags: kept for the warnings that need the node's name.
Given = tuple[list[ParameterFile], list[str]]


def prepare_arguments(argv: Sequence[str], scratch: Path) -> tuple[list[str], Given]:
    """Return the arguments for rclpy. The copies that they name are written into `scratch`."""
    for word in takewhile("--ros-args".__ne__, argv[1:]):  # ROS would ignore these in silence.
        if ":=" not in word or word.partition(":=")[0].lstrip("_") in DECLARATIONS:
            raise FterError(f"unexpected '{word}': settings go as --ros-args -p NAME:=VALUE")
    doubts: list[str] = []
    layers: dict[int, ParameterFile] = {}  # A flag is a file of one parameter.
    for index, (flag, word) in enumerate(pairwise(argv)):
        rule = re.fullmatch(r"(?:([A-Za-z_]\w*):)?([\w./]+):=(.*)", word, re.ASCII | re.DOTALL)
        if flag == "--params-file":
            layers[index] = file = read_file(Path(word).expanduser())
            if not file.sections and not _ros_accepts(file.path):
                raise FterError(file.why_unused())
        elif flag in ("-p", "--param") and rule and is_known(rule[2]):
            section = Section({rule[2]: _flag_value(rule[2], rule[3], doubts)})
            layers[index] = ParameterFile(_FLAG, {rule[1] or "/**": section}, mended=True)
    arguments = list(argv)
    for index, layer in layers.items():
        later = [other for place, other in layers.items() if place > index]
        path = _readable(layer, later, scratch / f"{index}.yaml")
        arguments[index : index + 2] = "--params-file", str(path)
    return arguments, ([file for file in layers.values() if file.path is not _FLAG], doubts)


def parameter_warnings(given: Given, overrides: dict[str, Any], node: str) -> list[str]:
    """Return a warning for each name that is unknown or repeated, and each file that is unused."""
    files, doubts = given
    foreign = [name for file in files for each in file.sections_for(node) for name in each.foreign]
    warnings = doubts + unknown_names([*foreign, *overrides])
    for file in files:
        warnings += filter(None, [*file.repeats(node), file.why_unused(node)])
    return warnings


def _flag_value(name: str, text: str, warnings: list[str]) -> Any:
    text = text.strip()
    try:
        [tree] = documents(text)
    except ValueError:  # Such as [position[a], position[b]], or nothing at all.
        tree = Scalar(text, False, 1)
        if text.startswith("[") and text.endswith("]"):
            tree = [Scalar(item.strip(" '\""), True, 1) for item in text[1:-1].split(",")]
    value = setting_value(name, tree)
    if name == "lipschitz" and (doubts := bound_warnings(value)):
        warnings += doubts
        return f"[{value}]"
    return value


def _sets_again(later: ParameterFile, key: str, name: str) -> bool:
    """ROS files a flag under the first '/**', so that a section after that one would undo it."""
    keys = [key, "/**"] if later.path is _FLAG else [key]
    return any(name in later.sections[each].values for each in keys if each in later.sections)


def _readable(file: ParameterFile, later: list[ParameterFile], copy: Path) -> Path:
    """Return the file itself if it suits ROS, and else a copy with all that our node may need."""
    texts, path, needs_copy = [], file.path, file.mended
    for key, section in file.sections.items():
        # ROS would keep 10 against a later 2.5, and a text against a later list.
        stale = {n for n in section.values if any(_sets_again(other, key, n) for other in later)}
        needs_copy |= bool(stale)
        # The place of an empty '/**' matters to later files.
        if _NODE_KEY.fullmatch(key) and (section.values or key == "/**"):
            kept = {name: value for name, value in section.values.items() if name not in stale}
            texts.append(format_parameters(kept, node=key))
    if not needs_copy and path.is_file() and path.stat().st_size < _LARGE and _ros_accepts(path):
        return path
    copy.write_text("".join(texts), encoding="utf-8")
    return copy


def _ros_accepts(path: Path) -> bool:
    try:
        remove_ros_args(["", "--ros-args", "--params-file", str(path)])
    except (RuntimeError, UnicodeError):
        return False
    return True
