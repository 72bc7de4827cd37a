"""The results as JSON. docs/tuning.md describes the format."""

import dataclasses
import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fter_ros.analysis.evaluation.comparison import Result
from fter_ros.analysis.evaluation.task import Task
from fter_ros.recordings.output import whole_file

FORMAT_VERSION = 1


def write_json(path: Path, task: Task, results: Sequence[Result]) -> None:
    trial = task.trial
    reference: dict[str, Any] = {"kind": "smoother", "bandwidth": task.bandwidth}
    if task.reference:
        reference = {"kind": "signal", **dataclasses.asdict(task.reference)}
    report = {
        "format_version": FORMAT_VERSION,
        "signal": trial.rows.signal.name,
        "derivative": trial.derivative,
        "tau": trial.rows.settings.tau,
        "sampling": trial.rows.settings.sampling,
        "window": {"start": trial.times.min(), "end": trial.times.max(), "rows": len(trial.times)},
        "reference": reference,
        "methods": {
            result.method: {
                "max_error": _number(result.max_error),
                "rms_error": _number(result.rms_error),
                "lag": _number(result.lag),
                "searched": result.searched,
                "settings": result.settings,
                **({} if result.coverage is None else {"coverage": result.coverage}),
            }
            for result in results
        },
    }
    with whole_file(path) as scratch:
        scratch.write_text(json.dumps(report, indent=2, allow_nan=False) + "\n", "utf-8")


def _number(value: float) -> float | None:
    return value if math.isfinite(value) else None
