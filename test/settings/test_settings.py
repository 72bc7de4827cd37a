import pytest
from hypothesis import given
from hypothesis import strategies as st

from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import MAX_CHANNELS, Settings


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("discretization", "euler"),
        ("order", 0),
        ("order", 1.5),
        ("order", 12),
        ("filter_order", -1),
        ("lipschitz", 0),
        ("lipschitz", True),
        ("lipschitz", "nan"),
        ("lipschitz", []),
        ("tau", 1e-10),
        ("gains", [1, 2]),
        ("sampling", "fast"),
        ("timeout", -1),
        ("wrap", -1),
        ("notch", -50),
        ("notch", "50 Hz"),
        ("notch", range(1, 10)),
        ("min_bandwidth", -1),
        ("time_source", "gps"),
        ("fields", "pose..x"),
        ("fields", ["data"] * (MAX_CHANNELS + 1)),
        ("input_type", "Float64"),
    ],
)
def test_a_bad_value_is_refused_by_name(name, value):
    with pytest.raises(FterError, match=name):
        Settings(**{name: value})


def test_numbers_and_names_may_be_spelt_in_any_usual_way():
    spelt = Settings(discretization="FTER-I", order="3", lipschitz=10, tau="1e-3", wrap="10")
    assert spelt == Settings("fter_i", order=3, lipschitz=(10.0,), tau=0.001, wrap=10.0)


def test_gains_last_until_an_order_changes():
    tuned = Settings(gains=[1, 2, 3, 4])
    assert tuned.updated({"lipschitz": 5, "order": 2}).gains == (1, 2, 3, 4)
    assert tuned.updated({"order": 1, "filter_order": 2}).gains is None


@given(st.integers(1, 6), st.integers(0, 6), st.lists(st.floats(1e-9, 1e9), min_size=1, max_size=3))
def test_settings_survive_the_form_that_ros_holds(order, filter_order, lipschitz):
    settings = Settings(order=order, filter_order=filter_order, lipschitz=lipschitz)
    assert Settings(**settings.as_parameters()) == settings


@pytest.mark.parametrize(
    ("given", "tones"),
    [(50, (50,)), ("50, 100", (50, 100)), ([60, 50, 60], (60, 50)), ("", ()), (0, ())],
)
def test_a_notch_is_one_frequency_or_several_or_none(given, tones):
    settings = Settings(notch=given)
    assert settings.notch == tones
    assert settings.is_auto
    assert Settings(**settings.as_parameters()) == settings


def test_min_bandwidth_is_at_most_a_bandwidth_that_is_set():
    assert "min_bandwidth 5 Hz" in Settings(min_bandwidth=5).summary()
    with pytest.raises(FterError, match="min_bandwidth must not exceed bandwidth"):
        Settings(min_bandwidth=5, bandwidth=5).updated({"bandwidth": 4})


def test_the_released_settings_keep_their_positions():
    released = ["auto", 2, 1, 100, 0.01, 3, None, "hold", 0, 0, True, (), "auto", "", "s", (), ""]
    assert Settings(*released, "map", "body") == Settings(
        bandwidth=3, sampling="hold", parent_frame="map", child_frame="body"
    )
