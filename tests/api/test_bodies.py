"""Several bodies, walls, containers and ambient flows, through the service and in studies."""

import csv
import io
import json
import math

import numpy as np
import pytest

from cli import plan, refusal, run
from samples import PEAR, named_cube, start_endless

STOKES = 6 * math.pi
# Drags over Stokes's, by the height above a wall or half the distance between two centres:
# Stimson and Jeffery 1926, and Brenner 1961.
TOGETHER = {2: 0.742258285069}
APPROACHING = {2: 1.5966819995}
TOWARD_WALL = {1.5: 3.20539031535, 2: 2.12553556676}
RISING = {"velocity": [0, 0, 1]}


def ball(z=0, **more):
    return {"shape": "sphere", "center": [0, 0, z], **more}


def test_resistance_of_two_spheres(daemon):
    result = daemon.run({"kind": "resistance", "tolerance": 1e-2,
                         "bodies": [{"geometry": ball(-2)}, {"geometry": ball(2)}]})["result"]
    resistance = np.array(result["resistance"])
    own, mutual = resistance[2, [2, 8]] / STOKES
    assert [own + mutual, own - mutual] == pytest.approx([TOGETHER[2], APPROACHING[2]], rel=1e-2)
    assert resistance @ result["mobility"] == pytest.approx(np.eye(12), abs=1e-9)
    assert not {"hydrodynamic_radius", "center_of_mobility", "intrinsic_viscosity"} & set(result)


def test_a_sphere_in_strain(daemon):
    strain = np.array([[1, 2, 0], [2, 0, 0], [0, 0, -1]])
    (body,) = daemon.run({"geometry": ball(), "boundary": {"torque": [0, 0, 0]}, "viscosity": 3,
                          "ambient": {"velocity": [1, 2, 3], "gradient": strain.tolist()}}
                         )["result"]["bodies"]
    assert body["stresslet"] == pytest.approx(20 * math.pi * strain, abs=0.2)
    assert body["velocity"] == pytest.approx([1, 2, 3], abs=4e-3)
    einstein = daemon.run({"kind": "resistance", "geometry": ball()})["result"]
    assert einstein["intrinsic_viscosity"] == pytest.approx(2.5, rel=1e-3)


def test_a_given_traction_moves_the_sphere():
    (body,) = run({"geometry": ball(), "boundary": {"traction": [0, 0, -1.5]}})["bodies"]
    assert body["velocity"] == pytest.approx([0, 0, 1], abs=1e-3)


def test_a_container_is_at_rest_unless_told_otherwise():
    container = {"geometry": ball(radius=2), "container": True}
    inside = {"geometry": ball(), "boundary": RISING}
    keys = {plan({"bodies": [inside, {**container, **more}]})["key"]
            for more in ({}, {"boundary": {"velocity": [0, 0, 0]}})}
    assert len(keys) == 1


def test_one_open_mesh_brings_the_default_tolerance():
    def echo(second):
        return plan({"kind": "resistance", "bodies": [{"geometry": ball(level=1)},
                                                      {"geometry": second}]})["request"]

    assert echo(ball(4))["tolerance"] == 1e-3
    assert "tolerance" not in echo(ball(4, level=1))


def test_overlapping_bodies_are_refused():
    reason = refusal({"bodies": [{"geometry": ball(z), "boundary": RISING} for z in (0, 9, 1)]})
    assert "overlap" in reason and "(at /bodies/2" in reason


def test_a_thousand_bodies_are_accepted():
    bodies = [{"geometry": ball(4 * k, patches=6, level=0), "boundary": RISING}
              for k in range(1000)]
    assert len(plan({"bodies": bodies})["request"]["bodies"]) == 1000


