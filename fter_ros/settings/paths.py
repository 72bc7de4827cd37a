"""The syntax of a field path."""

import re

from fter_ros.core.errors import FterError

_PART = re.compile(r"""([A-Za-z_]\w*)(?:\[('[^']+'|"[^"]+"|[^\[\]]+)\])?""")


def split_path(path: str) -> list[tuple[str, str | None]]:
    """Return each member's name with what stands in its brackets, quotes included."""
    parts = list(_PART.finditer(path))
    if not parts or ".".join(part[0] for part in parts) != path:
        raise FterError(
            f"'{path}' is not a field path such as pose.position.x, data[2] or position[elbow]"
        )
    return [(part[1], (part[2] or "").strip() or None) for part in parts]


def element_path(array: str, key: str | int) -> str:
    """Return the path of an element. A name that could be misread, as `7` could, is quoted."""
    if isinstance(key, str) and re.search(r"^\d+$|^\s|\s$|[\[\]]", key):
        key = f'"{key}"' if "'" in key else f"'{key}'"
    return f"{array}[{key}]"


def joined(*paths: str) -> str:
    return ".".join(filter(None, paths))
