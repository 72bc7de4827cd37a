"""Compile the kernels with numba where it is installed. Importing this does not import numba."""

import functools
import hashlib
import inspect
import logging
import types
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

_kernels: dict[Callable[..., Any], bool] = {}  # Whether numba has been told of each.


def kernel(function: Function) -> Function:
    """Mark a function that compiled code may call. It stays a plain Python function.

    A kernel allocates nothing, and uses only numbers, indexing and attributes. It may be a method
    of a NamedTuple, so that compiled code can call one of several classes through one interface.
    """
    _kernels[function] = False
    return function


@functools.cache
def has_numba() -> bool:
    try:
        import numba  # noqa: F401
    except ImportError:
        return False
    return True


@functools.cache
def compiled(function: Function) -> Function:
    """Return a kernel as machine code, cached on disk where a folder can be written."""
    import numba
    from numba.extending import overload_method, register_jitable

    # Kernels allocate nothing, so reference counting would only cost time.
    options: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    for callee, known in _kernels.items():
        if known:
            continue
        _kernels[callee] = True
        if "." in callee.__qualname__:
            how: dict[str, Any] = {
                "jit_options": {"forceinline": True, "no_cpython_wrapper": True, **options},
                "strict": False,
            }
            register = overload_method(numba.types.BaseNamedTuple, callee.__name__, **how)
            register(_method_chooser(callee))
        else:
            register_jitable(forceinline=True, **options)(callee)

    _announce_compiling()
    # numba checks only the caller's file for changes. The name makes it notice the callees' too.
    renamed = types.FunctionType(function.__code__, function.__globals__, function.__name__)
    renamed.__qualname__ = f"{function.__name__}_{_fingerprint(function)[:12]}"
    result: Any
    try:
        result = numba.njit(renamed, cache=True, nogil=True, **options)
    except RuntimeError:  # Neither the package's folder nor the user's cache is writable.
        result = numba.njit(renamed, nogil=True, **options)
    return result  # type: ignore[no-any-return]


@functools.cache
def _announce_compiling() -> None:
    """Say why nothing happens for a while, when the cache on disk does not have the code."""
    from numba.core import event

    class Announcer(event.Listener):
        def on_start(self, started: Any) -> None:
            _say_once("compiling for this computer, once; it can take half a minute")

        def on_end(self, ended: Any) -> None:
            pass

    event.register("numba:compile", Announcer())


_say_once = functools.cache(logging.getLogger(__name__).info)


def _method_chooser(method: Callable[..., Any]) -> Callable[..., Any]:
    def choose(instance: Any, *arguments: Any) -> Any:
        return getattr(instance.instance_class, method.__name__, None)

    choose.__signature__ = inspect.signature(method)  # type: ignore[attr-defined]
    return choose


def _fingerprint(function: Callable[..., Any]) -> str:
    """Hash the source files of a kernel and of the kernels that it may reach, found by name."""
    reached = [function]
    for caller in reached:
        names = caller.__code__.co_names
        reached += [k for k in _kernels if k.__name__ in names and k not in reached]
    files = sorted({callee.__code__.co_filename for callee in reached})
    return hashlib.sha256(b"".join(Path(file).read_bytes() for file in files)).hexdigest()
