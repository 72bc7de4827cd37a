"""How long work reports its progress, without knowing who is watching."""

from collections.abc import Callable

Progress = Callable[[float], None]  # Called with the fraction done, from 0 to 1.


def unwatched(fraction: float) -> None:
    """The default, for work that nobody watches."""
