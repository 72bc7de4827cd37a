"""Temporary copies of a bag's files."""

import shutil
import tempfile
import weakref
from pathlib import Path


def scratch_file(owner: object) -> Path:
    """Return a path that is removed along with its owner, or when Python exits."""
    folder = tempfile.mkdtemp(prefix="fter-")
    weakref.finalize(owner, shutil.rmtree, folder, ignore_errors=True)
    return Path(folder, "copy")
