"""How the accuracy benchmark prints: as the tables of README.md."""

from statistics import geometric_mean

from fter_ros.analysis.evaluation.baselines import BASELINES

RATIOS = ["auto / difference", "auto / low-pass", "auto / Kalman", "auto / best filter"]
RATIOS += ["tuned / best filter"]


def figures(errors):
    return [f"{error:#.3g}".rstrip(".") for error in errors]


def ratios(errors):
    """The columns of RATIOS, from each method's error."""
    best = min(errors[method] for method in BASELINES)
    rivals = errors["difference"], errors["butterworth"], errors["kalman"], best
    return [*(errors["auto"] / rival for rival in rivals), errors["tuned"] / best]


def ratio_rows(by_name):
    """Return a row for each name, and one of their geometric means."""
    means = [geometric_mean(column) for column in zip(*by_name.values(), strict=True)]
    rows = {**by_name, "**Geometric mean**": means}
    return [[name, *(f"{r:.2f}" if r >= 0.1 else f"{r:.2g}" for r in rows[name])] for name in rows]


def show(title, header, rows):
    print(f"\n{title}\n")
    for row in (header, ["---"] + ["---:"] * (len(header) - 1), *rows):
        print("|", " | ".join(row), "|", flush=True)
