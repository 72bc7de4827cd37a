"""Output that appears whole or not at all, and never in place of an input."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fter_ros.core.errors import FterError
from fter_ros.recordings.bag.files import whole_recording


def check_outputs(outputs: list[Path | None], inputs: list[Path | None]) -> None:
    """Refuse, before any work is done, outputs that cannot or must not be written."""
    paths = [path for path in outputs if path is not None]
    if len({path.resolve() for path in paths}) < len(paths):
        raise FterError("two outputs have the same name")
    sources = [whole_recording(path) for path in inputs if path and path.exists()]
    for path in paths:
        folder = path.resolve().parent
        for source in sources:
            if (path.exists() and path.samefile(source)) or source.resolve() in (
                path.resolve().parents
            ):
                raise FterError(f"{path} would overwrite the input {source}: choose another name")
        if path.is_dir():
            raise FterError(f"cannot write {path}: it is a folder")
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise FterError(f"cannot write {path}: {folder} is not a folder that can be written")


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path, in a folder of its own, that replaces `path` when the block ends."""
    if path.exists() and not path.is_file():  # A device or a pipe, which must not be replaced.
        yield path
        return
    target = path.resolve()
    with tempfile.TemporaryDirectory(prefix=".fter-", dir=target.parent) as folder:
        scratch = Path(folder, path.name)
        yield scratch
        scratch.replace(target)
