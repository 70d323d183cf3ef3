"""Voxel images, against exact volumes and bounds, as NumPy, tifffile and mrcfile write them."""

import base64
import gzip
import io
import json
import math
import struct
import zipfile
import zlib

import mrcfile
import numpy as np
import pytest
import tifffile

from cli import ROOT, answer, hybem, refusal, run

SEEDS = ROOT / "tests" / "fuzz"
SPACING = np.array([0.5, 2, 1.25])
# A block of 4 x 3 x 2 voxels from voxel (2, 1, 3), in an image of 9 x 7 x 6.
BLOCK = np.zeros((6, 7, 9), "u1")
BLOCK[3:5, 1:4, 2:6] = 1
CORNERS = np.array([[1.5, 0.5, 2.5], [5.5, 3.5, 4.5]])


def block_volume(*sides):
    """Marching cubes cuts a prism of section 1/8 off each edge, and 5/48 off each corner."""
    return math.prod(sides) - sum(side - 1 for side in sides) / 2 - 8 * 5 / 48


def assert_block(done, steps=np.eye(3), origin=0, **members):
    """`steps` has a row for each of the axes of BLOCK, x first."""
    report = answer(done)
    assert (report["defect"], report["components"]) == (None, 1), report
    assert report["volume"] == pytest.approx(block_volume(4, 3, 2) * abs(np.linalg.det(steps)))
    assert np.allclose(report["centroid"], CORNERS.mean(0) @ steps + origin), report
    if np.count_nonzero(steps) == 3:
        assert np.allclose(report["bounds"], np.sort(CORNERS @ steps + origin, 0)), report
    for name, value in {"repairs": [], "unit": None, **members}.items():
        assert report[name] == value, report


def assert_refused(done, words):
    assert done.returncode == 2 and words in json.loads(done.stdout)["detail"], done.stdout


def written(write, *arguments, **options):
    content = io.BytesIO()
    write(content, *arguments, **options)
    return content.getvalue()


def npy(array):
    return written(np.save, array)


def tiff(array, **options):
    return written(tifffile.imwrite, array, **options)


def distances(count, spacing=(1, 1, 1)):
    """From the middle of a cube of voxels."""
    z, y, x = np.ogrid[:count, :count, :count]
    return np.sqrt(sum((h * (k - (count - 1) / 2))**2 for h, k in zip(spacing, (x, y, z))))


def test_a_ball_converges_at_second_order(check):
    errors = []
    for radius in (6, 12):
        report = answer(check(npy(radius - distances(2 * radius + 4)), "--threshold", 0))
        errors.append([1 - report["volume"] / (4 / 3 * math.pi * radius**3),
                       1 - report["area"] / (4 * math.pi * radius**2)])
    assert np.allclose(np.log2(np.divide(*errors)), 2, atol=0.2) and max(errors[1]) < 5e-3


def test_a_ball_in_unequal_voxels_has_the_drag_of_stokes(tmp_path):
    """The polyhedron lies between the ball and one smaller by a voxel's diagonal^2 / (8 r)."""
    spacing = [0.5, 0.4, 0.6]
    np.save(tmp_path / "ball.npy", distances(8, spacing))
    result = run({"kind": "resistance", "tolerance": 1e-2, "geometry": {
        "file": str(tmp_path / "ball.npy"), "threshold": 1, "spacing": spacing}})
    assert "took the values below 1 as the body" in result["mesh"]["repairs"][0]
    radii = np.diag(result["resistance"])[:3] / (6 * math.pi)
    assert np.all((radii < 1) & (radii > 1 - np.dot(spacing, spacing) / 8))


@pytest.mark.parametrize("kind", ["mask", "ties", "spikes"])
def test_noise_gives_a_closed_surface_that_does_not_cross_itself(check, kind):
    """Every case of the cube comes about ten times."""
    random = np.random.default_rng(1)
    signs = random.choice([-1, 1], (14, 14, 14))
    sizes = {"mask": 1, "ties": random.integers(0, 2, signs.shape),
             "spikes": 10**random.uniform(-4, 0, signs.shape)}[kind]
    report = answer(check(npy(signs * sizes), "--threshold", 0))
    assert report["closed"] and report["defect"] is None
    assert all("border" in line or "inside another" in line for line in report["repairs"]), report


def test_the_border_closes_a_body_and_nan_is_outside(check):
    assert_block(check(npy(BLOCK[:5, :, :6])), repairs=[
        "closed the surface where the body meets the image's border, at 15 voxels"])
    values = np.where(BLOCK, 1, np.nan)
    values[0, 0, 0] = 0
    assert_block(check(npy(values)), repairs=["took 353 voxels of NaN as outside the body"])


