"""Read and write the node's parameter YAML."""

import logging
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from fter_ros.core.errors import FterError, did_you_mean
from fter_ros.settings.declarations import DECLARATIONS, Settings
from fter_ros.settings.text import guess_encoding

_log = logging.getLogger(__name__)
_SECTION = "ros__parameters"
_ROS_OWN = ("use_sim_time", "start_type_description_service", "qos_overrides")
# What a web page or a word processor puts into text that is copied from it.
_PASTED = str.maketrans({"\xa0": " ", "\u202f": " ", "\u3000": " ", "\u200b": None})

Sections = dict[str, dict[str, Any]]  # Parameters by node name, such as "/**" or "/arm/fter".


class _Loader(yaml.SafeLoader):
    """Refuses a parameter that is set twice, where YAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        problem=f"{key.value} is there twice", problem_mark=key.start_mark
                    )
                seen.add(key.value)
        return super().construct_mapping(node, deep)


class _Dumper(yaml.SafeDumper):
    """Quotes the text that ROS would take for a truth value or a number, such as y and 1e3."""

    def represent_scalar(self, tag: str, value: Any, style: str | None = None) -> Any:
        if tag.endswith(":str") and re.fullmatch(r"(?i)[yn]|[-+.\d].*|inf(inity)?|nan", value):
            style = '"'
        return super().represent_scalar(tag, value, style)


def read_sections(path: Path) -> Sections:
    """Return each node's parameters, unchecked. A file of bare settings holds for every node."""
    try:
        document = yaml.load(_text(path), _Loader)
    except OSError as error:
        raise FterError(f"cannot read {path}: {error.strerror}") from error
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        hint = " (indent with spaces, not tabs)" if "'\\t'" in str(error.problem) else ""
        if "'`'" in str(error.problem):
            hint = " (remove the ``` lines)"
        if "flow sequence" in str(error.context) and "'['" in str(error.problem):
            hint = ' (inside [ ], quote a path: ["position[elbow]"])'
        raise FterError(f"{path}{line}: {error.problem}{hint}") from error
    except (yaml.YAMLError, ValueError) as error:
        raise FterError(f"{path} is not YAML: {str(error).splitlines()[0]}") from error
    tree = document if isinstance(document, dict) else {}
    sections = dict(_sections(tree, ""))
    if not sections and tree.keys().isdisjoint(DECLARATIONS):
        raise FterError(f"{path} holds no parameters: they go under '/**:' and then '{_SECTION}:'")
    sections = sections or {"/**": tree}
    for bound in (str(section.get("lipschitz")) for section in sections.values()):
        if re.fullmatch(r"\d+,\d+", bound):  # It would pass for the bounds of two channels.
            raise FterError(f"{path}: lipschitz: {bound} needs a decimal point, or [ ] for a list")
    return sections


def read_settings(path: Path) -> dict[str, Any]:
    """Return the settings that a file gives to the node, checked."""
    sections = read_sections(path)
    named = [node for node in sections if "*" not in node.rpartition("/")[2]]
    ours = [node for node in named if node.endswith("/fter")] or [
        node for node in named if any(name in DECLARATIONS for name in sections[node])
    ]
    if len(ours) > 1:
        raise FterError(f"{path} has settings for {' and '.join(ours)}: keep one of them")
    values: dict[str, Any] = {}
    for node, section in sections.items():
        if node in ours or node not in named:
            values.update(section)
    for warning in unknown_names(values):
        _log.warning("%s: %s", path, warning)
    values = {name: value for name, value in values.items() if name in DECLARATIONS}
    if not values:
        raise FterError(f"{path} holds none of the settings, such as order or lipschitz")
    try:
        Settings(**values)
    except FterError as error:
        raise FterError(f"{path}: {error}") from None
    return values


def unknown_names(names: Iterable[Any]) -> list[str]:
    """Return a warning for each name that is neither a setting nor one of ROS's own."""
    return [
        f"unknown parameter '{name}' is ignored"
        + did_you_mean(str(name).lower(), [*DECLARATIONS, "use_sim_time"])
        for name in names
        if name not in DECLARATIONS and str(name).partition(".")[0] not in _ROS_OWN
    ]


def format_parameters(values: Mapping[str, Any], comment: str = "", node: str = "/**") -> str:
    """Return the text of a parameter file."""
    text = yaml.dump({node: {_SECTION: dict(values)}}, Dumper=_Dumper, sort_keys=False)
    return "".join(f"# {line}\n" for line in comment.splitlines()) + text


def _text(path: Path) -> str:
    data = path.read_bytes()
    encoding = guess_encoding(data)
    text = data.decode(encoding, errors="replace").translate(_PASTED)
    values = re.sub(r"#.*", "", text)
    if "\ufffd" in values or (encoding == "cp1252" and not values.isascii()):
        _log.warning("%s is not in UTF-8, so its accented letters may be misread", path)
    return text


def _sections(tree: dict[Any, Any], node: str) -> Iterator[tuple[str, dict[str, Any]]]:
    for key, branch in tree.items():
        if key == _SECTION and isinstance(branch, dict):
            yield node or "/**", branch
        elif isinstance(branch, dict):
            yield from _sections(branch, f"{node}/{str(key).strip('/')}")
        elif key in DECLARATIONS and (node or any(isinstance(b, dict) for b in tree.values())):
            raise FterError(f"the parameter {key} must be indented under '{_SECTION}:'")
