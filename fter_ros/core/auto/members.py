"""What the estimator knows of its members, which exist in two forms: `looped` and `batched`.

Members count time in the last step, and values in the usual prediction error, from the last sample.
"""

from collections.abc import Sequence
from typing import Protocol

# What the members are told of a sample:
#   stretch  this step over the last one
#   rescale  the last unit of value over this one
#   periods  this step over the period
#   limit    the highest bandwidth allowed, in radians a period
#   change   the sample minus the last one
#   dead     the error that costs no weight
#   live     1 once errors can be judged, and until then 0
Sample = tuple[float, float, float, float, float, float, float]

MISS = 4  # In a report, after z_0 … z_3.


class Members(Protocol):
    def forget(self, channel: int) -> None:
        """Begin at a sample, with the motion unknown. Which members did well is kept."""

    def take(self, channel: int, sample: Sample) -> None:
        """Advance, correct, weigh and mix."""

    def report_of(self, channel: int) -> Sequence[float]:
        """Return the means of z_0 … z_3 and of the error's size, or its least if not live."""

    def deviations_of(self, channel: int) -> Sequence[float]:
        """Return the standard deviations of z_0 … z_3."""

    def findings_of(self, channel: int) -> tuple[float, float]:
        """Return the noise's standard deviation, and the bandwidth in radians a period."""
