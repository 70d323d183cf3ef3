"""The form, the JSON and the curl line are one request, and the service runs just that."""

import json
import os
import subprocess

import pytest

from browsing import start_browser, until
from canvas import NO_WEBGL
from cli import ROOT
from form import complaints, paste_json, run, shown_request, start, value
from samples import BOX_FACES, PEAR, PLATE, UNIT_CUBE, obj_file, quick

MARKUP = "<img src=x onerror=alert(1)>"
DRAG = {"kind": "solve", "geometry": {"shape": "sphere"}, "boundary": {"velocity": [0, 0, 1]}}
BESIDE = {"shape": "sphere", "center": [3, 0, 0]}


@pytest.fixture(scope="module")
def browser(browser):
    """Drawing each preview in software would take most of the time. Skips as the usual one does."""
    with start_browser(NO_WEBGL) as plain:
        yield plain


def upload(page, path, content):
    path.write_bytes(content)
    page.find("[name=file]").send_keys(str(path))


def inside_out(content):
    """Swapping the lines of x and y mirrors a single patch, which turns its normals."""
    *head, x, y, z, weights = content.splitlines()
    return b"\n".join([*head, y, x, z, weights, b""])


def test_edits_go_both_ways_and_keep_what_the_form_does_not_show(page):
    request = quick(solver={"method": "gmres", "tolerance": 1e-9}, probes=[[0, 0, 3], [4, 0, 0]])
    start(page, request)
    page.fill("geometry.radius", "2")
    request["geometry"]["radius"] = 2
    assert shown_request(page) == request

    request["viscosity"] = 7
    request["boundary"]["velocity"] = [1, -2, 0.5]
    page.find("[name=json]").click()
    paste_json(page, json.dumps(request))
    assert [value(page, name) for name in ("viscosity", "boundary.velocity", "probes")] == [
        "7", "1, -2, 0.5", "0, 0, 3; 4, 0, 0"]

    page.fill("geometry.radius", "")
    del request["geometry"]["radius"]
    assert shown_request(page) == request
    until(lambda: "radius" not in (url := page.browser.current_url) and "viscosity" in url)
    page.browser.refresh()
    assert shown_request(page) == request


def test_broken_json_is_kept_and_locks_the_form(page):
    start(page, quick())
    page.expect_error("status of 400")
    paste_json(page, '{"kind": ')
    page.wait_text("#outcome .error", "JSON")
    assert not page.find("[name=viscosity]").is_enabled()
    assert value(page, "json") == '{"kind": '
    paste_json(page, json.dumps(quick()))
    page.wait_text("#outcome", "of memory")
    assert page.find("[name=viscosity]").is_enabled()


def test_the_size_is_shown_before_the_run(page, daemon):
    before = daemon.get("/jobs").json["jobs"]
    start(page, quick())
    page.fill("geometry.level", "3")
    # The paper's six-patch sphere at level 3: 384 elements, 488 nodes.
    page.wait_text("#outcome", "Mesh: 384 elements, 1,464 unknowns. About ")
    assert daemon.get("/jobs").json["jobs"] == before


def test_a_tolerance_names_its_first_mesh(page):
    start(page, {**DRAG, "tolerance": 1e-4})
    assert " MB of memory" in page.wait_text("#outcome", "First mesh")
    for vary, words in [({"tolerance": [1e-2, 1e-3]}, "Largest first mesh"),
                        ({"viscosity": [1, 2, 3]}, "Largest first mesh"),
                        ({"geometry.level": [0, 1, 2, 3]}, "About")]:
        paste_json(page, json.dumps({"kind": "study", "base": DRAG, "vary": vary}))
        assert words in page.wait_text("#outcome", f"{len(*vary.values())} cases")


@pytest.mark.parametrize("name, bad, quoted", [
    ("geometry.radius", "-7", "-7"), ("viscosity", "1, thick", "thick")])
def test_an_error_stands_beside_its_field_until_it_is_mended(page, name, bad, quoted):
    start(page, quick())
    page.fill(name, bad)
    page.wait_text(f"[id='complaint-{name}']", quoted)
    assert complaints(page) == [name]
    page.fill(name, "2")
    page.wait_text("#outcome", "of memory")
    assert complaints(page) == []


def test_each_choice_of_a_list_leaves_a_request_that_can_run(page, daemon):
    start(page, {**DRAG, "tolerance": 1e-4})
    for name, choice in [("kind", "Quadrature errors"), ("shape", "Sheet"), ("shape", "Torus"),
                         ("kind", "Resistance matrix"), ("mode", "An accuracy"),
                         ("shape", "Ellipsoid"), ("kind", "Forces and motions"),
                         ("mode", "A mesh and scheme")]:
        page.choose(name, choice)
        reply = daemon.post("/jobs/check", shown_request(page))
        assert reply.status == 200, (choice, reply)
    assert shown_request(page) == {
        **DRAG, "geometry": {"shape": "ellipsoid", "semi_axes": [3, 2, 1], "level": 2},
        "scheme": {"name": "auto"}}


