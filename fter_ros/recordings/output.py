"""Output that appears whole or not at all, and never in place of an input."""

import mimetypes
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fter_ros.core.errors import FterError
from fter_ros.recordings.bag.files import whole_recording

_TEXT = (None, "text/plain", "text/csv", "text/tab-separated-values")
# Formats that Python's own table of types lacks, in all versions or in some.
_OTHER_FORMATS = re.compile(
    r"\.(db3?|sqlite3?|bag|ulg|zstd?|lz4|7z|rar|xls[xmb]|od[st]|docx|pptx|parquet|feather|arrow"
    r"|np[yz]|mat|pkl|pickle|h5|hdf5?|ya?ml|toml|jsonl|md|webp|avif|heic|pgf|mkv|pcd|ply)"
)


def check_table_name(path: Path) -> None:
    """Refuse a name under which a CSV would only mislead."""
    suffix = path.suffix.lower()
    kind, packing = mimetypes.MimeTypes().guess_type("name" + suffix, strict=False)
    if kind not in _TEXT or packing or _OTHER_FORMATS.fullmatch(suffix):
        hint = f", and use --plot {path} for a picture" * (suffix in (".png", ".svg", ".pdf"))
        raise FterError(f"cannot write {suffix} files: end the name in .csv or .mcap{hint}")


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
