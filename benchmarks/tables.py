"""Time and memory of reading a table, at the usual size and at ten times that.

Each reading runs in a process of its own. The peer is numpy.loadtxt on the same numbers as CSV.
"""

import gzip
import multiprocessing
import resource
import tempfile
import time
from pathlib import Path

import numpy as np

from fter_ros.cli.console import print_table
from fter_ros.recordings import open_recording

CASES = [  # The form, its rows and its columns.
    ("csv", 100_000, 4),
    ("csv", 1_000_000, 4),
    ("gz", 100_000, 4),
    ("gz", 1_000_000, 4),
    ("xlsx", 5_000, 4),
    ("xlsx", 50_000, 4),
    ("csv", 2_000, 100),
    ("csv", 2_000, 1_000),
]


def save(folder, form, rows, columns):
    names = ["time", *(f"x{i}" for i in range(1, columns))]
    numbers = np.random.default_rng(0).normal(size=(rows, columns)).round(6)
    numbers[:, 0] = np.arange(rows) / 1000
    plain, path = folder / "log.csv", folder / f"log.{form}"
    np.savetxt(plain, numbers, "%.6f", ",", header=",".join(names), comments="")
    if form == "gz":
        path.write_bytes(gzip.compress(plain.read_bytes(), 1))
    elif form == "xlsx":
        import openpyxl

        book = openpyxl.Workbook()
        for row in [names, *numbers.tolist()]:
            book.active.append(row)
        book.save(path)
    return path, plain


def measure(path, plain):
    """Return our CPU seconds, the peer's, and how far the peak memory rose in MB."""
    before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    open_recording(path).read(["x1"])
    peak, middle = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    np.loadtxt(plain, delimiter=",", skiprows=1)
    return middle - start, time.process_time() - middle, (peak - before) / 1024


def main():
    table = []
    with tempfile.TemporaryDirectory() as folder:
        for case in CASES:
            with multiprocessing.Pool(1, maxtasksperchild=1) as pool:
                paths = pool.apply(save, (Path(folder), *case))
                ours, peer, memory = pool.apply(measure, paths)
            figures = [f"{ours:.2f}", f"{peer:.2f}", f"{memory:.0f}"]
            table.append([case[0], f"{case[1]:,}", f"{case[2]:,}", *figures])
    print_table(("form", "rows", "columns", "CPU s", "loadtxt s", "added MB"), table)


if __name__ == "__main__":
    main()
