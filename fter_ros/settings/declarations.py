"""Every setting, declared once. ROS parameters, flags and the YAML reader all come from here."""

import dataclasses
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from fter_ros.core import checks
from fter_ros.core.errors import FterError, did_you_mean
from fter_ros.core.gains import MAX_TOTAL_ORDER, levant_gains
from fter_ros.settings.paths import split_path
from fter_ros.settings.text import shortened

MAX_CHANNELS = 256
MAX_NOTCHES = 8
MIN_TAU = 1e-9  # Times are whole nanoseconds.
MAX_SECONDS = 86400.0
SAMPLINGS = ("interpolate", "hold", "on_message")
TIME_SOURCES = ("auto", "header", "receipt")
ORDERS = ("order", "filter_order")
AUTO_SETTINGS = ("bandwidth", "min_bandwidth")
SCHEME_SETTINGS = ("lipschitz", "filter_order", "gains")  # To give one is to choose a scheme.
# The changes to these in one request are judged together, in whatever order they come.
LINKED = ("discretization", "order", *SCHEME_SETTINGS, *AUTO_SETTINGS)
TIME_UNITS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}  # In ns.
_LEAVES_AUTO = "Setting this switches auto off, for fter_p."
_ROS_OWN = ("use_sim_time", "start_type_description_service", "qos_overrides")


@dataclass(frozen=True)
class Declaration:
    default: Any
    check: Callable[[str, Any], Any]
    description: str
    live: bool = True
    limits: tuple[int, int] | None = None  # Of an integer. rqt draws a slider from them.


# A field's default is its declaration, which is how a setting that was not given shows.
_setting: Callable[..., Any] = Declaration
_start_up_setting = partial(_setting, live=False)


def _one_of(choices: Collection[str], name: str, value: Any) -> str:
    choice = str(value).strip().lower().replace("-", "_")
    if choice not in choices:
        raise FterError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return choice


def _seconds(least: float, name: str, value: Any) -> float:
    seconds = checks.real(name, value)
    if not least <= seconds <= MAX_SECONDS:
        raise FterError(f"{name} must be from {least:g} to {MAX_SECONDS:g} s, not {value!r}")
    return seconds


def _gains(name: str, value: Any) -> tuple[float, ...] | None:
    if value is None or (isinstance(value, str) and value.lower().startswith("levant")):
        return None
    return checks.positives(name, value) or None


def _notch(name: str, value: Any) -> tuple[float, ...]:
    """0 is no tone, since rqt's box for a number cannot be emptied."""
    listed = [checks.non_negative(name, item) for item in checks.items(value)]
    tones = tuple(dict.fromkeys(filter(None, listed)))
    if len(tones) > MAX_NOTCHES:
        raise FterError(f"{name} must hold at most {MAX_NOTCHES} frequencies, not {len(tones)}")
    return tones


def _fields(name: str, value: Any) -> tuple[str, ...]:
    paths = [value] if isinstance(value, str) and value.strip() else checks.items(value)
    if not all(isinstance(path, str) for path in paths):
        raise FterError(f"{name} must be a field path or a list of them, not {value!r}")
    if len(paths) > MAX_CHANNELS:
        raise FterError(f"{name} must hold at most {MAX_CHANNELS} paths, not {len(paths)}")
    try:
        for path in paths:
            split_path(path.strip())
    except FterError as error:
        raise FterError(f"{name}: {error}") from None
    return tuple(path.strip() for path in paths)


def _time_field(name: str, value: Any) -> str:
    return str(value).strip() and _fields(name, str(value))[0]


def _frame(name: str, value: Any) -> str:
    if not isinstance(value, str | int) or isinstance(value, bool):
        raise FterError(f"{name} must be a frame's name, not {value!r}")
    return str(value).strip().lstrip("/")  # As tf2 does.


def _valid_range(name: str, value: Any) -> tuple[float, ...]:
    try:
        limits = tuple(map(float, checks.items(value)))
    except (TypeError, ValueError, OverflowError):
        limits = (0.0,)
    if limits and not (len(limits) == 2 and limits[0] < limits[1]):
        raise FterError(f"{name} must be empty or [low, high], with low below high, not {value!r}")
    return limits


def _message_type(name: str, value: Any) -> str:
    match = re.fullmatch(r"(?:(\w+)/(?:msg/)?(\w+))?", str(value).strip())
    if match is None:
        raise FterError(f"{name} must look like sensor_msgs/msg/JointState, not {value!r}")
    return f"{match[1]}/msg/{match[2]}" if match[0] else ""


def _listed(numbers: Any) -> str:
    return ", ".join(f"{number:g}" for number in checks.items(numbers))