def test_several_uploads_in_one_job(start_daemon):
    daemon = start_daemon("--workers", "1")
    cube, pear = daemon.upload(named_cube()), daemon.upload(PEAR)
    assert cube["groups"] == ["top", "sides", "7"]

    def request(*meshes, first=RISING):
        return {"bodies": [{"geometry": {"mesh": mesh["id"], "level": 0, "center": [1e4 * k, 0, 0]},
                            "boundary": RISING if k else first} for k, mesh in enumerate(meshes)]}

    by_groups = {"regions": [{"where": "TOP", **RISING}, {"group": 7, **RISING}, RISING]}
    blocker = start_endless(daemon)
    job = daemon.submit(request(cube, pear, cube, first=by_groups))
    assert [daemon.delete(f"/meshes/{mesh['id']}").status for mesh in (cube, pear)] == [409, 409]
    daemon.post(f"/jobs/{blocker['id']}/cancel")
    drags = [body["force"][2] for body in daemon.finish(job)["result"]["bodies"]]
    # So far apart, each has the drag that it has alone; the cube's is 12.7165.
    alone = daemon.run(request(pear))["result"]["bodies"][0]["force"][2]
    assert drags[1] == pytest.approx(alone, rel=1e-2)
    assert [drags[0], drags[2]] == pytest.approx([-12.7165] * 2, rel=0.05)
    assert not daemon.post("/jobs/check", request(cube, cube, cube, first=by_groups)).json["cached"]

    unknown = daemon.post("/jobs", request(cube, first={"regions": [{"group": "lid", **RISING}]}))
    assert (unknown.status, unknown.json["pointer"]) == (422, "/bodies/0/boundary/regions/0/group")
    bare = daemon.submit(request(cube, first={"regions": [{"group": "top", **RISING}]}))
    error = daemon.job(bare, 60)["error"]
    assert (error["status"], error["pointer"]) == (422, "/bodies/0/boundary/regions")


def test_a_study_of_the_distance_to_a_wall(daemon):
    job = daemon.run({"kind": "study", "vary": {"wall.point.2": [-1.5, -2, 0]},
                      "base": {"geometry": ball(), "boundary": RISING, "tolerance": 1e-2}})
    assert [case["state"] for case in job["result"]["cases"]] == ["done", "done", "failed"]
    expected = pytest.approx([-STOKES * drag for drag in TOWARD_WALL.values()], rel=1e-2)
    plot = json.loads(daemon.get(f"/jobs/{job['id']}/files/plot.vl.json").body)
    assert plot["encoding"]["y"]["title"] == "bodies.0.force.2"
    assert [point["y"] for point in plot["data"]["values"]] == expected
    table = daemon.get(f"/jobs/{job['id']}/files/table.csv").body.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(table)))
    assert [float(row["bodies.0.force.2"]) for row in rows[:2]] == expected


def test_a_study_reaches_into_a_body(tmp_path):
    falling = {"force": [0, 0, -STOKES]}
    study = {"kind": "study", "vary": {"bodies.1.geometry.center.2": [4, 1e4]},
             "plot": {"y": "bodies.1.velocity.2"},
             "base": {"tolerance": 1e-2, "bodies": [
                 {"geometry": {"shape": "sphere"}, "boundary": falling} for _ in range(2)]}}
    run(study, "--out", tmp_path)
    points = json.loads((tmp_path / "plot.vl.json").read_text())["data"]["values"]
    assert [point["y"] for point in points] == pytest.approx([-1 / TOGETHER[2], -1], rel=1e-2)
    assert "(at /plot/y)" in refusal({**study, "plot": {"y": "bodies.1.speed"}})
    study["base"]["bodies"][0]["boundary"] = {"slip": [0, 0, "x +"]}
    assert "(at /base/bodies/0/boundary/slip/2)" in refusal(study)


def test_the_level_of_a_listed_body_is_a_refinement(tmp_path):
    result = run({"kind": "study", "vary": {"bodies.0.geometry.level": [0, 1]},
                  "base": {"scheme": {"name": "DGr"},
                           "bodies": [{"geometry": ball(patches=1), "boundary": RISING}]}},
                 "--out", tmp_path)
    assert {rate["x"] for rate in result["rates"]} == {"nodes"}
    plot = json.loads((tmp_path / "plot.vl.json").read_text())
    assert plot["encoding"]["x"]["title"] == "nodes"
