"""One source's tones: those of `notch` are taken out, and any that remain are looked for."""

from fter_ros.core import rotations
from fter_ros.core.notch import Notch
from fter_ros.core.tone import ToneFinder
from fter_ros.stream import frames
from fter_ros.stream.frames import Numbers


class Tones:
    def __init__(self, frequencies: tuple[float, ...], wrap: float, first: int, end: int) -> None:
        self.frequencies, self.wrap = frequencies, wrap
        wrap = wrap if end - first == 1 else 0.0  # A pose has six channels, and no wraps.
        self.notches = [Notch(frequencies, wrap) for _ in range(first, end) if frequencies]
        self.finders = [ToneFinder(0.005 * channel) for channel in range(first, end)]
        # A notch needs numbers, so a pose's rotation is summed about the body's axes.
        self.attitude, self.rotation, self.step = (0.0, 0.0, 0.0, 1.0), [0.0] * 3, [0.0] * 3
        self.last, self.waited = [0.0] * 4, 0.0  # The last quaternion as it came, and its age.

    def remove(self, numbers: Numbers, dt: float, is_start: bool) -> None:
        """Clean a reading in place."""
        for notch in self.notches:
            if is_start:
                notch.restart()
        for i in range(min(len(self.notches), 3)):
            notch = self.notches[i]
            numbers[i] = notch.clean(numbers[i], dt)
        if len(self.notches) > 3:
            self._steady_attitude(numbers, dt)

    def listen(self, axis: int, value: float, dt: float) -> None:
        finder = self.finders[axis]
        finder.take(value, dt)

    def _steady_attitude(self, numbers: Numbers, dt: float) -> None:
        """Measure each turn from the last clean attitude, whose axes do not shake."""
        step, norm = self.step, frames.quaternion_norm(numbers)
        attitude = numbers[3] / norm, numbers[4] / norm, numbers[5] / norm, numbers[6] / norm
        turned = rotations.product(rotations.inverse(self.attitude), attitude)
        step[0], step[1], step[2] = rotations.rotation_vector(turned)
        is_new = False
        for i in range(4):
            is_new, self.last[i] = is_new or numbers[3 + i] != self.last[i], numbers[3 + i]
        self.waited += dt
        if is_new:  # Rounding must not hide a repeat from screening.
            for i in range(3):
                notch = self.notches[3 + i]
                step[i] = notch.clean(self.rotation[i] + step[i], self.waited) - self.rotation[i]
                self.rotation[i] += step[i]
            turned = rotations.from_rotation_vector((step[0], step[1], step[2]))
            self.attitude, self.waited = rotations.product(self.attitude, turned), 0.0
        numbers[3], numbers[4], numbers[5], numbers[6] = self.attitude
