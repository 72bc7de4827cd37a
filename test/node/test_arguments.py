"""The parameter files and flags, against ROS's own reader."""

import random

import pytest

pytest.importorskip("rclpy")

import rclpy

from fter_ros.core.errors import FterError
from fter_ros.node.arguments import parameter_warnings, prepare_arguments
from fter_ros.node.internals import overrides
from fter_ros.settings.declarations import DECLARATIONS
from fter_ros.settings.parameter_file import read_file

HEAD = "/**:\n  ros__parameters:\n"
KEYS = [
    *(["/**"], ["/**"], ["fter"], ["/fter"], ["/*"], ["/**/fter"], ["/*/fter"], ["/arm/**"]),
    *(["/arm/fter"], ["arm", "fter"], ["/arm/", "fter"], ["/**", "fter"], ["/arm/*"], ["ekf"]),
]
SCALARS = [
    *("1", "-3", "+7", "010", "08", "0x1F", "2.5", "1e-3", "1E3", ".5", "5.", "0x1.8p1", ".inf"),
    *("-.INF", "inf", "1_000", "99999999999999999999", "y", "N", "off", "TRUE", "tRUE", "'5'"),
    *('"y"', "fter_p", "1,5", "2024-13-45", "1e", "0x"),
]
LISTS = [
    "[1, 2]",
    "[1.5, 1e3]",
    "[a, 'b']",
    "[y, no]",
    "!!python/tuple [3.0]",
    "[[4, 5]]",
    "[1, 2.5]",
]
FOREIGN = ["rate: 1", "a.b: {c: {d: [x]}}", "list: [{a: 1}]", "t: !odd 'é'", "x: &same 1", "e: []"]


@pytest.fixture
def seen_by_ros(ros):
    def seen(arguments, node="/fter"):
        namespace, _, name = node.rpartition("/")
        made = rclpy.create_node(
            name,
            namespace=namespace,
            cli_args=arguments[1:],
            start_parameter_services=False,
            enable_rosout=False,
        )
        values = overrides(made)
        made.destroy_node()
        return {n: values[n] for n in sorted(values) if n in DECLARATIONS or n == "use_sim_time"}

    return seen


@pytest.fixture
def command_line(tmp_path):
    """Each text with a line break is a file, and each other one a flag."""

    def words(*texts):
        arguments = ["fter_node", "--ros-args"]
        for number, text in enumerate(texts):
            path = tmp_path / f"given{number}.yaml"
            path.write_text(text, "utf-8")
            arguments += ["--params-file", str(path)] if "\n" in text else ["-p", text]
        return arguments

    return words


def generated_file(generator):
    lines = []
    for _ in range(generator.randint(1, 4)):
        lines += generator.choice([[], [], ["---"], ["# a comment"]])
        keys = [*generator.choice(KEYS), "ros__parameters"]
        lines += [f"{'  ' * depth}{key}:" for depth, key in enumerate(keys)]
        for _ in range(generator.randint(1, 4)):
            name, gap = generator.choice(["order", "tau", "gains"]), generator.choice(" \t")
            entry = f"{name}:{gap}{generator.choice(SCALARS + LISTS)}"
            lines.append("  " * len(keys) + generator.choice([entry, entry, *FOREIGN[:1], ""]))
        lines.append("  " * len(keys) + generator.choice(FOREIGN))
    return generator.choice(["\n", "\r\n"]).join(lines) + "\n"


def test_the_node_and_the_command_get_what_ros_gets(seen_by_ros, command_line, tmp_path):
    generator, compared = random.Random(0), 0
    for _ in range(150):
        text, node = generated_file(generator), generator.choice(["/fter", "/arm/fter", "/a/b/c"])
        arguments = command_line(text)
        ours = dict(sorted(read_file(tmp_path / "given0.yaml").values_for(node).items()))
        for prepared in (arguments, command_line(text + "broken: {ros__parameters: {a: }}\n")):
            seen = seen_by_ros(prepare_arguments(prepared, tmp_path)[0], node)
            assert repr(seen) == repr(ours), text
        if "[1, 2.5]" not in text:
            assert repr(seen_by_ros(command_line(text), node)) == repr(ours), text
            compared += 1
    assert compared > 100


def test_ros_reads_the_file_itself_where_it_can(command_line, tmp_path):
    arguments = command_line(HEAD + "    order: 1\n" + HEAD + "    tau: 1e-3\n", "# empty\n")
    assert prepare_arguments(arguments, tmp_path)[0] == arguments


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (
            [HEAD + "    a: 1\nfter: {ros__parameters: {use_sim_time: no}}", "use_sim_time:=true"],
            {"use_sim_time": True},
        ),
        ([HEAD + "    lipschitz: 10", "lipschitz:=2.5"], {"lipschitz": 2.5}),
        ([HEAD + "    fields: data", HEAD + "    fields: [a, b]"], {"fields": ["a", "b"]}),
        (["tau:=1", "tau:=0.5"], {"tau": 0.5}),
        (["tau:=1", HEAD + "    tau: 0.5"], {"tau": 0.5}),
        (["tau:=0.5", "other:tau:=1", "fter:wrap:=2"], {"tau": 0.5, "wrap": 2}),
    ],
)
def test_the_later_argument_wins(seen_by_ros, command_line, tmp_path, texts, expected):
    assert seen_by_ros(prepare_arguments(command_line(*texts), tmp_path)[0]) == expected


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("valid_range", "[0, 8.0]", [0.0, 8.0]),
        ("valid_range", "[]", ""),
        ("valid_range", "", ""),
        ("child_frame", "010", "010"),
        ("parent_frame", "1.50", "1.50"),
        ("fields", "y", "y"),
        ("fields", "[y, position[elbow]]", ["y", "position[elbow]"]),
        ("fields", "transforms[base_link].transform.translation.x", None),
        ("lipschitz", "5.0\n...\n", 5.0),
        ("lipschitz", "10,200", "[10,200]"),
    ],
)
def test_a_flag_gets_through(seen_by_ros, tmp_path, name, text, expected):
    arguments, given = prepare_arguments(["", "--ros-args", "-p", f"{name}:={text}"], tmp_path)
    assert seen_by_ros(arguments) == {name: text if expected is None else expected}
    assert bool(parameter_warnings(given, {}, "/fter")) == (text == "10,200")


def test_a_file_that_does_nothing_is_reported(command_line, tmp_path):
    def warnings(text):
        return parameter_warnings(prepare_arguments(command_line(text), tmp_path)[1], {}, "/fter")

    assert "holds no parameters" in warnings("# nothing\n")[0]
    assert "it is for /camera" in warnings("camera: {ros__parameters: {fps: 30}}\n")[0]
    assert not warnings(HEAD + "    use_sim_time: true\n")
    many = warnings(HEAD + "".join(f"    p{n}: 1\n" for n in range(500)) + "    ordre: 1\n")
    assert "did you mean 'order'" in many[0]
    assert many[-1] == "491 more unknown parameters are ignored"
    with pytest.raises(FterError, match="holds no parameters"):
        warnings("time: 1\n")
