"""Real-time derivatives of a noisy signal, with Levant's robust exact filtering differentiator.

`Differentiator` and `differentiate` are the public Python interface. The subpackages are internal.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fter_ros.differentiator import Differentiator, differentiate

__all__ = ["Differentiator", "differentiate"]
__version__ = "0.3.0"


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `fter --help` does not wait for numpy.
    if name in __all__:
        from fter_ros import differentiator

        return getattr(differentiator, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
