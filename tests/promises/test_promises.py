"""What has been released keeps working, and its files still open. Each folder here is a release's own record."""

import json
from pathlib import Path

import pytest
import surface

RELEASES = [path.parent for path in sorted(Path(__file__).parent.glob("*/runs.jsonl"))]
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def lines(path):
    return path.read_text(encoding="utf-8").splitlines()


RUNS = [(release, json.loads(line)) for release in RELEASES for line in lines(release / "runs.jsonl")]


def test_each_release_has_a_record():
    assert {release.name for release in RELEASES} == {"6a9ea4d", "1cd241f"}


@pytest.mark.parametrize(("release", "then"), RUNS, ids=[f"{release.name} {then['run']}" for release, then in RUNS])
def test_exit_status_verdict_and_json_keys(release, then):
    now = surface.outcome(then["run"], release / "examples")
    assert (now["exit"], {key: now["verdict"][key] for key in then["verdict"]}) == (then["exit"], then["verdict"])
    assert set(then["keys"]) - set(now["keys"]) == set()


@every_release
def test_flags(release):
    assert set(lines(release / "flags.txt")) - set(surface.flags()) == set()


@every_release
def test_python_names_signatures_and_attributes(release):
    assert set(lines(release / "python.txt")) - set(surface.python_surface(release / "examples")) == set()
