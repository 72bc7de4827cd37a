"""Which estimator the settings ask for, and how one takes over from another."""

from fter_ros.core import checks
from fter_ros.core.auto import build_auto
from fter_ros.core.estimator import Estimator
from fter_ros.core.fixed import Fixed
from fter_ros.core.schemes import build_scheme
from fter_ros.settings.declarations import Settings
from fter_ros.stream.state import State


def build_estimator(settings: Settings, channels: int, for_numba: bool = False) -> Estimator:
    if settings.is_auto:
        return build_auto(channels, settings.order, settings.bandwidth, for_numba)
    fixed = _build_fixed(settings, channels)
    return fixed.for_numba() if for_numba else fixed


def successor(state: State, settings: Settings, channels: int) -> Estimator:
    """Return an estimator that goes on from the state's, with other settings or more channels."""
    old = state.estimator
    if settings.is_auto:
        if not isinstance(old, Fixed):
            return old.reconfigured(channels, settings.order, settings.bandwidth)  # type: ignore[attr-defined, no-any-return]
        for track in state.tracks:  # It has to learn the noise from a start.
            track.timing.since_start = 0
        return build_estimator(settings, channels)
    fixed = _build_fixed(settings, channels)
    if isinstance(old, Fixed):
        fixed.inherit(old)
        return fixed
    for track in state.tracks:
        if not (track.timing.since_start and old.is_ready(track.first)):
            track.timing.since_start = 0
            continue
        for channel, value in zip(range(track.first, track.end), track.feed.held, strict=False):
            old.predict(channel, 0.0, state.scratch, 0)
            fixed.carry_on(channel, state.scratch, value)
    return fixed


def _build_fixed(settings: Settings, channels: int) -> Fixed:
    bounds = checks.per_channel(settings.lipschitz, channels) if channels else ()
    scheme = build_scheme(
        settings.discretization, settings.order, settings.filter_order, settings.gains
    )
    on_grid = settings.sampling != "on_message"
    return Fixed.build(scheme, bounds, settings.tau, on_grid, fits_start=settings.screening)
