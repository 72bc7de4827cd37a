"""Look at the parameter files and flags ahead of ROS.

ROS reads a file itself wherever it can. It gets a copy where it would refuse the file, as it does
`[1.1, 2]`, or misread a setting, or let a value outlive a later one. A file that is really broken
gets one line rather than a page.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from pathlib import Path
from typing import Any

from rclpy.utilities import remove_ros_args

from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import DECLARATIONS
from fter_ros.settings.parameter_file import (
    ParameterFile,
    Section,
    format_parameters,
    is_known,
    listed,
    no_parameters,
    read_file,
    unknown_names,
)
from fter_ros.settings.parameter_values import bound_warnings, setting_value
from fter_ros.settings.text import shortened
from fter_ros.settings.yaml_tree import Scalar, documents

_LARGE = 100_000  # Bytes. ROS's time grows with the square of a section's length.


@dataclass
class Given:
    """What the command line held, for the warnings that need the node's name."""

    files: list[ParameterFile] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def prepare_arguments(argv: Sequence[str], scratch: Path) -> tuple[list[str], Given]:
    """Return the arguments for rclpy. The copies that they name are written into `scratch`."""
    for word in takewhile("--ros-args".__ne__, argv[1:]):  # ROS would ignore these in silence.
        if ":=" not in word or word.partition(":=")[0].lstrip("_") in DECLARATIONS:
            raise FterError(f"unexpected '{word}': settings go as --ros-args -p NAME:=VALUE")
    given = Given()
    layers: dict[int, ParameterFile] = {}  # A flag is a file of one parameter.
    for index, (flag, word) in enumerate(pairwise(argv)):
        rule = re.fullmatch(r"(?:([A-Za-z_]\w*):)?([\w./]+):=(.*)", word, re.ASCII | re.DOTALL)
        if flag == "--params-file":
            layer = read_file(Path(word).expanduser())
            given.files.append(layer)
            if not layer.sections and not _ros_accepts(layer.path):
                raise no_parameters(layer.path)
        elif flag in ("-p", "--param") and rule and is_known(rule[2]):
            section = Section({rule[2]: _flag_value(rule[2], rule[3], given.warnings)})
            layer = ParameterFile(Path(), {rule[1] or "/**": section}, mended=True)
        else:
            continue
        for earlier in layers.values():
            _give_way(earlier, layer, everywhere=flag != "--params-file")
        layers[index] = layer
    arguments = list(argv)
    for index, layer in layers.items():
        path = _readable(layer, scratch / f"{index}.yaml")
        arguments[index : index + 2] = "--params-file", str(path)
    return arguments, given


def parameter_warnings(given: Given, overrides: dict[str, Any], node: str) -> list[str]:
    """Return a warning for each name that is unknown or repeated, and each file that is unused."""
    sections = [section for file in given.files for section in file.sections_for(node)]
    foreign = [name for section in sections for name in section.foreign]
    warnings = given.warnings + unknown_names([*foreign, *overrides])
    for file in given.files:
        warnings += map(shortened, file.repeats(node))
        is_used = any(section.settings for section in file.sections_for(node))
        keys = file.keys_with_settings() if file.sections_for(node) else list(file.sections)
        if not file.sections:
            warnings.append(str(no_parameters(file.path)))
        elif keys and not is_used:
            warnings.append(
                f"{file.path} is ignored: it is for {listed(keys)}, and this node is {node}; "
                "the key '/**' fits every name"
            )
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


def _give_way(earlier: ParameterFile, later: ParameterFile, everywhere: bool) -> None:
    """Let the later value win.

    ROS would keep 10 against a later 2.5, and a text against a later list. It also files a flag
    under the first '/**', so that a section after that one would undo the flag.
    """
    for later_key, overriding in later.sections.items():
        for key in earlier.sections if everywhere and later_key == "/**" else [later_key]:
            section = earlier.sections.get(key, Section())
            for name in overriding.values.keys() & section.values.keys():
                section.superseded.add(name)
                earlier.mended = True


def _readable(file: ParameterFile, copy: Path) -> Path:
    """Return the file itself if it suits ROS, and else a copy with all that our node may need."""
    path = file.path
    if not file.mended and path.is_file() and path.stat().st_size < _LARGE and _ros_accepts(path):
        return path
    texts = [
        format_parameters({n: v for n, v in s.values.items() if n not in s.superseded}, node=key)
        for key, s in file.sections.items()
        if _is_node_key(key) and (s.values or key == "/**")  # Its place matters to later files.
    ]
    copy.write_text("".join(texts), encoding="utf-8")
    return copy


def _is_node_key(key: str) -> bool:
    part = r"(?:[A-Za-z_][A-Za-z0-9_]{0,254}|\*\*?)"
    return bool(re.fullmatch(rf"/?{part}(?:/{part})*", key))


def _ros_accepts(path: Path) -> bool:
    try:
        remove_ros_args(["", "--ros-args", "--params-file", str(path)])
    except (RuntimeError, UnicodeError):
        return False
    return True
