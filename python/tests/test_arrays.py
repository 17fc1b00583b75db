import io
import subprocess
import sys

import numpy as np
import pytest
import wirefly

POINTS = [[0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 4], [1, 1, 1]]


class HasAnArray:
    def __array__(self, dtype=None, copy=None):
        return np.array(POINTS)


def ranges(facts):
    return {field["name"]: (field["on"], field["min"], field["max"]) for field in facts["fields"]}


@pytest.mark.parametrize(
    "points",
    [
        POINTS,
        tuple(map(tuple, POINTS)),
        HasAnArray(),
        np.asfortranarray(POINTS),
        np.repeat(POINTS, 2, axis=1)[::-1, ::2],
        np.array([POINTS], float),
        np.rec.fromrecords(POINTS, names="x,y,z"),
        *(np.array(POINTS, kind) for kind in ["f2", ">f4", "u1", "i8", np.longdouble, object]),
    ],
)
def test_points_of_any_layout_and_type(points):
    facts = wirefly.info(points)
    assert (facts["points"], facts["bounds"]) == (5, {"min": [0, 0, 0], "max": [2, 3, 4]})


def test_faces_follow_their_vertices(tetrahedron):
    vertices, faces = tetrahedron
    for facts in [
        wirefly.info(vertices, faces, check=True),
        wirefly.info((vertices.tolist(), faces.tolist()), check=True),
        wirefly.info(vertices, faces=faces.astype(float), check=True),
    ]:
        assert facts["check"]["volume"] == pytest.approx(4)
    assert wirefly.info(POINTS, [[0, 1, 2], [0, 1, 4, 3]])["triangles"] == 3
    assert wirefly.info(POINTS, [[0, 1], [1, 2]])["segments"] == 2
    assert wirefly.info(vertices, [[0, 1, 2, 3]])["shown"]["volume"] == pytest.approx(4)


def test_the_first_field_is_shown_whatever_its_name():
    facts = wirefly.info(POINTS, [[0, 1, 2], [0, 3, 4]], fields={"faces": [1, 2, 3, 4, 5], "x": [7, 8]})
    assert ranges(facts) == {"faces": ("points", 1, 5), "x": ("cells", 7, 8)}
    assert facts["shown"]["field"]["name"] == "faces"


def test_an_array_of_three_axes_is_a_grid():
    x, y, z = np.mgrid[:40, :30, :5]
    facts = wirefly.info(
        x, iso=10.5, fields={"U": np.stack([x, y, z], axis=-1)}, field="value", probe=(1, 2, 3)
    )
    assert facts["grid"] == [40, 30, 5]
    assert facts["shown"]["area"] == pytest.approx(29 * 4)
    assert facts["probes"][0]["values"]["U"] == pytest.approx([1, 2, 3])


def test_matrices_are_cameras():
    poses = np.tile(np.eye(4), (6, 1, 1))
    poses[:, 0, 3] = range(6)
    assert wirefly.info(poses)["cameras"] == wirefly.info(POINTS, poses[:, :3])["cameras"] == 6


def test_inputs_are_named_in_their_panes(tetrahedron):
    top = wirefly.render({"guess": tetrahedron, "truth": POINTS}, split=True, size=(60, 12)).splitlines()[0]
    assert top.index("guess") < 30 < top.index("truth")


def test_a_reference_may_be_in_memory(tetrahedron):
    assert wirefly.info([[0.5, 0.5, -2]], compare=tetrahedron)["compare"]["max"] == pytest.approx(2)


def test_a_failed_check_is_a_result(tetrahedron):
    vertices, faces = tetrahedron
    assert wirefly.info(vertices, faces[1:], check=True)["check"]["holes"] == 1


