"""The manual's examples, pasted as they stand, and its links."""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from fter_ros.core.estimator import COMPILED

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("benchmarks/*.md")])
ROUTINE = re.compile(r"^fter: (wrote|tau is|time is) .*\n", re.MULTILINE)
NUMBER = re.compile(r"-?\d+\.\d+")


def examples(page):
    blocks = re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    return re.findall(r"^\$ (.+)\n((?:[^$].*\n)*)", "".join(blocks), re.MULTILINE)


def output_of(command, folder):
    fter = f'fter() {{ {shlex.quote(sys.executable)} -m fter_ros "$@"; }}'
    script = ["bash", "-o", "pipefail", "-c", f"{fter}; exec 2>&1; {command}"]
    done = subprocess.run(script, cwd=folder, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stdout
    return ROUTINE.sub("", done.stdout)


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=lambda page: page.name)
def test_each_command_works_and_prints_what_is_shown(page, tmp_path):
    pytest.importorskip("rosbags")
    if not COMPILED:
        pytest.skip("the examples are slow in plain Python")
    if not examples(page)[0][0].startswith("fter sample"):
        output_of("fter sample sample.mcap", tmp_path)
    for command, shown in examples(page):
        printed, shown = output_of(command, tmp_path), ROUTINE.sub("", shown)
        assert NUMBER.sub("#", printed).split() == NUMBER.sub("#", shown).split(), command
        # Another awk or scipy may change the last digits.
        for ours, theirs in zip(NUMBER.findall(printed), NUMBER.findall(shown), strict=True):
            digit = 10.0 ** -len(theirs.partition(".")[2])
            assert float(ours) == pytest.approx(float(theirs), rel=0.02, abs=2.5 * digit), command


def test_the_python_examples_print_what_is_shown():
    result = doctest.testfile(str(ROOT / "docs/python.md"), False, encoding="utf-8")
    assert result.attempted and not result.failed


def anchors(page):
    titles = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_each_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
