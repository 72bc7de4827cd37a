"""Settings that were given, but that the estimator in force does not read."""

from collections.abc import Container

from fter_ros.settings.declarations import AUTO_SETTINGS, SCHEME_SETTINGS, Settings


def unused_settings(settings: Settings, given: Container[str]) -> list[str]:
    names, cure = (SCHEME_SETTINGS, "fter_p") if settings.is_auto else (AUTO_SETTINGS, "auto")
    # A dump holds every setting, and the default file a bandwidth of 0.
    may_be_listed = "discretization" in given or not settings.is_auto
    return [
        f"{name} has no effect under {settings.discretization}: it needs discretization {cure}"
        for name in names
        if name in given
        and not (may_be_listed and getattr(settings, name) == getattr(Settings(), name))
    ]
