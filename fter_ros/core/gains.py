"""Levant's gains."""

_RECURSIVE = (1.1, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0, 12.0, 14.0, 17.0, 20.0, 26.0, 32.0)
MAX_TOTAL_ORDER = len(_RECURSIVE) - 1


def levant_gains(total_order: int) -> tuple[float, ...]:
    """Return λ_0 … λ_m for m = order + filter_order, from the gains of the recursive form."""
    gains = list(_RECURSIVE[: total_order + 1])
    for i in reversed(range(total_order)):
        gains[i] *= gains[i + 1] ** (i / (i + 1))
    return tuple(gains)