@dataclass(frozen=True)
class Settings:
    """A checked set of settings. Values may be given as text; a bad one raises FterError."""

    discretization: str = _setting(
        checks.AUTO,
        checks.discretization,
        "auto tunes itself. fter_p, and the paper's fter_i, fter_e and fter_d, are fixed schemes "
        "that need a lipschitz. Set auto to go back after a change has chosen fter_p.",
    )
    order: int = _setting(
        2,
        checks.order,
        "The highest derivative: 1 is velocity. One more than you need lowers the lag, but adds "
        f"noise. Above {checks.MAX_AUTO_ORDER} it switches auto off, for fter_p.",
        limits=(1, MAX_TOTAL_ORDER),
    )
    filter_order: int = _setting(
        1,
        checks.filter_order,
        f"{_LEAVES_AUTO} Integrators ahead of the scheme: more of them reject hum better, but add "
        f"lag. order + filter_order is at most {MAX_TOTAL_ORDER}.",
        limits=(0, MAX_TOTAL_ORDER - 1),
    )
    lipschitz: tuple[float, ...] = _setting(
        (100.0,),
        checks.positives,
        f"{_LEAVES_AUTO} The bound on derivative order + 1: one number, or one per channel. Too "
        "small loses the signal, too large lets noise through.",
    )
    tau: float = _setting(
        0.01,
        partial(_seconds, MIN_TAU),
        "The timer's period and the step, in seconds. Best near the input's period: longer skips "
        "samples, shorter costs CPU and adds no information.",
    )
    bandwidth: float = _setting(
        0.0,
        checks.non_negative,
        "For auto, in Hz: whatever is faster than this is noise. Lower is smoother, and lags "
        "more. Set it where wandering noise is taken for motion. 0 lets auto decide.",
    )
    gains: tuple[float, ...] | None = _setting(
        None,
        _gains,
        f"{_LEAVES_AUTO} lambda_0 to lambda_m, m = order + filter_order. Others than Levant's may "
        "not converge. A change of either order goes back to Levant's.",
    )
    sampling: str = _setting(
        "interpolate",
        partial(_one_of, SAMPLINGS),
        "interpolate: a steady output rate, accurate under jitter. hold: for topics that publish "
        "only on change, noisy otherwise. on_message: the least delay, at the input's own rate.",
    )
    timeout: float = _setting(
        0.0,
        partial(_seconds, 0.0),
        "Seconds of silence after which publishing stops; 0 derives it from the input's rate. "
        "Longer rides out gaps but publishes older predictions.",
    )
    wrap: float = _setting(
        0.0,
        checks.non_negative,
        "The period of a wrapping signal: 6.283185307179586 for an angle, 65536 for a counter, 0 "
        "for none. A true jump of more than half of it is then taken for a wrap.",
    )
    screening: bool = _setting(
        True,
        checks.truth,
        "Ride out outliers, jumps, repeated readings and clumped stamps, and count them. false "
        "takes every sample as it comes, which a signal with true steps needs.",
    )
    valid_range: tuple[float, ...] = _setting(
        (),
        _valid_range,
        "[low, high]: readings outside it are dropped, such as a ranger's value for no echo. "
        "Empty accepts all. It does not apply to a whole pose.",
    )
    time_source: str = _start_up_setting(
        "auto",
        partial(_one_of, TIME_SOURCES),
        "header: the sensor's stamps, free of transport jitter. receipt: for stamps that cannot "
        "be trusted. auto: the header while it is present and advances.",
    )
    time_field: str = _start_up_setting(
        "",
        _time_field,
        "A path to the sensor's own time, as a stamp or a number, to use in place of the header's.",
    )
    time_unit: str = _start_up_setting(
        "s",
        partial(_one_of, TIME_UNITS),
        "s, ms, us or ns: the unit of a time_field that is a number.",
    )
    fields: tuple[str, ...] = _start_up_setting(
        (),
        _fields,
        "One path or a list, a channel each: pose.position.x, data[2], position[elbow], "
        "orientation.yaw. Empty lets the type decide: data, every joint, or the whole pose.",
    )
    input_type: str = _start_up_setting(
        "",
        _message_type,
        "Such as sensor_msgs/msg/JointState. Empty finds it from the publishers; naming it checks "
        "fields at start-up and catches the very first messages.",
    )
    parent_frame: str = _start_up_setting(
        "",
        _frame,
        "For a pose: the frame that it is measured in. On /tf it chooses the transform. Empty "
        "takes it from the messages.",
    )
    child_frame: str = _start_up_setting(
        "",
        _frame,
        "For a pose: the body's own frame, which the twist is given in. On /tf it chooses the "
        "transform. Empty takes it from the messages, or else is base_link.",
    )
    # New settings go last, since callers may give the others by position.
    notch: tuple[float, ...] = _setting(
        (),
        _notch,
        f"Up to {MAX_NOTCHES} frequencies in Hz of hum or vibration, such as 50 or 50, 100. Each "
        "is followed as it drifts and is removed, even if it is real motion. Empty or 0: none.",
    )
    min_bandwidth: float = _setting(
        0.0,
        checks.non_negative,
        "For auto, in Hz: it never gets slower than this, which a feedback loop needs: set 5 to 8 "
        "times the loop's bandwidth, as less may do harm. More noise passes. 0 lets auto decide.",
    )

    def __post_init__(self) -> None:
        given = {name for name, value in vars(self).items() if not isinstance(value, Declaration)}
        for name, declaration in DECLARATIONS.items():
            value = getattr(self, name) if name in given else declaration.default
            object.__setattr__(self, name, declaration.check(name, value))
        is_high = self.order > checks.MAX_AUTO_ORDER
        if "discretization" not in given and (is_high or given & set(SCHEME_SETTINGS)):
            object.__setattr__(self, "discretization", "fter_p")
        if is_high and self.is_auto:
            raise FterError(
                f"order must be at most {checks.MAX_AUTO_ORDER} for auto, not {self.order}: "
                "higher ones need fter_p and a lipschitz"
            )
        checks.orders_and_gains(self.order, self.filter_order, self.gains)
        if 0 < self.bandwidth < self.min_bandwidth:
            raise FterError(
                f"min_bandwidth must not exceed bandwidth, but {self.min_bandwidth:g} Hz is "
                f"above {self.bandwidth:g} Hz"
            )
        if not self.lipschitz:
            raise FterError("lipschitz must hold at least one number")
        if self.gains == levant_gains(self.order + self.filter_order):
            object.__setattr__(self, "gains", None)

    @property
    def is_auto(self) -> bool:
        return self.discretization == checks.AUTO

    def updated(self, changes: Mapping[str, Any]) -> "Settings":
        """Return these settings with some changed. A new order without gains takes Levant's.

        Under `auto`, a new value for a setting that only the schemes have chooses FTER-P.
        """
        may_leave_auto = self.is_auto and "discretization" not in changes
        scheme: dict[str, Any] = {"discretization": "fter_p"} if may_leave_auto else {}
        new = dataclasses.replace(self, **{"gains": None, **changes, **scheme})
        if "gains" not in changes and not new.differences(self, ORDERS):
            new = dataclasses.replace(new, gains=self.gains)
        needs_scheme = new.differences(self, changes.keys() & SCHEME_SETTINGS)
        if may_leave_auto and new.order <= checks.MAX_AUTO_ORDER and not needs_scheme:
            return dataclasses.replace(new, discretization=checks.AUTO)
        return new

    def unused(self, given: Collection[str]) -> list[str]:
        """Warn of each given setting that the estimator in force does not read."""
        names, cure = (SCHEME_SETTINGS, "fter_p") if self.is_auto else (AUTO_SETTINGS, "auto")
        # A dump holds every setting, and the default file a bandwidth of 0.
        if "discretization" in given or not self.is_auto:
            given = self.differences(Settings(), given)
        text = f"has no effect under {self.discretization}: it needs discretization {cure}"
        return [f"{name} {text}" for name in names if name in given]

    def differences(self, other: "Settings", names: Collection[str]) -> list[str]:
        return [name for name in names if getattr(self, name) != getattr(other, name)]

    def summary(self) -> str:
        parts = [self.discretization, f"order {self.order}"]
        if not self.is_auto:
            parts += [f"filter_order {self.filter_order}", f"lipschitz {_listed(self.lipschitz)}"]
        for name in (*AUTO_SETTINGS, "notch") if self.is_auto else ("notch",):
            if hertz := getattr(self, name):
                parts.append(f"{name} {_listed(hertz)} Hz")
        return ", ".join([*parts, f"tau {self.tau:.4g} s"])

    def as_parameters(self) -> dict[str, Any]:
        """Return the values as ROS and YAML hold them: a list of one is that one alone.

        ROS has no empty list, so that is an empty text.
        """
        values = dataclasses.asdict(self)
        values["gains"] = self.gains or levant_gains(self.order + self.filter_order)
        return {
            name: (value[0] if len(value) == 1 else list(value) or "")
            if isinstance(value, tuple)
            else value
            for name, value in values.items()
        }