def test_several_values_make_a_study(page, daemon):
    start(page, quick(label="Two by two"))
    page.find("[name='scheme.name'][value=DG]").click()
    page.fill("scheme.n0", "2..3")
    page.wait_text("#outcome", "A study of 4 cases")
    job = run(page, daemon)
    assert (job["kind"], job["label"]) == ("study", "Two by two")
    assert [(case["parameters"], case["state"]) for case in job["result"]["cases"]] == [
        ({"scheme.name": name, "scheme.n0": n0}, "done") for name in ("DG", "DGr") for n0 in (2, 3)]


def test_the_curl_line_makes_the_same_job(page, daemon):
    label = f"""it's  "$HOME" `pwd` \\n {MARKUP}"""
    start(page, quick(viscosity=3))
    page.fill("label", label)
    shell = subprocess.run(["sh", "-c", page.texts("#curl")[0]], env={"PATH": os.environ["PATH"]},
                           capture_output=True, check=True)
    by_curl = daemon.finish(json.loads(shell.stdout))
    by_page = run(page, daemon)
    assert by_curl["label"] == by_page["label"] == label
    assert by_curl["request"] == by_page["request"]
    assert by_page["request"]["viscosity"] == 3
    assert page.wait_text("h1", MARKUP) == label
    assert page.all("#view img") == []


def test_an_upload_shows_its_name_and_repairs_and_is_solved(page, daemon, tmp_path):
    start(page, quick())
    upload(page, tmp_path / MARKUP, inside_out(PEAR))
    page.wait_text(".notice", "Repaired: turned the normals")
    assert page.wait_text("strong", MARKUP) == MARKUP
    assert MARKUP in page.run("return arguments[0].selectedOptions[0].text",
                              page.find("[name=shape]"))
    assert page.all("#view img") == []
    geometry = {"mesh": daemon.upload(inside_out(PEAR))["id"], "level": 1}
    assert shown_request(page)["geometry"] == geometry
    assert run(page, daemon)["request"]["geometry"]["mesh"] == geometry["mesh"]


def test_a_far_upload_offers_its_centroid_as_the_reference_point(page, tmp_path):
    start(page, DRAG)
    upload(page, tmp_path / "far.obj", obj_file(UNIT_CUBE + [2.5, 3.5, -0.5], BOX_FACES))
    assert "lies 5 from the centroid" in page.wait_text(".notice.warning", "file’s origin")
    page.wait_text("p", "Centroid: (3, 4, 0). Lower bounds: (2.5, 3.5, −0.5).")
    page.press("Use the centroid")
    assert shown_request(page)["geometry"]["origin"] == value(page, "geometry.origin") == "centroid"
    assert "Use the centroid" not in page.texts("button")
    page.fill("geometry.origin", "Centroid; 3, 4, 0.5")
    assert shown_request(page)["vary"] == {"geometry.origin": ["centroid", [3, 4, 0.5]]}
    page.fill("geometry.origin", "middle")
    until(lambda: complaints(page) == ["geometry.origin"], "a complaint")
    page.choose("shape", "Sphere")
    assert shown_request(page) == DRAG


def test_an_image_gets_a_threshold_and_a_spacing(page):
    start(page, DRAG)
    page.find("[name=file]").send_keys(str(ROOT / "tests/fuzz/tiff/imagej.tif"))
    page.wait_text("p", "5 × 3 × 5 voxels of 0.5 × 0.5 × 3, with values from 0 to 200")
    assert 90 < shown_request(page)["geometry"]["threshold"] < 200
    page.fill("geometry.spacing", "1, 2, 3")
    assert shown_request(page)["geometry"]["spacing"] == [1, 2, 3]
    page.fill("geometry.threshold", "200")
    until(lambda: complaints(page) == ["geometry.threshold"], "a complaint")
    page.choose("shape", "Sphere")
    assert shown_request(page) == DRAG


def test_a_table_of_centres_gets_a_radius(page):
    start(page, DRAG)
    page.find("[name=file]").send_keys(str(ROOT / "tests/fuzz/surface/table/centres.xyz"))
    page.wait_text("p", "the union of 2 spheres")
    until(lambda: complaints(page) == ["geometry.atom_radius"], "a complaint")
    page.fill("geometry.atom_radius", "0.25")
    page.fill("geometry.hydration", "0.125")
    until(lambda: complaints(page) == [], "no complaint")
    assert shown_request(page)["geometry"].items() >= {"atom_radius": 0.25,
                                                       "hydration": 0.125}.items()
    page.choose("shape", "Sphere")
    assert shown_request(page) == DRAG


