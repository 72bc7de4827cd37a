"""`fter paper`: rerun the paper's scenarios, print its tables and draw its figures."""

import argparse
import logging
from pathlib import Path

import numpy as np

from fter_ros.analysis.figures import check_plot
from fter_ros.analysis.paper.methods import ORDER, SCORES, TABLE_1_DECIMALS
from fter_ros.analysis.paper.plots import plot_errors, plot_sweep
from fter_ros.analysis.paper.scenarios import WHOLE_SWEEP, Sweep, run_sweep, scenario_1, scenario_2
from fter_ros.analysis.paper.tables import SEEDS, Row, table_1, table_2
from fter_ros.cli.console import print_table, progress_bar
from fter_ros.core import checks
from fter_ros.core.errors import FterError
from fter_ros.core.estimator import COMPILED
from fter_ros.recordings.output import check_outputs

PERIODS_UNCOMPILED = 500
SCENARIO_1 = "Scenario I: t⁴ + sin t, no noise, τ = 0.1 s"
SCENARIO_2 = "Scenario II: sin 3t + cos 2t − sin t, noise of σ = 0.1, τ = 0.1 s"
SCENARIO_3 = "Scenario III: the same sines, noise of cos(10000 t + 0.7791) and σ = 0.5"
LEGEND = """\
Y_i is the largest error of the i-th derivative, and M_i its RMS error. Rows marked "in the paper"
are quoted, and the rest are computed. FTER-E "as printed" is fter_e, the paper's equations;
"as published" zeroes the block of B* in the rows of w and the columns of z. FTER-P is our own."""

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("fter_paper"),
        metavar="DIR",
        help="the folder for the plots (default: %(default)s)",
    )
    parser.add_argument(
        "--periods",
        metavar="N",
        help=f"how many values of tau, evenly spaced up to 1 s, Scenario III takes "
        f"(default: the paper's {WHOLE_SWEEP}, or {PERIODS_UNCOMPILED} uncompiled)",
    )


def run(args: argparse.Namespace) -> None:
    count = _period_count(args.periods)
    plots = _prepare_plots(args.out)

    print(LEGEND)
    _print_rows(f"Table 1. {SCENARIO_1}", table_1(), TABLE_1_DECIMALS)
    plot_errors(scenario_1(), SCENARIO_1, plots[0])

    _print_rows(f"Table 2. {SCENARIO_2}; medians of {SEEDS} seeds", table_2(), 3)
    plot_errors(scenario_2(seed=0), SCENARIO_2, plots[1])

    with progress_bar("Scenario III") as progress:
        sweep = run_sweep(count, progress)
    _print_sweep(sweep)
    plot_sweep(sweep, SCENARIO_3, plots[2])
    print("\nPlots:", ", ".join(map(str, plots)))


def _period_count(asked: str | None) -> int:
    if asked is not None:
        return checks.whole("--periods", asked, 2, WHOLE_SWEEP)
    if COMPILED:
        return WHOLE_SWEEP
    log.warning(
        f"uncompiled, Scenario III is thinned to {PERIODS_UNCOMPILED} values of tau: "
        f"pass --periods {WHOLE_SWEEP} and wait some minutes to have them all"
    )
    return PERIODS_UNCOMPILED


def _prepare_plots(folder: Path) -> list[Path]:
    plots = [folder / f"scenario_{number}.png" for number in (1, 2, 3)]
    check_plot(plots[0])
    if folder.exists() and not folder.is_dir():
        raise FterError(f"--out must be a folder, but {folder} is a file")
    folder.mkdir(parents=True, exist_ok=True)
    check_outputs([*plots], [])
    return plots


def _print_rows(title: str, rows: list[Row], decimals: int) -> None:
    print(f"\n{title}\n")
    cells = [[row.name, *(f"{score:.{decimals}f}" for score in row.scores)] for row in rows]
    print_table(["", *SCORES], cells)
    print()
    for row in rows:
        if row.remark:
            print(f"{row.name}: {row.remark}.")


def _print_sweep(sweep: Sweep) -> None:
    taus = sweep.taus
    print(f"\n{SCENARIO_3}; {len(taus)} values of τ from {taus[0]:g} s to {taus[-1]:g} s\n")
    shown = np.unique([np.abs(taus - tau).argmin() for tau in (1e-3, 1e-2, 0.1, 1.0)])
    cells = [
        [f"{taus[index]:.3g}", name, *(f"{score:.3f}" for score in largest[index])]
        for index in shown
        for name, largest in sweep.largest.items()
    ]
    print_table(["τ (s)", "", *SCORES[: ORDER + 1]], cells, align="<<")
    print("\nThe share of the values of τ at which each method has, or shares, the least error\n")
    shares = [[name, *(f"{share:.1%}" for share in wins)] for name, wins in sweep.wins().items()]
    print_table(["", *SCORES[: ORDER + 1]], shares)
