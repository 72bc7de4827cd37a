import pytest

from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import Settings


@pytest.mark.parametrize(
    ("given", "chosen"),
    [
        ({}, "auto"),
        ({"order": 3, "tau": 0.1, "bandwidth": 2}, "auto"),
        ({"lipschitz": 100.0}, "fter_p"),
        ({"filter_order": 1}, "fter_p"),
        ({"gains": "levant"}, "fter_p"),
        ({"order": 4}, "fter_p"),
        ({"discretization": "AUTO", "lipschitz": 5}, "auto"),
        ({"discretization": "fter_d"}, "fter_d"),
    ],
    ids=str,
)
def test_what_is_given_chooses_the_estimator(given, chosen):
    settings = Settings(**given)
    assert settings.discretization == chosen
    assert Settings(**settings.as_parameters()) == settings


@pytest.mark.parametrize(
    ("change", "chosen"),
    [
        ({"lipschitz": 100}, "auto"),
        ({"order": 3}, "auto"),
        ({"gains": "levant"}, "auto"),
        ({"lipschitz": 7}, "fter_p"),
        ({"filter_order": 2}, "fter_p"),
        ({"order": 5}, "fter_p"),
        ({"gains": [1, 2, 3, 4]}, "fter_p"),
        ({"lipschitz": 7, "discretization": "auto"}, "auto"),
    ],
    ids=str,
)
def test_a_new_value_for_a_schemes_setting_leaves_auto(change, chosen):
    assert Settings().updated(change).discretization == chosen


@pytest.mark.parametrize(
    "given",
    [{"discretization": "auto", "order": 4}, {"valid_range": [2, 1]}, {"screening": "maybe"}],
    ids=str,
)
def test_a_bad_value_is_named(given):
    with pytest.raises(FterError, match=[*given][-1]):
        Settings(**given)
