"""Settings that were given, but that the estimator in force does not read."""

from collections.abc import Container

from fter_ros.settings.declarations import Settings


def unused_settings(settings: Settings, given: Container[str]) -> list[str]:
    """Return a warning for each. One at its default gets none, since a dump holds them all."""
    names, cure = ["bandwidth"], "auto"
    if settings.discretization == "auto":
        names, cure = ["lipschitz", "filter_order", "gains"], "fter_p"
    defaults = Settings()
    return [
        f"{name} has no effect under {settings.discretization}: it needs discretization {cure}"
        for name in names
        if name in given and getattr(settings, name) != getattr(defaults, name)
    ]
