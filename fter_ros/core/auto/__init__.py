"""The differentiator that tunes itself. docs/auto.md has its mathematics."""

from fter_ros.core.auto.estimator import Auto

__all__ = ["Auto"]
