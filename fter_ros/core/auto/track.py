"""What `auto` knows of one channel, apart from its members."""

import dataclasses

import numpy as np


@dataclasses.dataclass(slots=True)
class Track:
    value: float = 0.0  # The last sample,
    dt: float = 0.0  # and the step to it. The members count time in that step.
    age: float = 0.0  # Steps since the start.
    span: float = 0.0  # Seconds since the start.
    steps: float = 0.0  # Steps since the first start.
    period: float = 0.0
    unit: float = 0.0  # The usual prediction error. The members count values in it.
    lessons: float = 0.0  # How many errors `unit` was learnt from.
    is_lesson: float = 0.0  # Whether the last one will be among them.


TRACK = np.dtype([(field.name, float) for field in dataclasses.fields(Track)], align=True)
