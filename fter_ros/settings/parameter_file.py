"""Read a parameter file as ROS does, without ROS, and write one."""

import logging
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import DECLARATIONS, is_known, unknown_names
from fter_ros.settings.parameter_values import precedence, ros_value, setting_value, stored_settings
from fter_ros.settings.text import guess_encoding, shortened
from fter_ros.settings.yaml_tree import MAX_SIZE, Mapping, Scalar, Tree, documents

DEFAULT_NODE = "/fter"
MAX_NAME = 1000

_log = logging.getLogger(__name__)
_SECTION = "ros__parameters"
_MOST_LISTED = 5
# What a web page or a word processor puts into text that is copied from it.
_PASTED = str.maketrans({"\xa0": " ", "\u202f": " ", "\u3000": " ", "\u200b": None})


@dataclass
class Section:
    values: dict[str, Any] = field(default_factory=dict)  # The settings, and ROS's own parameters.
    foreign: list[str] = field(default_factory=list)  # The names of all the rest.
    ranks: dict[str, Any] = field(default_factory=dict)  # The `precedence` of each value.
    repeated: set[str] = field(default_factory=set)

    @property
    def settings(self) -> list[str]:
        return [name for name in self.values if name in DECLARATIONS]


@dataclass
class ParameterFile:
    """The sections by their keys, such as /** or arm/fter. A repeated key adds to its first."""

    path: Path
    sections: dict[str, Section] = field(default_factory=dict)
    mended: bool = False  # ROS would give a setting another value than the one meant.

    def sections_for(self, node: str) -> list[Section]:
        return [section for key, section in self.sections.items() if _fits(key, node)]

    def values_for(self, node: str) -> dict[str, Any]:
        return {n: v for section in self.sections_for(node) for n, v in section.values.items()}

    def keys_with_settings(self) -> list[str]:
        return [key for key, section in self.sections.items() if section.settings]

    def why_unused(self, node: str = DEFAULT_NODE) -> str:
        """Return nothing if the file gives the node a setting, or was not meant to."""
        if not self.sections:
            return f"{self.path} holds no parameters: they go under '/**:' and then '{_SECTION}:'"
        fitting = self.sections_for(node)
        keys = self.keys_with_settings() if fitting else list(self.sections)
        if not keys or any(section.settings for section in fitting):
            return ""
        return (
            f"{self.path} is ignored: it is for {_listed(keys)}, and this node is {node}; "
            "the key '/**' fits every name"
        )

    def repeats(self, node: str) -> list[str]:
        return [
            shortened(f"{self.path} sets {name} twice in one section: ROS takes {s.values[name]}")
            for s in self.sections_for(node)
            for name in sorted(s.repeated)
        ]


def read_file(path: Path) -> ParameterFile:
    """Return what the file holds, unchecked. A file of bare settings holds for every node."""
    text = _text(path)
    cleaned = text.translate(_PASTED)
    try:
        if cleaned != text:
            with suppress(FterError):  # Then those spaces were part of some value.
                return _parsed(ParameterFile(path, mended=True), cleaned)
        return _parsed(ParameterFile(path), text)
    except FterError as error:
        mark = "," if str(error).startswith("line") else ":"
        raise FterError(f"{path}{mark} {shortened(str(error))}") from None


def read_settings(path: Path, node: str | None = None) -> dict[str, Any]:
    """Return the settings that a file gives to the node of that name, checked.

    With no name it is /fter, or else the only node of ours that the file has settings for.
    """
    file = read_file(path)
    if not file.sections:
        raise FterError(file.why_unused())
    node = "/" + node.strip("/") if node else _presumed_node(file)
    values = {name: value for name, value in file.values_for(node).items() if name in DECLARATIONS}
    foreign = [name for section in file.sections_for(node) for name in section.foreign]
    for warning in [f"{path}: {text}" for text in unknown_names(foreign)] + file.repeats(node):
        _log.warning("%s", warning)
    if not values and (keys := file.keys_with_settings()):
        raise FterError(f"{path} has no settings for {node}, only for {_listed(keys)}: see --node")
    if not values:
        raise FterError(f"{path} holds none of the settings, such as order or lipschitz")
    try:
        stored_settings(values)
    except FterError as error:
        raise FterError(f"{path}: {shortened(str(error))}") from None
    return values


def format_parameters(values: dict[str, Any], comment: str = "", node: str = "/**") -> str:
    """Return the text of a parameter file."""
    text = yaml.dump({node: {_SECTION: values}}, Dumper=_Dumper, sort_keys=False)
    return "".join(f"# {line}\n" for line in comment.splitlines()) + text


def _listed(keys: list[str]) -> str:
    names = [shortened("/" + key.lstrip("/"), 80) for key in keys[:_MOST_LISTED]]
    return " and ".join(names + ["others"] * (len(keys) > len(names)))


class _Dumper(yaml.SafeDumper):
    """Quotes the text that ROS would take for a truth value or a number, such as y and 1e3."""

    def represent_scalar(self, tag: str, value: Any, style: str | None = None) -> Any:
        if tag.endswith(":str") and ros_value(Scalar(value, False, 0)) != value:
            style = '"'
        return super().represent_scalar(tag, value, style)

    def ignore_aliases(self, data: Any) -> bool:
        return True  # ROS refuses them.