_FIELDS: dict[str, Any] = {field.name: field.default for field in dataclasses.fields(Settings)}
_FIRST = (*AUTO_SETTINGS, "notch", "order", "tau", "sampling", "wrap", "screening", "valid_range")
# In the order of rqt and of every help text: what auto reads, the schemes, and then the rest.
DECLARATIONS: dict[str, Declaration] = {
    name: _FIELDS[name] for name in (*_FIRST, "timeout", "discretization", "lipschitz", *_FIELDS)
}


def is_known(name: str) -> bool:
    return name in DECLARATIONS or name.partition(".")[0] in _ROS_OWN


def nearest_name(name: str) -> str:
    return did_you_mean(name.lower(), [*DECLARATIONS, "use_sim_time"])


def unknown_names(names: Collection[str], most: int = 10) -> list[str]:
    """Return warnings for the names that are neither a setting nor one of ROS's own."""
    unknown = [shortened(name, 80) for name in dict.fromkeys(names) if not is_known(name)]
    # A /** section may hold a whole robot's parameters. Those that look misspelt come first.
    shown = sorted(dict.fromkeys(unknown[:1000]), key=lambda name: not nearest_name(name))[:most]
    warnings = [f"unknown parameter '{name}' is ignored{nearest_name(name)}" for name in shown]
    more = len(unknown) - len(shown)
    return warnings + [f"{more} more unknown parameters are ignored"] * bool(more)
