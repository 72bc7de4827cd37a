"""The settings as ROS parameters.

Requests are answered here and not in an rclpy callback. That way `10` is stored as 10.0 on every
distribution, and the parameters of one request are judged together.
"""

from collections.abc import Callable
from typing import Any

import yaml
from rcl_interfaces.msg import IntegerRange, ParameterDescriptor, SetParametersResult
from rcl_interfaces.srv import SetParameters, SetParametersAtomically
from rclpy.node import Node
from rclpy.parameter import Parameter

from fter_ros.core import checks
from fter_ros.core.errors import FterError
from fter_ros.node.internals import overrides, plain_value
from fter_ros.settings.declarations import DECLARATIONS, LINKED, ORDERS, Settings, nearest_name
from fter_ros.settings.parameter_values import NAMING_SETTINGS, bound_warnings, stored_settings
from fter_ros.settings.text import shortened
from fter_ros.stream.health import WARN, Problem

MIN_TIMER_PERIOD = 1e-5  # s. Only a recording can be stepped through faster.


class Parameters:
    """`on_change` may refuse new settings with an FterError, and then nothing changes."""

    def __init__(self, node: Node, on_change: Callable[[Settings], None]) -> None:
        self._node = node
        self._on_change = on_change
        self._left_auto_by = ""  # The setting whose change chose a scheme that nobody named.
        given = _settings(overrides(node))
        try:
            self.settings = _with_timer(stored_settings(given))
        except FterError as error:
            raise FterError(shortened(str(error))) from None
        for warning in self.settings.unused(given):
            node.get_logger().warning(warning)
        values = self.settings.as_parameters()
        for name in DECLARATIONS:
            node.declare_parameter(name, values[name], _descriptor(name), ignore_override=True)
        for service in node.services:
            if service.srv_type in (SetParameters, SetParametersAtomically):
                service.callback = self._serve

    def set(self, parameters: list[Parameter]) -> Any:
        """Set all or none, and return a SetParametersResult."""
        try:
            self._set(parameters)
        except FterError as error:
            reason = shortened(str(error))
            self._node.get_logger().warning(f"refused: {reason}")
            return SetParametersResult(successful=False, reason=reason)
        return SetParametersResult(successful=True)

    def set_each(self, parameters: list[Parameter]) -> list[Any]:
        linked = [parameter for parameter in parameters if parameter.name in LINKED]
        together = self.set(linked) if linked else None
        return [together if p.name in LINKED else self.set([p]) for p in parameters]

    def problems(self) -> list[Problem]:
        if not self._left_auto_by:
            return []
        cure = "discretization to auto"
        if self.settings.order > checks.MAX_AUTO_ORDER:
            cure = f"order to {checks.MAX_AUTO_ORDER} or less and {cure}"
        text = (
            f"a change of {self._left_auto_by} switched auto off, and fter_p is only as good as "
            f"its lipschitz: set {cure} to go back, or to fter_p to stay"
        )
        return [Problem("left auto", WARN, text, log_once=True)]

    def _serve(self, request: Any, response: Any) -> Any:
        sent = [*map(Parameter.from_parameter_msg, request.parameters)]
        if isinstance(request, SetParameters.Request):
            return SetParameters.Response(results=self.set_each(sent))
        return SetParametersAtomically.Response(result=self.set(sent))

    def _set(self, parameters: list[Parameter]) -> None:
        old = self.settings
        before = old.as_parameters()
        changes = {
            name: value
            for name, value in _settings({p.name: plain_value(p) for p in parameters}).items()
            if not _is_loaded_name(name, value, before[name])
        }
        new = _with_timer(old.updated(changes))
        for name in new.differences(old, changes):
            if not DECLARATIONS[name].live:
                raise FterError(f"{name} is read at start-up only: restart the node to change it")
        after = new.as_parameters()
        changed = {name: value for name, value in after.items() if value != before[name]}
        stored = [
            self._in_kind(name, after[name], changes.get(name))
            for name in {**changed, **changes}
            if DECLARATIONS[name].live
        ]
        stored += [p for p in parameters if p.name not in DECLARATIONS and self._is_new(p)]

        if new != old:
            self._on_change(new)
        # Node's own method: a subclass may send its calls here.
        if stored and not (result := Node.set_parameters_atomically(self._node, stored)).successful:
            if new != old:
                self._on_change(old)
            raise FterError(result.reason)
        self.settings = new
        story = ", ".join(f"{name} = {_shown(value)}" for name, value in changed.items())
        if "discretization" in changes:
            self._left_auto_by = ""
        if "discretization" in changed.keys() - changes:
            self._left_auto_by = " and ".join(name for name in changed if name in changes)
            story += f"; auto cannot use this {self._left_auto_by}, so fter_p takes over"
        elif changed.keys() & ORDERS and "gains" not in changes and not new.is_auto:
            story += "; the gains go back to Levant's"
        if story:
            self._node.get_logger().info(story)
        for warning in bound_warnings(changes.get("lipschitz")) + new.unused(changes):
            self._node.get_logger().warning(warning)

    def _in_kind(self, name: str, value: Any, sent: Any) -> Parameter:
        """Keep a list a list, and a text a text, as its editor sent it: a new type crashes rqt."""
        if name in ("lipschitz", "valid_range", "notch") and isinstance(sent, list):
            numbers = list(map(float, checks.items(value)))
            return Parameter(name, Parameter.Type.DOUBLE_ARRAY, numbers)
        if isinstance(sent, str) and isinstance(self._node.get_parameter(name).value, str):
            return Parameter(name, value=str(value))
        if name == "notch" and isinstance(sent, int | float):
            return Parameter(name, value=value or 0.0)
        return Parameter(name, value=value)

    def _is_new(self, other: Parameter) -> bool:
        """Of a parameter that is no setting. A read-only one may be set to what it is."""
        if not self._node.has_parameter(other.name):
            raise FterError(f"unknown parameter '{other.name}'{nearest_name(other.name)}")
        return bool(plain_value(other) != plain_value(self._node.get_parameter(other.name)))


def _with_timer(settings: Settings) -> Settings:
    if settings.tau < MIN_TIMER_PERIOD:
        raise FterError(f"tau must be at least {MIN_TIMER_PERIOD:g} s, not {settings.tau:g}")
    return settings


def _settings(values: dict[str, Any]) -> dict[str, Any]:
    """Keep the settings. ROS reads [] in a file as no value at all."""
    return {n: "" if value is None else value for n, value in values.items() if n in DECLARATIONS}


def _is_loaded_name(name: str, sent: Any, present: Any) -> bool:
    """`ros2 param load` reads each text as YAML again, so the frame '010' comes back as 8."""
    if name not in NAMING_SETTINGS or isinstance(sent, str | list):
        return False
    try:
        return bool(yaml.safe_load(str(present)) == sent)
    except (yaml.YAMLError, ValueError):
        return False


def _descriptor(name: str) -> Any:
    declared = DECLARATIONS[name]
    # No range for a real: rqt would draw a linear slider, which is useless across decades.
    limits = [declared.limits] if declared.limits else []
    return ParameterDescriptor(
        description=declared.description,
        read_only=not declared.live,
        dynamic_typing=True,
        integer_range=[IntegerRange(from_value=low, to_value=high, step=1) for low, high in limits],
    )


def _shown(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(f'{number:.4g}' for number in value)}]"
    return str(value) or "empty"
