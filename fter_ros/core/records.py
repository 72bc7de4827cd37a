"""A kernel's state is a dataclass in plain Python, and a numpy record under numba."""

import dataclasses
import functools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray


def as_records(states: Sequence[Any]) -> NDArray[Any]:
    kind: type = type(states[0])
    return np.array([_as_tuple(state) for state in states], _record_type(kind))


def from_record(kind: Any, record: Any) -> Any:
    return _from_tuple(kind(), record.tolist())


@functools.cache
def _record_type(kind: type) -> "np.dtype[Any]":
    def member(example: Any) -> "np.dtype[Any]":
        if isinstance(example, list):
            return np.dtype((type(example[0]), len(example)))
        own: type = type(example)
        return _record_type(own) if dataclasses.is_dataclass(own) else np.dtype(own)

    return np.dtype([(name, member(v)) for name, v in vars(kind()).items()], align=True)


def _as_tuple(state: Any) -> Any:
    """Do what `dataclasses.astuple` does, at a cost that a search can afford."""
    return tuple(_as_tuple(v) if hasattr(v, "__dict__") else v for v in vars(state).values())


def _from_tuple(example: Any, values: Any) -> Any:
    if not hasattr(example, "__dict__"):
        return values.tolist() if isinstance(example, list) else values
    return type(example)(*map(_from_tuple, vars(example).values(), values))
