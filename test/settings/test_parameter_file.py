import random
import subprocess
import sys
from pathlib import Path

import pytest

from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import Settings
from fter_ros.settings.parameter_file import format_parameters, read_settings

RELEASED = Path(__file__).parents[1] / "fixtures" / "v1"
HEAD = "/**:\n  ros__parameters:\n"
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
    def load(data, node=None):
        path = tmp_path / "params.yaml"
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return Settings(**read_settings(path, node))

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
        CLEAN.replace("/**", "/**/fter") + "    use_sim_time: true\n",
        CLEAN.replace("/**", "fter") + "camera:\n  ros__parameters: {order: 7}\n",
        "order: 3\ntau: 0.001\nfields: position[épaule]\n",
        CLEAN.replace("order: ", "order:\t"),
        CLEAN + "    time_field: ~\n    valid_range: []\n    child_frame:\n",
        CLEAN.replace("    tau", "/**:\n  ros__parameters:\n    tau"),
        CLEAN.replace("    tau", "---\nfter:\n  ros__parameters:\n    tau"),
        "/**:\n  ros__parameters: &a {order: 1, tau: 0.001}\n"
        + CLEAN.replace("tau: 0.001", "<<: *a").replace("/**", "fter"),
        CLEAN + "b:\n  ros__parameters: {rate: 1, rate: 2, day: 2024-13-45, x: !odd [{a: 1}]}\n",
        CLEAN + "b:\n  ros__parameters:\n    note: this:\xa0that\n",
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
        (CLEAN.replace('"', ""), "line 6.*quote a path"),
        (CLEAN + "  wrap: 1\n", "wrap must be indented under"),
        (CLEAN.replace("0.001", "0,001"), "tau must be a finite number, not '0,001'"),
        *(
            (f"{CLEAN}    lipschitz: {number}\n", f"lipschitz: {number} .*decimal point")
            for number in ("1,5", "1,500.0", "1 500", "1.500,5", "2,000,000", "1,5e3")
        ),
        (CLEAN + "    wrap: *turn\n", "line 7.*no anchor"),
        ("camera:\n  ros__parameters: {timeout: 5, fps: 30}\n", "no settings for /fter.*/camera"),
        ("a: {ros__parameters: {timeout: 5}}\nb: {ros__parameters: {x: 1}}", "no settings for"),
        (CLEAN.replace("ros__", "ros_"), "under 'ros__parameters:'"),
        (
            "a: {ros__parameters: {lipschitz: 1}}\nb: {ros__parameters: {lipschitz: 2}}",
            "/a and /b: choose with --node",
        ),
    ],
)
def test_a_refusal_names_the_cause(load, text, message):
    with pytest.raises(FterError, match=message):
        load(text)


def test_what_launch_and_rqt_write_is_read_as_plain_data(load, tmp_path):
    assert load(HEAD + "    fields: !!python/tuple\n    - x\n    - y\n").fields == ("x", "y")
    array = "!!python/object/apply:array.array"
    saved = f"gains: {array}\n- d\n- - 1.5\n  - 2.0\n  - 3.0\norder: 1\nvalid_range: {array}\n- d\n"
    assert load(saved + "qos_overrides./a.publisher.depth: 10\n").gains == (1.5, 2, 3)
    load(f"{CLEAN}    x: !!python/object/apply:os.mkdir [{tmp_path}/made]\n")
    assert not (tmp_path / "made").exists()


@pytest.mark.parametrize("frame", ["010", "1", "1.50", "1e3", "y", "off", "0x1F", "1_0"])
def test_a_frame_keeps_its_spelling(load, frame):
    assert load(f"{HEAD}    child_frame: {frame}\n").child_frame == frame
    assert load(format_parameters({"child_frame": frame})).child_frame == frame


def test_a_list_without_brackets_is_read_where_it_is_unmistakable(load):
    for text in ("1, 500.0", "1.0,500.0", "1.0 500.0", "[1,500]"):
        assert load(f"lipschitz: {text}").lipschitz == (1, 500)


def test_a_repeated_setting_has_the_value_that_ros_gives_it_and_a_warning(load, caplog):
    assert load(HEAD + "    wrap: 1.0\n    wrap: 2.0\n").wrap == 2
    assert load(HEAD + "    wrap: 1\n    wrap: 2.0\n").wrap == 1
    assert "sets wrap twice in one section: ROS takes 1\n" in caplog.text


ROBOT = """\
/**/fter: {ros__parameters: {wrap: 1.0, timeout: 1.0}}
arm:
  fter: {ros__parameters: {wrap: 2.0}}
/*/knee: {ros__parameters: {wrap: 3.0}}
"""


