"""Read a GNSS fix as metres east, north and up of the first one.

Each step is measured on the WGS 84 ellipsoid where it is taken, and the steps are summed. So the
velocity is along the local axes however far the robot goes. In one plane through the first fix,
level driving 100 km away would seem to sink by 1.6% of the speed.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fter_ros.messages.reader import Reader, Sample
from fter_ros.messages.schema import ENU, Describe
from fter_ros.settings.declarations import Settings
from fter_ros.stream.health import WARN, Problem

_RADIUS, _FLATTENING = 6_378_137.0, 1 / 298.257223563
_ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)


class FixReader(Reader):
    def __init__(self, type_name: str, describe: Describe, settings: Settings) -> None:
        super().__init__(type_name, describe, replace(settings, fields=("altitude",)))
        self._axes, self._field = settings.fields or ENU, self.fields.pop()
        if settings.fields:
            self.fields = [self._field._replace(path=axis) for axis in self._axes]
        self.has_velocity = set(ENU[:2]) <= set(self._axes)
        self._latest_fix: tuple[float, float] | None = None  # Latitude and longitude, in radians.
        self._east = self._north = 0.0
        self._first_altitude = math.nan
        self._dropped = self._reported = 0

    def read(self, message: Any, now: int = 0) -> list[Sample]:
        on_earth = abs(message.latitude) <= 90 and math.isfinite(message.longitude)
        if message.status.status < 0 or not on_earth:
            self._dropped += 1
            return []
        self._latest, altitude = message, float(message.altitude)
        if not math.isfinite(self._first_altitude):  # A receiver may have none, and sends NaN.
            self._first_altitude = altitude
            known = ENU if math.isfinite(altitude) else ENU[:2]
            if self._axes is ENU:
                self.fields = [self._field._replace(path=axis) for axis in known]
        self._step(math.radians(message.latitude), math.radians(message.longitude))
        place = {"east": self._east, "north": self._north, "up": altitude - self._first_altitude}
        return self._timed(message, [place[field.path] for field in self.fields])

    def frames(self) -> tuple[str, str]:
        receiver = self._latest.header.frame_id.lstrip("/") if self._latest else ""
        return self._settings.parent_frame or f"{receiver}_enu".lstrip("_"), ""

    def problems(self, now: int = 0, is_stale: bool = False) -> Iterator[Problem]:
        before, self._reported = self._reported, self._dropped
        if self._dropped > before:
            text = f"messages dropped because they have no fix ({self._dropped} in all)"
            yield Problem("no fix", WARN, text)

    def why_empty(self) -> str:
        return "its messages have no altitude" if self._latest else "none of its messages has a fix"

    def _step(self, latitude: float, longitude: float) -> None:
        before = self._latest_fix or (latitude, longitude)
        self._latest_fix = latitude, longitude
        middle = (latitude + before[0]) / 2
        # The first height, so that a wild altitude spoils nothing. A kilometre's climb is 0.02%.
        height = self._first_altitude if math.isfinite(self._first_altitude) else 0.0
        squeeze = 1 - _ECCENTRICITY_SQUARED * math.sin(middle) ** 2
        across = _RADIUS / math.sqrt(squeeze)  # The radii of curvature.
        along = across * (1 - _ECCENTRICITY_SQUARED) / squeeze
        turn = math.remainder(longitude - before[1], math.tau)
        self._east += turn * (across + height) * math.cos(middle)
        self._north += (latitude - before[0]) * (along + height)
