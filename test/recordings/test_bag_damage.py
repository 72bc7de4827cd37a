"""Whatever happens to a bag's bytes, the command gives a result or one line."""

import random

import pytest
from test_bag_forms import ELBOW, arm, edit, mixed, read, write

from fter_ros.core.errors import FterError
from fter_ros.recordings import open_recording

ROUNDS = 60


def damaged(data, rng):
    data, at = bytearray(data), rng.randrange(16, len(data))
    kind = rng.randrange(4)
    if kind == 0:
        return data[:at]
    for _ in range(rng.choice([1, 5, 40])):
        at = rng.randrange(16, len(data))
        data[at : at + 4] = [rng.randbytes(4), bytes(4), b"\xff" * 4][kind - 1]
    return data[: rng.choice([None, None, -20])]


@pytest.mark.parametrize(
    ("storage", "compression"),
    [("MCAP", "NONE"), ("MCAP", "STORAGE"), ("MCAP", "MESSAGE"), ("SQLITE3", "NONE")],
)
def test_damaged_bytes_give_a_result_or_a_clear_error(tmp_path, storage, compression):
    messages = [*arm(60), *(("/m", i, mixed(i, "ab", [1.0], [0.5])) for i in range(60))]
    file = write(tmp_path / "bag", messages, storage, compression)
    whole, rng, opened = file.read_bytes(), random.Random(1), 0
    for _ in range(ROUNDS):
        file.write_bytes(damaged(whole, rng))
        try:
            bag = open_recording(file)
            bag.contents()
            opened += len(bag.read([ELBOW, "/m:turns[0].yaw"])[0].values) > 0
        except FterError:
            pass
    assert opened >= 3


@pytest.mark.parametrize(
    "definition",
    [
        "float64 small\nfloat64 small",
        "flo@t64 small",
        "float6 small",
        "Mixed small",
        "Mixed[] more\nuint8 small",
        "float64[99999999999999] small",
        "string[99999999999] words\nuint8 small",
        "std_msgs/Empty[99999999999] none\nuint8 small",
        "float64[0] small",
        "wstring text\nuint8 small",
        "float128 small",
        "uint8 small\nuint8 class\nuint8 _x",
        "std_msgs/Header header\nuint8 small\n" + "=" * 80 + "\nMSG: std_msgs/Header\nuint8 stump",
        "geometry_msgs/Quaternion small\n" + "=" * 80 + "\nMSG: geometry_msgs/Quaternion\nint8 v",
        "module test_msgs { module msg { struct Other { double small; }; }; };",
    ],
)
def test_a_damaged_definition_gives_one_line_and_spares_other_topics(fter, tmp_path, definition):
    file = write(tmp_path / "bag", [*arm(), ("/m", 0, mixed())], "SQLITE3")
    text = f"encoded_message_definition = '{definition}'"
    edit(file, f"UPDATE message_definitions SET {text} WHERE id = 2")
    assert len(read(file).values) == 50
    assert fter("list", file)[0] == 0
    for name in ("/m", "/m:small", "/m:small.yaw"):
        status, _, errors = fter("run", file, "--signal", name, "-o", tmp_path / "out.csv")
        assert status == 2
        assert errors.splitlines()[-1].startswith("fter: error: /m")