def _fits(key: str, node: str) -> bool:
    """In a key, * stands for one part of a name and ** for any number of them."""
    parts = node.strip("/").split("/")
    matched = {0}  # How many parts the key can have used up so far.
    for wanted in key.strip("/").split("/"):
        if wanted == "**" and matched:
            matched = set(range(min(matched), len(parts) + 1))
        else:
            matched = {n + 1 for n in matched if n < len(parts) and wanted in ("*", parts[n])}
    return len(parts) in matched


def _presumed_node(file: ParameterFile) -> str:
    keys = file.keys_with_settings()
    fitting = [key for key in keys if _fits(key, DEFAULT_NODE)]
    others = [key for key in keys if not _fits(key, DEFAULT_NODE) and _is_ours(key, file)]
    if not others:
        return DEFAULT_NODE
    named = [key for key in others if key.rpartition("/")[2] == "fter"] or others
    names = {"/" + key.lstrip("/") for key in named}
    if len(names) == 1 and not any(key.endswith("fter") for key in fitting):
        text = "%s has no section named %s, so the one for %s is used"
        _log.warning(text, file.path, DEFAULT_NODE, _listed(named[:1]))
        return re.sub(r"/\*\*?(?=/|$)", "/fter", names.pop())
    if not fitting:
        raise FterError(f"{file.path} has settings for {_listed(named)}: choose with --node NAME")
    text = "%s is read as the node %s would read it: --node NAME adds the settings for %s"
    _log.warning(text, file.path, DEFAULT_NODE, _listed(others))
    return DEFAULT_NODE


def _is_ours(key: str, file: ParameterFile) -> bool:
    """Tell a renamed fter node from a driver that happens to have a `timeout` or an `order`."""
    section = file.sections[key]
    if "lipschitz" in section.values or re.search(r"(?<![a-z])fter(?![a-z])[^/]*$", key):
        return True
    is_alone = len(file.sections) - ("/**" in file.sections) == 1
    return not section.foreign and (is_alone or len(section.settings) > 1)


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_SIZE + 1)
    except OSError as error:
        raise FterError(f"cannot read {path}: {error.strerror}") from error
    if len(data) > MAX_SIZE:
        raise FterError(f"{path} is over {MAX_SIZE // 10**6} MB: too large for a parameter file")
    encoding = guess_encoding(data)
    text = data.decode(encoding, errors="replace")
    values = re.sub(r"#.*", "", text).translate(_PASTED)
    if "\ufffd" in values or (encoding == "cp1252" and not values.isascii()):
        _log.warning("%s is not in UTF-8, so its accented letters may be misread", path)
    return text


def _parsed(file: ParameterFile, text: str) -> ParameterFile:
    file.mended |= "<<" in text  # ROS takes YAML's merge key for a name.
    for document in documents(text):
        if not isinstance(document, Mapping):
            continue
        names = {key.text for key, value in document.pairs if not isinstance(value, Mapping)}
        groups = {key.text for key, _ in document.pairs} - names - {"qos_overrides"}
        if not groups and not names.isdisjoint(DECLARATIONS):
            _add_section(file, "/**", document)
        else:
            _add_nodes(file, "", document)
    return file


def _add_nodes(file: ParameterFile, prefix: str, mapping: Mapping) -> str:
    """Add the sections below a key, and return the namespace that the next key gets."""
    for key, branch in mapping.pairs:
        if key.text.startswith(_SECTION) and not isinstance(branch, list):
            _add_section(file, prefix.rstrip("/") or "/**", branch)
        elif isinstance(branch, Mapping):
            name = re.sub("/+", "/", _joined(prefix, "/", key))
            namespace = _add_nodes(file, name, branch)
            if prefix and "/" in key.text.strip("/"):
                prefix = namespace  # ROS steps back by one part of a name, not by one key.
        elif key.text in DECLARATIONS:
            raise FterError(f"line {key.line}: {key.text} must be indented under '{_SECTION}:'")
    return prefix.rpartition("/")[0]


def _add_section(file: ParameterFile, key: str, tree: Tree) -> None:
    section = file.sections.setdefault(key, Section())
    for name, branch in _leaves("", tree) if isinstance(tree, Mapping) else ():
        if not is_known(name):
            section.foreign.append(name)
            continue
        value, to_ros = setting_value(name, branch), ros_value(branch)
        file.mended |= repr(value) != repr(to_ros)
        if section.values.get(name, value) != value:
            section.repeated.add(name)
        if precedence(to_ros) <= section.ranks.setdefault(name, precedence(to_ros)):
            section.values[name], section.ranks[name] = value, precedence(to_ros)


def _leaves(prefix: str, mapping: Mapping) -> Iterator[tuple[str, Tree]]:
    for key, branch in mapping.pairs:
        name = _joined(prefix, ".", key)
        if isinstance(branch, Mapping):
            yield from _leaves(name, branch)
        else:
            yield name, branch


def _joined(prefix: str, separator: str, key: Scalar) -> str:
    if len(prefix) + len(key.text) > MAX_NAME:
        raise FterError(f"line {key.line}: a name is over {MAX_NAME:,} characters long")
    return prefix + separator + key.text if prefix else key.text
