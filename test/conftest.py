import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def recordings():
    """The folder of public recordings that docs/recordings.md credits."""
    folder = os.environ.get("FTER_RECORDINGS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("FTER_RECORDINGS does not name the folder of public recordings")
    return Path(folder)


@pytest.fixture
def fter(capsys):
    """Run the command in this process, and return its status, stdout and stderr."""
    from fter_ros.cli.main import main

    def run(*argv):
        status = main([str(word) for word in argv])
        return status, *capsys.readouterr()

    return run
