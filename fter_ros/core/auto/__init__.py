"""The differentiator that tunes itself. docs/auto.md has its mathematics."""

from fter_ros.core.auto.estimator import build_auto

__all__ = ["build_auto"]
