import logging
import os
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import is_hypothesis_test, settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


def pytest_configure(config):
    """`colcon test` starts in the source, which would hide the compiled package it installed."""
    if config.getoption("junitprefix") == "fter_ros":
        sys.path[:] = [folder for folder in sys.path if folder != str(config.rootpath)]
        os.chdir(Path(__file__).parent)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Let `-k property_test` choose them, also when hypothesis's own plugin is not loaded."""
    for item in items:
        if is_hypothesis_test(item.function):
            item.extra_keyword_matches.add("property_test")


@pytest.fixture(scope="session", autouse=True)
def propagating_loggers():
    """Once ROS's `launch` is imported, every new logger keeps its records to itself."""
    logging.setLoggerClass(logging.Logger)
    for name in list(logging.root.manager.loggerDict):
        if name.startswith("fter_ros"):
            logging.getLogger(name).propagate = True


@pytest.fixture(scope="session")
def recordings():
    """The folder of public recordings that benchmarks/README.md credits."""
    folder = os.environ.get("FTER_RECORDINGS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("FTER_RECORDINGS does not name the folder of public recordings")
    return Path(folder)


@pytest.fixture
def write_log(tmp_path):
    """Save the named columns as log.csv in the test's folder, and return its path."""

    def write(**columns):
        path, rows = tmp_path / "log.csv", np.column_stack(list(columns.values()))
        np.savetxt(path, rows, delimiter=",", header=",".join(columns), comments="")
        return path

    return write


@pytest.fixture
def fter(capsys):
    """Run the command in this process, and return its status, stdout and stderr."""
    from fter_ros.cli.main import main

    def run(*argv):
        status = main([str(word) for word in argv])
        return status, *capsys.readouterr()

    return run
