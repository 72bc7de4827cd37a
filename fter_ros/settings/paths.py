"""The syntax of a field path."""

import re

from fter_ros.core.errors import FterError

_PART = r"([A-Za-z_]\w*)(?:\[([^\[\]]+)\])?"


def split_path(path: str) -> list[tuple[str, str | None]]:
    """Return each member's name with what stands in its brackets."""
    if not re.fullmatch(rf"{_PART}(?:\.{_PART})*", path):
        raise FterError(
            f"'{path}' is not a field path such as pose.position.x, data[2] or position[elbow]"
        )
    return [(name, key.strip() or None) for name, key in re.findall(_PART, path)]
