"""How the accuracy benchmark prints."""

from fter_ros.cli.console import print_table


def figures(errors):
    return [f"{error:#.3g}" for error in errors]


def spread(ratios):
    return f"{ratios.mean():.2f} ({ratios.min():.2f}-{ratios.max():.2f})"


def show(title, header, rows):
    print(f"\n{title}\n")
    print_table(header, rows)