@pytest.mark.parametrize("dtype", "? i1 u1 <i2 >i2 >u2 <u4 >i4 <i8 >u8 <f2 >f2 <f4 >f4 >f8".split())
def test_npy_types(check, dtype):
    least, greatest = (-3, 100) if np.dtype(dtype).kind in "if" else (0, 200)
    values = np.where(BLOCK, greatest, least).astype(dtype)
    assert_block(check(npy(values)), format="npy", image={
        "size": [9, 7, 6], "spacing": [1, 1, 1], "range": [least, float(values.max())],
        "threshold": (least + float(values.max())) / 2})


def test_npy_orders_and_containers(check):
    for content in (npy(BLOCK), npy(np.asfortranarray(BLOCK)), npy(BLOCK[None, ..., None]),
                    written(np.savez_compressed, BLOCK), gzip.compress(npy(BLOCK)),
                    written(np.lib.format.write_array, BLOCK, version=(3, 0))):
        assert_block(check(content, "--spacing", "0.5,2,1.25"), np.diag(SPACING))
    assert_refused(check(written(np.savez, BLOCK, BLOCK)), "2 images or arrays")
    assert_refused(check(npy(BLOCK[3])), "2 axes")
    assert_refused(check(npy(np.stack([BLOCK, BLOCK]))), "one channel")
    assert_refused(check(npy(BLOCK.astype(complex))), "dtype")


def test_an_image_beside_a_mesh_is_passed_over(check):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("picture.tif", tiff(BLOCK))
        archive.write(SEEDS / "surface/off/plain.off", "box.off")
    assert answer(check(content.getvalue()))["format"] == "off"


@pytest.mark.parametrize("dtype, options", [
    ("u1", {}), ("?", {}), ("i2", {"byteorder": ">", "rowsperstrip": 2}), ("f4", {"bigtiff": True}),
    ("u2", {"compression": "zlib", "predictor": True}), ("f8", {"tile": (16, 16)}),
    ("u1", {"resolution": (72, 72), "metadata": None})])
def test_tiff_storage(check, dtype, options):
    wide = np.pad(BLOCK, [(0, 0), (13, 0), (12, 0)]).astype(dtype)
    assert_block(check(tiff(wide, **options)), origin=[12, 13, 0], format="tiff")


def test_tiff_spacing(check):
    imagej = {"imagej": True, "resolution": 1 / SPACING[:2]}
    stack = tiff(BLOCK, **imagej, metadata={"axes": "ZYX", "spacing": 1.25, "unit": "micron"})
    assert_block(check(stack), np.diag(SPACING), unit="um")
    assert_block(check(stack, "--spacing", "1,1,1"),
                 repairs=["replaced the file's spacing and unit by the given spacing"])
    assert_block(check(tiff(BLOCK, **imagej, metadata={
        "spacing": 1250, "unit": "\\u00B5m", "zunit": "nm", "xorigin": 4})), np.diag(SPACING),
        [-2, 0, 0], unit="um", repairs=["took the file's channels as slices"])
    assert_block(check(tiff(BLOCK, ome=True, metadata={
        "axes": "ZYX", "PhysicalSizeX": 0.5, "PhysicalSizeY": 2, "PhysicalSizeYUnit": "µm",
        "PhysicalSizeZ": 0.00125, "PhysicalSizeZUnit": "mm"})), np.diag(SPACING), unit="um")


def test_tiff_refusals(check):
    two = np.stack([BLOCK, BLOCK], 1)
    for options in ({}, {"imagej": True}, {"ome": True}):
        assert_refused(check(tiff(two, **options)), "several channels")
    assert_refused(check(tiff(np.stack([BLOCK] * 3, -1), photometric="rgb")), "colour")
    assert_refused(check(tiff(BLOCK[3])), "all its slices")


def nrrd(fields, data=BLOCK.tobytes(), kind="uchar", encoding="raw", sizes="9 7 6"):
    return (f"NRRD0004\n# a comment\ntype: {kind}\ndimension: {len(sizes.split())}\n"
            f"sizes: {sizes}\nkey:=value\nencoding: {encoding}\n{fields}\n").encode() + data


