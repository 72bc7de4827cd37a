"""Read the parameter files ahead of ROS.

Its own parser refuses `[1.1, 2]`, an empty list and a file saved by Windows, with a page of errors.
It gets a copy that it can read, and a file that is really broken gets one line.
"""

import json
import re
from collections.abc import Sequence
from itertools import pairwise, takewhile
from pathlib import Path
from typing import Any

from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import DECLARATIONS
from fter_ros.settings.parameter_file import (
    Sections,
    format_parameters,
    read_sections,
    unknown_names,
)


def prepare_arguments(argv: Sequence[str], scratch: Path) -> tuple[list[str], dict[Path, Sections]]:
    """Return the arguments for rclpy, and what each of the user's parameter files holds."""
    for word in takewhile("--ros-args".__ne__, argv[1:]):  # ROS would ignore these in silence.
        if ":=" not in word or word.partition(":=")[0].lstrip("_") in DECLARATIONS:
            raise FterError(f"unexpected '{word}': settings go as --ros-args -p NAME:=VALUE")
    arguments = list(argv)
    files = {}
    for index, (flag, value) in enumerate(pairwise(argv), start=1):
        if flag == "--params-file":
            sections = files[Path(value)] = read_sections(Path(value).expanduser())
            copy = scratch / f"{index}.yaml"
            texts = [
                format_parameters(_readable(s), node=node) for node, s in sections.items() if s
            ]
            copy.write_text("".join(texts), encoding="utf-8")
            arguments[index] = str(copy)
        elif flag in ("-p", "--param"):
            arguments[index] = re.sub(r"\b(fields|gains|lipschitz):=([^'\"]+)$", _as_texts, value)
    return arguments, files


def parameter_warnings(files: dict[Path, Sections], given: dict[str, Any], node: str) -> list[str]:
    """Return a warning for each unknown name, and for each file that is all for other nodes."""
    warnings = unknown_names(given)
    for path, sections in files.items():
        names = {name for section in sections.values() for name in section if name in DECLARATIONS}
        if names and names.isdisjoint(given):
            warnings.append(
                f"{path} is ignored: it is for {', '.join(sections)}, and this node is {node}; "
                "the key '/**' fits every name"
            )
    return warnings


def _as_texts(flag: re.Match[str]) -> str:
    """Quote a flag's items, so that [1.1, 2], [x, y] and [position[elbow]] get through."""
    name, value = flag[1], flag[2].strip()
    items = value[1:-1].split(",") if value.startswith("[") and value[1:-1].strip() else [value]
    texts = [item.strip() for item in items]
    return f"{name}:={json.dumps(texts if len(texts) > 1 else texts[0])}"


def _readable(section: dict[str, Any]) -> dict[str, Any]:
    """Write what ROS has no type for as text, which every setting's check accepts."""
    values = {}
    for name, value in section.items():
        if value is None or value == []:
            value = ""
        elif isinstance(value, list) and len({type(item) for item in value}) > 1:
            value = [str(item) for item in value]
        elif name in DECLARATIONS and isinstance(value, dict):
            value = str(value)
        values[name] = value
    return values
