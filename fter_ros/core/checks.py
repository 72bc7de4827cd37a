"""Checks of the differentiator's settings. Each returns the clean value or names the setting."""

import math
import numbers
import re
from collections.abc import Iterable
from typing import Any

from fter_ros.core.errors import FterError
from fter_ros.core.gains import MAX_TOTAL_ORDER

DISCRETIZATIONS = ("fter_d", "fter_e", "fter_i", "fter_p")  # The schemes with a fixed bound.
AUTO = "auto"
MAX_AUTO_ORDER = 3
_TRUE, _FALSE = ("true", "yes", "y", "on", "1"), ("false", "no", "n", "off", "0")


def real(name: str, value: Any) -> float:
    """Accept any finite number, also as text: YAML and `ros2 param set` read 1e-3 as a string."""
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise FterError(f"{name} must be a finite number, not {value!r}")
    return number


def positive(name: str, value: Any) -> float:
    number = real(name, value)
    if number <= 0:
        raise FterError(f"{name} must be above 0, not {value!r}")
    return number


def non_negative(name: str, value: Any) -> float:
    number = real(name, value)
    if number < 0:
        raise FterError(f"{name} must be 0 or more, not {value!r}")
    return number


def whole(name: str, value: Any, least: int, most: int) -> int:
    try:
        number = real(name, value)
    except FterError:
        number = math.nan
    if not (number.is_integer() and least <= number <= most):
        raise FterError(f"{name} must be a whole number from {least} to {most}, not {value!r}")
    return int(number)


def truth(name: str, value: Any) -> bool:
    word = str(value).strip().lower()
    if word not in _TRUE + _FALSE:
        raise FterError(f"{name} must be true or false, not {value!r}")
    return word in _TRUE


def items(value: Any) -> list[Any]:
    """Return the members of a sequence, of text such as '[1, 2]', or one value alone."""
    if isinstance(value, str):
        return [item for item in re.split(r",\s*|\s+", value.strip().strip("[]()")) if item]
    if isinstance(value, numbers.Number) or not isinstance(value, Iterable):
        return [value]
    return [value] if getattr(value, "ndim", 1) == 0 else list(value)


def positives(name: str, value: Any) -> tuple[float, ...]:
    return tuple(positive(name, item) for item in items(value))


def discretization(name: str, value: Any) -> str:
    """Accept 'auto', and 'fter_i', 'FTER-I', 'I' and the like."""
    if str(value).strip().lower() == AUTO:
        return AUTO
    letter = re.sub(r"^fter[-_ ]?", "", str(value).strip().lower())
    if f"fter_{letter}" not in DISCRETIZATIONS:
        raise FterError(f"{name} must be one of auto, {', '.join(DISCRETIZATIONS)}, not {value!r}")
    return f"fter_{letter}"


def order(name: str, value: Any) -> int:
    return whole(name, value, 1, MAX_TOTAL_ORDER)


def filter_order(name: str, value: Any) -> int:
    return whole(name, value, 0, MAX_TOTAL_ORDER - 1)


def orders_and_gains(n: int, n_f: int, gains: tuple[float, ...] | None) -> None:
    if n + n_f > MAX_TOTAL_ORDER:
        raise FterError(f"order + filter_order must be at most {MAX_TOTAL_ORDER}, not {n} + {n_f}")
    if gains is not None and len(gains) != n + n_f + 1:
        raise FterError(
            f"gains must hold order + filter_order + 1 = {n + n_f + 1} numbers, not {len(gains)}"
        )


def per_channel(lipschitz: tuple[float, ...], channels: int) -> tuple[float, ...]:
    """Return one bound for each channel."""
    if len(lipschitz) not in (1, channels):
        raise FterError(
            f"lipschitz must be one number or one per channel ({channels}), "
            f"not {len(lipschitz)} numbers"
        )
    return lipschitz * channels if len(lipschitz) == 1 else lipschitz