def test_nrrd(check):
    steps = np.array([[0, 0.5, 0], [2, 0, 0], [0, 0.25, 1.25]])  # left-handed and sheared
    space = ("space: left-posterior-superior\nspace origin: (1, 2, -3)\n"
             'space directions: (0,0.5,0) (2,0,0) (0,0.25,1.25)\nspace units: "mm" "mm" "mm"\n')
    shorts = gzip.compress(BLOCK.astype(">i2").tobytes())
    assert_block(check(nrrd(space + "endian: big\n", shorts, "signed short", "gzip")), steps,
                 [1, 2, -3], unit="mm", format="nrrd")
    text = nrrd("spacings: nan 0.5 2 1.25\naxis mins: nan 1 1 1\ncenters: ??? cell node cell\n",
                " ".join(map(str, BLOCK.ravel())).encode(), "float", "ascii", "1 9 7 6")
    assert_block(check(text.replace(b"\n", b"\r\n")), np.diag(SPACING), [1.25, 1, 1.625])
    assert_block(check(nrrd("line skip: 1\nbyte skip: 2\n", b"line\n.." + BLOCK.tobytes())))
    assert_refused(check(nrrd("data file: image.raw\n", b"")), "detached header")
    assert_refused(check(nrrd("", encoding="bzip2")), '"bzip2" is not read')
    assert_refused(check(nrrd("kinds: RGB-color domain domain\n")), "colours")
    assert_refused(check(nrrd("spacings: 1 0 1\n")), "flat")
    assert_refused(check(nrrd("", sizes="9 7 5")), "correct the sizes")


def mrc(path, values, **header):
    with mrcfile.new(path, values, overwrite=True) as file:
        file.set_extended_header(np.zeros(80, "u1"))
        file.voxel_size = tuple(SPACING)
        for name, value in header.items():
            file.header[name] = value
    return path.read_bytes()


@pytest.mark.parametrize("dtype", ["i1", "i2", "u2", "f2", "f4", ">f4"])
def test_mrc_modes(check, tmp_path, dtype):
    assert_block(check(mrc(tmp_path / "a", BLOCK.astype(dtype), origin=(1, 2, -3))),
                 np.diag(SPACING), [1, 2, -3], unit="angstrom", format="mrc")


def test_ccp4_axes_starts_and_angles(check, tmp_path):
    """Columns run along z, rows along x and sections along y."""
    content = mrc(tmp_path / "a", BLOCK.transpose(1, 2, 0).astype("f4"), mapc=3, mapr=1, maps=2,
                  nxstart=4, nystart=-2, nzstart=1, mx=10, my=10, mz=10, cella=tuple(10 * SPACING),
                  cellb=(90, 90, 120))
    steps = np.array([[0.5, 0, 0], [-1, 3**0.5, 0], [0, 0, 1.25]])
    assert_block(check(content), steps, np.array([-2, 1, 4]) @ steps, unit="angstrom")
    assert_refused(check(mrc(tmp_path / "a", BLOCK.astype("c8"))), "mode 4")


def legacy_vtk(data, array, binary=False, sizes="9 7 6"):
    return (f"# vtk DataFile Version 3.0\ntitle\n{'BINARY' if binary else 'ASCII'}\n"
            f"DATASET STRUCTURED_POINTS\nDIMENSIONS {sizes}\nSPACING 0.5 2 1.25\nORIGIN 1 2 -3\n"
            f"{data} 378\n").encode() + array


def vti(part, extent, array):
    return ('<VTKFile type="ImageData" compressor="vtkZLibDataCompressor">'
            f'<ImageData WholeExtent="{extent}" Origin="1 2 -3" Spacing="0.5 2 1.25" '
            f'Direction="0 -1 0 1 0 0 0 0 1"><Piece Extent="{extent}"><{part}>'
            f'<DataArray type="UInt8" Name="mask" {array}</DataArray></{part}></Piece></ImageData>'
            "</VTKFile>")


def test_vtk(check):
    words, steps, origin = " ".join(map(str, BLOCK.ravel())), np.diag(SPACING), np.array([1, 2, -3])
    shorts = b"SCALARS a short\nLOOKUP_TABLE default\n" + (10 * BLOCK).astype(">i2").tobytes()
    assert_block(check(legacy_vtk("POINT_DATA", shorts, True)), steps, origin, format="vti")
    field = f"VECTORS v float\n{words} {words} {words}\nFIELD f 1\na 1 378 int\n{words}\n"
    assert_block(check(legacy_vtk("CELL_DATA", field.encode(), sizes="10 8 7")), steps,
                 origin + SPACING / 2)
    assert_block(check(legacy_vtk("POINT_DATA", f"COLOR_SCALARS a 1\n{words}".encode()),
                       "--threshold", 127.5), steps, origin)

    turned = steps @ [[0, 1, 0], [-1, 0, 0], [0, 0, 1]]
    assert_block(check(vti("PointData", "1 9 0 6 -2 3", f'format="ascii">{words}')), turned,
                 origin + np.array([1, 0, -2]) @ turned, format="vti")
    packed = zlib.compress(BLOCK.tobytes())
    text = base64.b64encode(struct.pack("<4I", 1, 378, 378, len(packed))) + base64.b64encode(packed)
    assert_block(check(vti("CellData", "0 9 0 7 0 6", f'format="binary">{text.decode()}')), turned,
                 origin + turned.sum(0) / 2)


