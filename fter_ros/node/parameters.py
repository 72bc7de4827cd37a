"""The settings as ROS parameters.

Requests are answered here and not in an rclpy callback. That way `10` is stored as 10.0 on every
distribution, and the parameters of one request are judged together.
"""

from collections.abc import Callable
from typing import Any

from rcl_interfaces.msg import IntegerRange, ParameterDescriptor, SetParametersResult
from rcl_interfaces.srv import SetParameters, SetParametersAtomically
from rclpy.node import Node
from rclpy.parameter import Parameter

from fter_ros.core import checks
from fter_ros.core.errors import FterError, did_you_mean
from fter_ros.settings.declarations import DECLARATIONS, Settings


def overrides(node: Node) -> dict[str, Any]:
    """Return what files and flags gave to this node. rclpy has no public way to list that."""
    return {name: _value(given) for name, given in node._parameter_overrides.items()}


class Parameters:
    def __init__(self, node: Node, on_change: Callable[[Settings], None]) -> None:
        self._node = node
        self._on_change = on_change
        given = {name: value for name, value in overrides(node).items() if name in DECLARATIONS}
        self.settings = _with_enough_bounds(Settings(**given))
        for name, value in self.settings.as_parameters().items():
            node.declare_parameter(name, value, _descriptor(name), ignore_override=True)
        for service in node.services:
            if service.srv_type is SetParameters:
                service.callback = self._serve_each
            elif service.srv_type is SetParametersAtomically:
                service.callback = self._serve_all

    def _serve_all(self, request: Any, response: Any) -> Any:
        response.result = self._answer([*map(Parameter.from_parameter_msg, request.parameters)])
        return response

    def _serve_each(self, request: Any, response: Any) -> Any:
        parameters = [*map(Parameter.from_parameter_msg, request.parameters)]
        # `ros2 param load` sends gains ahead of the order that they belong to.
        linked = [p for p in parameters if p.name in ("order", "filter_order", "gains")]
        together = self._answer(linked) if linked else None
        response.results = [together if p in linked else self._answer([p]) for p in parameters]
        return response

    def _answer(self, parameters: list[Parameter]) -> Any:
        try:
            self._set({parameter.name: _value(parameter) for parameter in parameters})
        except FterError as error:
            self._node.get_logger().warning(f"refused: {error}")
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def _set(self, request: dict[str, Any]) -> None:
        old = self.settings
        changes = {name: value for name, value in request.items() if name in DECLARATIONS}
        new = old.updated(changes)
        for name in changes:
            if not DECLARATIONS[name].live and getattr(new, name) != getattr(old, name):
                raise FterError(f"{name} is read at start-up only: restart the node to change it")
        before, after = old.as_parameters(), _with_enough_bounds(new).as_parameters()
        stored = {name: value for name, value in after.items() if value != before[name]}
        changed = ", ".join(f"{name} = {_shown(value)}" for name, value in stored.items())
        if "lipschitz" in changes:  # A list must stay a list: a change of type crashes rqt.
            is_list = isinstance(changes["lipschitz"], list)
            stored["lipschitz"] = list(new.lipschitz) if is_list else after["lipschitz"]
        stored |= self._others({n: value for n, value in request.items() if n not in changes})

        if stored:
            parameters = [Parameter(name, value=value) for name, value in stored.items()]
            result = self._node.set_parameters_atomically(parameters)
            if not result.successful:
                raise FterError(result.reason)
        if new != old:
            self.settings = new
            self._on_change(new)
            reordered = (new.order, new.filter_order) != (old.order, old.filter_order)
            note = "; the gains go back to Levant's" if reordered and "gains" not in changes else ""
            self._node.get_logger().info(changed + note)

    def _others(self, request: dict[str, Any]) -> dict[str, Any]:
        """Return the changes to ROS's own parameters. A read-only one may be set to what it is."""
        for name in request:
            if not self._node.has_parameter(name):
                nearest = did_you_mean(name.lower(), [*DECLARATIONS, "use_sim_time"])
                raise FterError(f"unknown parameter '{name}'{nearest}")
        return {
            n: value for n, value in request.items() if value != self._node.get_parameter(n).value
        }


def _with_enough_bounds(settings: Settings) -> Settings:
    checks.per_channel(settings.lipschitz, len(settings.fields))
    return settings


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


def _value(parameter: Parameter) -> Any:
    return list(parameter.value) if parameter.type_.name.endswith("ARRAY") else parameter.value


def _shown(value: Any) -> str:
    return f"[{', '.join(f'{v:.4g}' for v in value)}]" if isinstance(value, list) else str(value)
