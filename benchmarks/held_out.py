"""Score `auto`, with no setting, on real recordings to which it was not fitted.

The rivals are tuned on each recording's truth. All are scored at each tick of the node's timer, and
where `auto` publishes nothing, its last estimate counts. Tune nothing by these figures: they would
no longer be held out. `--sources` lists the files, which belong in FOLDER/OWNER/REPOSITORY/PATH.
"""

import argparse
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np
from accuracy_tables import show
from held_out_recordings import RECORDINGS
from held_out_rivals import kalman_error, low_pass_error
from scipy.ndimage import gaussian_filter1d

from fter_ros.analysis.replay import replay
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

SUMMARIES = {"Median": np.median, "Geometric mean": geometric_mean, "Worst": max}


class Reference(NamedTuple):
    times: np.ndarray
    values: np.ndarray
    delay: float  # s. It was moved so much later.
    scale: float
    correlation: float  # With the signal's difference, when both are blurred.


def load(recording, files):
    """Return the samples' times in ns from the first, their values, and the aligned reference."""
    times, values, other_times, other = recording.read(*files)
    begin, end = times[0] + np.array(recording.span)
    kept = _advancing(times) & (times >= begin) & (times <= end)
    start, own = times[kept][0], _advancing(other_times)
    times, values = times[kept] - start, values[kept]
    reference = aligned(times, values, other_times[own] - start, other[own], recording)
    return np.round(times * 1e9).astype(np.int64), values, reference


def _advancing(times):
    return np.diff(np.maximum.accumulate(times), prepend=-np.inf) > 0


def aligned(times, values, other_times, other, recording):
    """Fit the reference's delay, scale and offset to a difference of the signal that has no lag."""
    step = min(np.mean(np.diff(times)), np.mean(np.diff(other_times)), recording.blur / 10)
    grid, width = np.arange(times[0], times[-1], step), recording.blur / step
    inner = slice(round(4 * width), -round(4 * width))
    difference = gaussian_filter1d(np.gradient(np.interp(grid, times, values), step), width)[inner]
    blurred = gaussian_filter1d(np.interp(grid, other_times, other), width)

    def delayed(delay):
        return np.interp(grid[inner] - delay, grid, blurred)

    delays = np.linspace(-1, 1, 401) * recording.longest_delay
    correlation, delay = max((np.corrcoef(delayed(d), difference)[0, 1], d) for d in delays)
    scale, offset = np.polyfit(delayed(delay), difference, 1)
    return Reference(other_times + delay, scale * other + offset, delay, scale, correlation)


def published(times, values, settings):
    """Return the instants in ns at which a velocity is due, and the newest one at each."""
    result = replay([Signal.from_times("signal", times, values)], settings)
    instants = times
    if settings.sampling != "on_message":
        tau = round(settings.tau * 1e9)
        instants = np.arange(0, times[-1] + tau, tau)
        # A replay lets a tick wait for a sample that is nearly due. So the rivals get it too.
        instants[np.rint(result.times / tau).astype(int)] = result.times
    velocities = result.estimates[:, 0, 1]
    is_given = np.isfinite(velocities)
    newest = np.searchsorted(result.times[is_given], instants, side="right")
    return instants, np.append(0.0, velocities[is_given])[newest]


def errors(times, values, reference, settings):
    """Return the RMS errors of `auto`, the Kalman filter and the low-pass, after the start."""
    instants, velocities = published(times, values, settings)
    times, instants = times / 1e9, instants / 1e9
    truth = np.interp(instants, reference.times, reference.values, left=np.nan, right=np.nan)
    scored = np.isfinite(truth) & (instants >= times[max(50, len(times) // 20)])
    task = times, values, instants[scored], truth[scored]
    own = np.sqrt(np.mean((velocities - truth)[scored] ** 2))
    return own, kalman_error(*task), low_pass_error(*task)


def score(folder, settings):
    alignments, rows, ratios = [], [], []
    for recording in RECORDINGS:
        files = [folder / recording.repository / path for path in recording.paths]
        if absent := [file for file in files if not file.is_file()]:
            print(f"The {recording.name} is skipped: there is no {absent[0]}")
            continue
        times, values, reference = load(recording, files)
        rate = 1e9 / np.mean(np.diff(times))
        fit = f"{1e3 * reference.delay:.0f}", *(f"{x:.3f}" for x in reference[3:])
        alignments.append([recording.name, str(len(times)), f"{rate:.0f}", *fit])
        own, *rivals = errors(times, values, reference, settings)
        ratios.append(own / np.array(rivals))
        rows.append([recording.name, f"{own:.3g}", *(f"{x:.2f}" for x in ratios[-1])])
    if not rows:
        return
    header = ["Signal", "Samples", "Hz", "Delay, ms", "Scale", "Correlation"]
    show("How the references were aligned", header, alignments)
    for name, summary in SUMMARIES.items():
        rows.append([name, "", *(f"{summary(column):.2f}" for column in np.transpose(ratios))])
    header = ["Signal", "RMS error", "Over the tuned Kalman's", "Over the tuned low-pass's"]
    show(f"The error of `auto` with `sampling: {settings.sampling}`", header, rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    task = parser.add_mutually_exclusive_group(required=True)
    task.add_argument("folder", nargs="?", type=Path, metavar="FOLDER", help="holds the files")
    task.add_argument("--sources", action="store_true", help="list the files and their authors")
    parser.add_argument("--on-message", action="store_true", help="score at the samples instead")
    args = parser.parse_args()
    if args.sources:
        rows = [
            [r.name, r.repository, r.commit, ", ".join(r.paths), r.licence, r.credit]
            for r in RECORDINGS
        ]
        show("Sources", ["Signal", "On GitHub", "Commit", "Files", "Licence", "Credit"], rows)
    else:
        score(args.folder, Settings(sampling="on_message") if args.on_message else Settings())


if __name__ == "__main__":
    main()