def test_a_cut_file_is_refused(check):
    folders = ["tiff", "surface/mrc", "surface/npy", "surface/nrrd", "surface/vti"]
    for path in (path for folder in folders for path in (SEEDS / folder).iterdir()):
        content = path.read_bytes()
        assert answer(check(content))["defect"] is None, path
        for share in (0.3, 0.9):
            done = check(content[:int(share * len(content))])
            assert done.returncode == 2 and "cut short" in done.stdout, (path, done.stdout)


def test_empty_false_and_huge_images_are_refused(check):
    assert_refused(check(npy(0 * BLOCK)), "the image is empty")
    assert_refused(check(npy(BLOCK), "--threshold", 1), "no voxel is above it")
    assert_refused(check(npy(BLOCK), "--threshold", -1), "every voxel is above it")
    assert_refused(check(npy(np.where(BLOCK, np.inf, 0))), "infinite")
    assert_refused(check(nrrd("", encoding="gzip", sizes="2000 2000 2000")), "512 MiB")
    assert_refused(check(vti("PointData", "0 999 0 999 0 999", 'format="binary">')), "512 MiB")
    huge = tiff(BLOCK, metadata=None).replace(struct.pack("<HHII", 256, 4, 1, 9),
                                              struct.pack("<HHII", 256, 4, 1, 1 << 30))
    assert_refused(check(huge), "512 MiB")


def test_a_guess_bins_noise(check):
    report = answer(check(npy(np.random.default_rng(1).integers(0, 256, (44, 44, 44), "u1"))))
    assert "binned the image by 2 for that guess" in report["repairs"]
    assert (report["needs"], report["image"]["size"]) == ("threshold", [44, 44, 44])


def test_a_grey_image_is_uploaded_without_a_threshold_and_used_with_one(daemon, tmp_path):
    """Around a single voxel of 100, the surface at 75 is an octahedron of radius 1/4."""
    grey = np.zeros((5, 5, 5))
    grey[2, 2, 2], grey[0, 0, 0] = 100, -1
    mesh = daemon.upload(npy(grey))
    assert (mesh["needs"], mesh["image"]["range"]) == ("threshold", [-1, 100])
    for options, words in [({}, "from -1 to 100"), ({"threshold": 100}, "the body is empty")]:
        reply = daemon.post("/jobs", {"kind": "resistance",
                                      "geometry": {"mesh": mesh["id"], **options}})
        assert (reply.status, reply.json["pointer"]) == (422, "/geometry/threshold")
        assert words in reply.json["detail"]
    geometry = {"mesh": mesh["id"], "threshold": 75, "spacing": [4, 8, 12]}
    assert daemon.post("/preview", {"geometry": geometry}).status == 200
    job = daemon.run({"kind": "resistance", "geometry": {**geometry, "level": 0}})
    assert job["result"]["mesh"]["volume"] == pytest.approx(8)
    np.save(tmp_path / "grey.npy", grey)
    assert "from -1 to 100" in refusal({"kind": "resistance",
                                        "geometry": {"file": str(tmp_path / "grey.npy")}})


def test_a_public_file():
    """Its surface encloses about as much as the voxels above the threshold, and reaches up to one
    voxel beyond the outer ones."""
    path = ROOT.parent / "shared" / "bodies" / "iron-protein.vtk"
    if not path.exists():
        pytest.skip(f"{path} is missing")
    values = np.frombuffer(path.read_bytes().partition(b"default\n")[2], "u1", 68**3)
    inside = np.argwhere(values.reshape(68, 68, 68).T > 128)
    report = answer(hybem("check", path, "--threshold", 128))
    assert report["defect"] is None and report["volume"] == pytest.approx(len(inside), rel=0.05)
    assert np.allclose(report["bounds"], [inside.min(0) - 0.5, inside.max(0) + 0.5], atol=0.5)