@pytest.mark.parametrize(
    ("node", "expected"),
    [(None, (1, 1)), ("/a/b/fter", (1, 1)), ("arm/fter", (2, 1)), ("/leg/knee", (3, 0))],
)
def test_the_node_decides_which_sections_apply(load, caplog, node, expected):
    settings = load(ROBOT, node)
    assert (settings.wrap, settings.timeout) == expected
    assert ("--node NAME adds the settings for /arm/fter" in caplog.text) == (node is None)


def test_a_named_node_gets_no_other_nodes_section(load):
    with pytest.raises(FterError, match="no settings for /knee"):
        load(ROBOT, "knee")


@pytest.mark.parametrize("key", ["/arm/fter", "/*/fter", "/wheel_speed"])
def test_the_only_section_is_used_whatever_its_name(load, caplog, key):
    others = "/**: {ros__parameters: {tau: 0.001}}\nlidar: {ros__parameters: {wrap: 1}}\n"
    assert load(others + CLEAN.replace("/**", key).replace("tau: 0.001", "")) == EXPECTED
    assert f"the one for {key} is used" in caplog.text


def test_files_of_release_0_1_give_what_they_gave(caplog):
    def settings(name):
        return Settings(**read_settings(RELEASED / f"{name}_parameters.yaml"))

    assert settings("default") == Settings("fter_p", 2, 1, 100, 0.01, fields="data")
    gains = (1.1, 6.75, 20.26, 32.24, 23.72, 7)
    assert settings("paper") == Settings("fter_i", 3, 2, 25, 0.1, gains=gains)
    fields = ["points[0].positions[0]", "points[0].positions[1]"]
    tuned = Settings("fter_p", 2, 0, (3.483, 16.72), 0.02, gains=(1.1, 63.43, 3.689), fields=fields)
    assert settings("tuned") == tuned
    assert not caplog.text


def _doubling(first):
    return f"a0: &a0 {first}\n" + "".join(
        f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(50)
    )


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space as Linux does")
@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: "{a: " * 3000 + "}" * 3000, "nested over 64 levels"),
        (lambda: "[" * 3_000_000, "nest"),
        (lambda: HEAD + "".join(f"    p{n}: 1\n" for n in range(600_000)), "over 4 MB"),
        (lambda: f"{HEAD}    gains: [{'1,' * 100_000}]", "over 100,000 keys and values"),
        (lambda: _doubling("x"), "over 100,000 keys and values"),
        (lambda: _doubling("x" * 100_000), "with its aliases it is over 4 MB"),
        (lambda: f"{HEAD}    ? {'x' * 100_000}\n    : {{a: 1}}", "over 1,000 characters"),
        (lambda: f"{HEAD}    tau: {'x' * 1_000_000}", "tau must be a finite number"),
    ],
)
def test_past_a_limit_it_is_refused_in_one_short_line(tmp_path, make, message):
    path = tmp_path / "p.yaml"
    path.write_text(make())
    code = (
        "import pathlib, resource, sys; resource.setrlimit(resource.RLIMIT_AS, [3 << 30] * 2)\n"
        "from fter_ros.settings.parameter_file import FterError, read_settings\n"
        "try: read_settings(pathlib.Path(sys.argv[1]))\n"
        "except FterError as error: print(error)"
    )
    [line] = subprocess.check_output([sys.executable, "-c", code, path], text=True).splitlines()
    assert message in line
    assert len(line) < 320 + len(str(path))


def test_a_damaged_file_gives_settings_or_one_line(load):
    generator = random.Random(1)
    seeds = [CLEAN, ROBOT, *(path.read_text() for path in sorted(RELEASED.glob("*_parameters.*")))]
    pieces = [*"[]{}:,-?|>'\"#%@\t\n\0\xa0\ufeff", ": ", "&a ", "*a ", "<<: ", "---\n", "!!str "]
    pieces += ["!!python/object/apply:array.array ", '"\\ud800"', "0x", "1e999", "9" * 5000, "~"]
    outcomes = set()
    for _ in range(1500):
        text = generator.choice(seeds)
        for _ in range(generator.randint(1, 4)):
            at, piece = generator.randrange(len(text)), generator.choice(pieces)
            text = text[:at] + piece + text[at + generator.choice([0, 0, 1, 8]) :]
        try:
            outcomes.add(type(load(text)))
        except FterError as error:
            assert len(str(error).splitlines()) == 1
            outcomes.add(FterError)
    assert outcomes == {Settings, FterError}