def test_spheres_are_typed_in(page):
    start(page, DRAG)
    page.choose("shape", "Union of spheres")
    page.fill("geometry.spheres", "0, 0, 0, 1; 3 0 0 0.5")
    assert shown_request(page)["geometry"] == {"spheres": [[0, 0, 0, 1], [3, 0, 0, 0.5]]}
    page.fill("geometry.spheres", "0, 0, 0, 1; 3, 0, 0")
    until(lambda: complaints(page) == ["geometry.spheres"], "a complaint")
    page.choose("shape", "Sphere")
    assert shown_request(page) == DRAG


def test_a_refused_file_says_why_and_leaves_the_body(page, daemon, tmp_path):
    start(page, quick())
    upload(page, tmp_path / MARKUP, PLATE[:-12])
    text = page.wait_text(".notice.error", f"{MARKUP} was not accepted")
    assert daemon.post("/meshes", PLATE[:-12]).json["detail"] in text
    assert page.all("#view img") == []
    assert shown_request(page) == quick()

    upload(page, tmp_path / "plate.dat", PLATE)
    page.wait_text(".notice.warning", "Not closed")
    page.wait_text("#complaint-geometry", "closed")
    assert not any("not accepted" in text for text in page.texts(".notice"))


def test_boxes_and_cylinders_keep_only_their_own_fields(page):
    start(page, DRAG)
    page.choose("shape", "Box")
    page.fill("geometry.size", "3, 2, 1")
    assert shown_request(page)["geometry"] == {"shape": "box", "size": [3, 2, 1]}
    page.choose("shape", "Sheet")
    assert shown_request(page)["geometry"] == {"shape": "sheet"}
    page.choose("shape", "Cylinder")
    page.fill("geometry.radius", "2")
    assert shown_request(page)["geometry"] == {"shape": "cylinder", "radius": 2, "length": 4}


def add(page, button, count):
    page.press(button)
    page.wait_text("h2", f"{count} bodies")


def test_bodies_come_and_go_and_a_study_follows_its_body(page):
    start(page, DRAG)
    add(page, "Duplicate", 2)
    page.fill("geometry.radius", "0.5, 1")
    add(page, "Add a container", 3)
    page.wait_text("#outcome", "A study of 2 cases")
    assert shown_request(page)["vary"] == {"bodies.1.geometry.radius": [0.5, 1]}
    page.choose("bodies", "Body 0: sphere")
    page.press("Remove")
    assert shown_request(page)["vary"] == {"bodies.0.geometry.radius": [0.5, 1]}
    page.choose("bodies", "Body 1: container")
    page.press("Remove")
    assert shown_request(page) == {"kind": "study", "vary": {"geometry.radius": [0.5, 1]},
                                   "base": {**DRAG, "geometry": BESIDE}}


def test_each_condition_and_flow_leaves_a_request_that_can_run(page, daemon):
    start(page, DRAG)
    for name, choice in [("boundary", "Point force inside"), ("boundary", "Given traction"),
                         ("boundary", "By regions"), ("boundary.regions.1", "Velocity"),
                         ("ambient", "Uniform"), ("ambient", "Strain"), ("ambient", "Shear"),
                         ("wall", "No-slip plane"), ("boundary", "Free")]:
        page.choose(name, choice)
        until(lambda: name != "wall" or "wall" in shown_request(page), "the wall")
        reply = daemon.post("/jobs/check", shown_request(page))
        assert reply.status == 200, (choice, reply)
    page.fill("boundary.force", "")
    page.fill("boundary.slip", "min(x, y), 0, -z")
    assert shown_request(page) == {
        **DRAG, "boundary": {"force": [0, 0, 0], "slip": ["min(x, y)", 0, "-z"]},
        "wall": {"point": [0, 0, -2], "normal": [0, 0, 1]},
        "ambient": {"velocity": [2, 0, 0], "gradient": [[0, 0, 1], [0, 0, 0], [0, 0, 0]]}}


def test_an_error_leads_to_its_body_and_region(page):
    regions = [{"where": "z > 0", "velocity": [0, 0, 1]}, {"traction": [0, 0, 0]}]
    start(page, {"bodies": [{"geometry": DRAG["geometry"], "boundary": DRAG["boundary"]},
                            {"geometry": BESIDE, "boundary": {"regions": regions}}]})
    page.choose("bodies", "Body 1: sphere")
    page.fill("boundary.regions.1.traction", "0, wind, 0")
    page.choose("bodies", "Body 0: sphere")
    page.wait_text("#complaint-bodies", "wind")
    page.press("Show body 1")
    page.wait_text("[id='complaint-boundary.regions.1.traction']", "wind")
    assert complaints(page) == ["boundary.regions.1.traction"]
    assert value(page, "boundary.regions.0.where") == "z > 0"
