import pytest
from stream_driver import Driver, sensor

from fter_ros.core.errors import FterError


def change(driver, **changes):
    driver.stream.reconfigure(driver.stream.settings.updated(changes), driver.stream.phase)


@pytest.mark.parametrize("sampling", ["interpolate", "hold", "on_message"])
@pytest.mark.parametrize(
    "changes",
    [
        {"discretization": "fter_i"},
        {"discretization": "fter_d"},
        {"order": 1},
        {"order": 3},
        {"filter_order": 0},
        {"filter_order": 3},
        {"lipschitz": 200},
        {"tau": 0.02},
        {"tau": 0.004},
        {"gains": [1.1, 4, 5, 4]},
        {"sampling": "interpolate"},
        {"sampling": "hold"},
        {"sampling": "on_message"},
        {"timeout": 3},
        {"wrap": 100},
    ],
    ids=str,
)
def test_a_change_leaves_no_jump(sampling, changes):
    driver = Driver(sampling=sampling).play(sensor(0, 3.1))  # The velocity is near 2 here.
    change(driver, **changes)
    driver.play(sensor(3.1, 5))
    assert driver.velocity_error(3.1) < 0.2
    assert len(driver.rows[-1][1]) == changes.get("order", 2) + 1
    assert driver.health.figures()["restarts"] == "0"


def test_a_refused_change_changes_nothing():
    driver, untouched = (Driver().play(sensor(0, 1)) for _ in range(2))
    with pytest.raises(FterError, match="lipschitz"):
        change(driver, order=3, lipschitz=[1, 2])
    assert driver.play(sensor(1, 2)).rows == untouched.play(sensor(1, 2)).rows


def test_a_reset_starts_from_the_next_sample():
    driver = Driver().play(sensor(0, 1))
    driver.stream.reset()
    driver.play(sensor(1.1, 1.2, signal=lambda time: 7.0))
    assert driver.between(1)[1].tolist() == [[7, 0, 0]] * 9


@pytest.mark.parametrize("sampling", ["interpolate", "hold", "on_message"])
@pytest.mark.parametrize(
    "changes",
    [{"lipschitz": 30}, {"order": 3}, {"bandwidth": 9}, {"screening": False}, {"tau": 0.02}],
    ids=str,
)
def test_a_change_under_auto_leaves_no_jump_and_no_pause(sampling, changes):
    driver = Driver(sampling=sampling, discretization="auto").play(sensor(0, 3.1))
    change(driver, **changes)
    assert driver.play(sensor(3.1, 4)).velocity_error(3.1) < 0.2
    assert len(driver.between(3.1, 3.2)[0]) >= 4


@pytest.mark.parametrize("changes", [{"discretization": "auto"}, {"screening": True}], ids=str)
def test_a_change_to_auto_or_to_screening_publishes_nothing_wrong(changes):
    driver = Driver(screening=False).play(sensor(0, 3.1))
    change(driver, **changes)
    assert driver.play(sensor(3.1, 4)).velocity_error(3.1) < 0.05
    assert len(driver.between(3.25, 3.95)[0]) == 70