@pytest.mark.parametrize(
    ("inputs", "options", "phrase"),
    [
        ([], {}, "nothing to show"),
        ([np.zeros(7)], {}, r"shape \(7,\)"),
        ([np.zeros((2, 2, 2, 2))], {}, r"shape \(2, 2, 2, 2\)"),
        ([np.zeros((4, 3), complex)], {}, "real numbers"),
        ([[[1, 2, 3], [1, 2]]], {}, "cannot be made an array"),
        ([object()], {}, "no path, array"),
        ([np.zeros((5, 4)), [[0, 1, 2]]], {}, "N×3"),
        ([POINTS, [[0, 1, 2], [0, 1, 5]]], {}, "face 1: the index 5"),
        ([POINTS, [[0, 1, -1]]], {}, "the index -1"),
        ([POINTS], {"fields": {"e": [1, 2]}}, "'e'.*5 points"),
        ([POINTS], {"colors": [1, 2, 3, 4, 5]}, "use fields"),
        ([POINTS], {"sektion": "z"}, "(?s)sektion.*section"),
        ([POINTS], {"field": "heat"}, "heat"),
        (["no-such.stl"], {}, "^no-such.stl: "),
    ],
)
def test_bad_input_raises_an_error(inputs, options, phrase):
    with pytest.raises(wirefly.Error, match=phrase):
        wirefly.render(*inputs, **options)


def test_a_warning_is_blamed_on_the_caller():
    with pytest.warns(UserWarning, match="left out 1 point") as caught:
        wirefly.render([*POINTS, [np.nan, 0, 0]])
    assert caught[0].filename == __file__


def test_save_writes_a_picture(tmp_path, tetrahedron):
    wirefly.save(tmp_path / "a.png", tetrahedron, view="iso", image_size=(64, 48))
    assert (tmp_path / "a.png").read_bytes()[16:24] == bytes([0, 0, 0, 64, 0, 0, 0, 48])


def test_write_keeps_the_old_file_until_the_new_one_is_whole(tmp_path, tetrahedron, monkeypatch):
    path = tmp_path / "out" / "latest.npz"
    path.parent.mkdir()
    wirefly.write(path, *tetrahedron)

    def fail_half_way(file, **arrays):
        file.write(b"PK")
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(wirefly.Error, match="No space"):
        patch.setattr(np, "savez", fail_half_way)
        wirefly.write(path, POINTS)
    assert list(path.parent.iterdir()) == [path]
    assert wirefly.info(path)["triangles"] == 4


def test_frames_on_a_stream_replace_each_other(tetrahedron):
    stream = io.BytesIO()
    wirefly.write(stream, POINTS)
    wirefly.write(stream, tetrahedron)
    command = [sys.executable, "-m", "wirefly", "--info"]
    printed = subprocess.run(command, input=stream.getvalue(), capture_output=True, check=True).stdout
    assert b"4 triangles, 0 segments, 0 points" in printed


def test_no_other_library_is_imported():
    script = "import sys, wirefly; wirefly.render([[0, 0, 0]]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "numpy" in modules
    assert not {"torch", "trimesh", "pyvista", "meshio", "open3d", "IPython"}.intersection(modules)


def test_a_batch_of_one_mesh_is_that_mesh_and_a_larger_is_refused():
    vertices, faces = np.array(POINTS, float)[None], np.array([[0, 1, 2], [0, 3, 4]])[None]
    facts = wirefly.info(vertices, faces, fields={"error": np.arange(5)[None]})
    assert facts["triangles"] == 2 and ranges(facts)["error"][1:] == (0, 4)
    with pytest.raises(wirefly.Error, match="batch of 2"):
        wirefly.info(vertices.repeat(2, 0), faces.repeat(2, 0))


@pytest.mark.parametrize(
    "options", [{"field": np.zeros(100)}, {"feilds": {"e": np.zeros(100)}}, {"fields": np.zeros(100)}]
)
def test_an_array_in_the_wrong_option_points_to_fields(options):
    with pytest.raises(wirefly.Error, match="fields={"):
        wirefly.info(np.zeros((100, 3)), **options)
