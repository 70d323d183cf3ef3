"""The fields that say how a file of atoms, beads or voxels is read."""

import json

import pytest

from cli import PEAR, SPHERE, changed, hybem, refusal

OPTIONS = {"atom_radius": 2, "hydration": 1, "threshold": 0, "spacing": [1, 1, 2]}


@pytest.mark.parametrize("name", OPTIONS)
@pytest.mark.parametrize("source", [{"shape": "sphere"}, {"file": str(PEAR)}])
def test_an_option_that_does_not_apply_is_refused(name, source):
    request = changed(SPHERE, {"geometry": {**source, name: OPTIONS[name]}})
    assert f"{name} applies only to" in refusal(request)


def test_a_shared_file_is_read_again_for_other_options():
    bodies = [{"geometry": {"file": str(PEAR)}},
              {"geometry": {"file": str(PEAR), "center": [9, 0, 0], "hydration": 1}}]
    assert "hydration applies only to" in refusal({"kind": "resistance", "bodies": bodies})


@pytest.mark.parametrize("name", OPTIONS)
def test_check_takes_the_options_as_flags(name):
    value = str(OPTIONS[name]).strip("[]")
    done = hybem("check", PEAR, "--" + name.replace("_", "-"), value)
    assert done.returncode == 2
    assert json.loads(done.stdout)["pointer"] == f"/geometry/{name}"


@pytest.mark.parametrize("flag, value", [("--atom-radius", "0"), ("--threshold", "high"),
                                         ("--spacing", "1,2")])
def test_check_refuses_a_wrong_value(flag, value):
    done = hybem("check", PEAR, flag, value)
    assert done.returncode == 2 and f"{flag} must be" in done.stderr
