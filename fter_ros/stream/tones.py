"""One source's tones: those of `notch` are taken out, and any that remain are looked for."""

from fter_ros.core import maths, rotations
from fter_ros.core.notch import Notch
from fter_ros.core.tone import ToneFinder
from fter_ros.stream import frames
from fter_ros.stream.frames import Numbers


class Tones:
    def __init__(self, frequencies: tuple[float, ...], wrap: float, first: int, end: int) -> None:
        self.frequencies, self.wrap = frequencies, wrap
        self.notches = [Notch(frequencies, wrap) for _ in range(first, end) if frequencies]
        self.finders = [ToneFinder(0.005 * channel) for channel in range(first, end)]
        # A notch needs numbers, so a pose's rotation is summed about the body's axes.
        self.attitude, self.rotation, self.step = (0.0, 0.0, 0.0, 1.0), [0.0] * 3, [0.0] * 3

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
        norm, step = frames.quaternion_norm(numbers), self.step
        attitude = numbers[3] / norm, numbers[4] / norm, numbers[5] / norm, numbers[6] / norm
        turned = rotations.product(rotations.inverse(self.attitude), attitude)
        step[0], step[1], step[2] = rotations.rotation_vector(turned)
        self.attitude = attitude
        for i in range(3):
            if maths.fabs(step[i]) > 1e-14:  # Rounding must not hide a repeat.
                self.rotation[i] += step[i]
            notch = self.notches[3 + i]
            step[i] = notch.clean(self.rotation[i], dt) - self.rotation[i]
        back = rotations.from_rotation_vector((step[0], step[1], step[2]))
        numbers[3], numbers[4], numbers[5], numbers[6] = rotations.product(attitude, back)
