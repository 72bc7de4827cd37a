import pytest

from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import Settings
from fter_ros.settings.parameter_file import format_parameters, read_settings

CLEAN = """\
# réglage
/**:
  ros__parameters:
    order: 3
    tau: 0.001
    fields: ["position[épaule]"]
"""
EXPECTED = Settings(order=3, tau=0.001, fields="position[épaule]")


@pytest.fixture
def load(tmp_path):
    def load(data):
        path = tmp_path / "params.yaml"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return Settings(**read_settings(path))

    return load


@pytest.mark.parametrize(
    "data",
    [
        CLEAN,
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be")),
        CLEAN.encode().replace("réglage".encode(), b"r\xe9glage"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(" ", "\xa0"),
        CLEAN.replace("0.001", "1e-3").replace("3\n    tau", "3.0\n    tau"),
        CLEAN.replace("/**", "/arm/fter") + "    use_sim_time: true\n",
        CLEAN.replace("/**", "fter") + "camera:\n  ros__parameters: {order: 7}\n",
        "order: 3\ntau: 0.001\nfields: position[épaule]\n",
        format_parameters(EXPECTED.as_parameters(), "two\nlines"),
    ],
    ids=lambda data: "",
)
def test_each_way_to_save_it_gives_the_same_settings(load, caplog, data):
    assert load(data) == EXPECTED
    assert not caplog.text


def test_a_legacy_encoding_is_reported_where_it_matters(load, caplog):
    assert load("# réglage\norder: 3\n".encode("cp1252")).order == 3
    assert not caplog.text
    assert load(CLEAN.encode("cp1252")) == EXPECTED
    assert "not in UTF-8" in caplog.text


def test_a_misspelt_name_gets_the_nearest(load, caplog):
    assert load(CLEAN + "    lipshitz: 5\n") == EXPECTED
    assert "did you mean 'lipschitz'" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no parameters"),
        (CLEAN.replace("    ", "\t"), "line 4.*spaces, not tabs"),
        (f"```yaml\n{CLEAN}```\n", "line 1.*remove the ``` lines"),
        (CLEAN + "    order: 2\n", "line 7: order is there twice"),
        (CLEAN.replace('"', ""), "line 6.*quote a path"),
        (CLEAN + "  wrap: 1\n", "wrap must be indented under"),
        (CLEAN.replace("0.001", "0,001"), "tau must be a finite number, not '0,001'"),
        (CLEAN + "    lipschitz: 1,5\n", "lipschitz: 1,5 .*decimal point"),
        (CLEAN.replace("ros__", "ros_"), "under 'ros__parameters:'"),
        ("a:\n  ros__parameters: {order: 1}\nb:\n  ros__parameters: {order: 2}\n", "/a and /b"),
    ],
)
def test_a_refusal_names_the_cause(load, text, message):
    with pytest.raises(FterError, match=message):
        load(text)
