"""The real libraries' objects. Each expected value is the library's own."""

import numpy as np
import pytest
import wirefly


def test_pytorch(tetrahedron):
    torch = pytest.importorskip("torch")
    vertices = torch.tensor(tetrahedron[0], requires_grad=True) * 2
    faces = torch.tensor(tetrahedron[1])
    facts = wirefly.info(vertices.to(torch.bfloat16), faces, fields={"e": vertices.sum(1)}, check=True)
    assert facts["check"]["volume"] == pytest.approx(32)
    assert facts["shown"]["field"]["max"] == 8
    assert wirefly.info(vertices[None])["points"] == 4


def test_trimesh():
    trimesh = pytest.importorskip("trimesh")
    ball = trimesh.creation.icosphere(2)
    assert wirefly.info(ball, check=True)["check"]["volume"] == pytest.approx(ball.volume, 1e-5)
    assert wirefly.info(ball.vertices, ball.faces)["triangles"] == len(ball.faces)
    assert wirefly.info(trimesh.PointCloud(ball.vertices))["points"] == len(ball.vertices)
    scene = trimesh.Scene([ball])
    scene.add_geometry(ball, transform=trimesh.transformations.translation_matrix([5, 0, 0]))
    assert wirefly.info(scene)["bounds"]["max"] == pytest.approx(scene.bounds[1])
    ball.visual.vertex_colors = [200, 10, 10]
    assert "200;10;10" in wirefly.render(ball, color="truecolor", color_by="file")


def test_pyvista():
    pyvista = pytest.importorskip("pyvista")
    cone = pyvista.Cone().elevation()
    assert wirefly.info(cone)["shown"]["area"] == pytest.approx(cone.area, 1e-5)
    assert wirefly.info(pyvista.PolyData(cone.points))["points"] == cone.n_points

    image = pyvista.ImageData(dimensions=(4, 5, 6), spacing=(1, 2, 3), origin=(7, 8, 9))
    image["place"] = image.points
    image.cell_data["centre"] = image.cell_centers().points
    for grid in [image, image.cast_to_rectilinear_grid(), pyvista.MultiBlock([image])]:
        facts = wirefly.info(grid, probe=(8.2, 10.5, 16))
        assert facts["shown"]["volume"] == pytest.approx(image.volume)
        assert facts["probes"][0]["values"]["place"] == pytest.approx([8.2, 10.5, 16])
        assert facts["probes"][0]["values"]["centre"] == pytest.approx([8.5, 11, 16.5])


def test_meshio():
    meshio = pytest.importorskip("meshio")
    points = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1], [0, 0, 4]]
    mesh = meshio.Mesh(
        points, [("wedge", [range(6)]), ("tetra", [[3, 4, 5, 6]])], cell_data={"T": [[1], [2]]}
    )
    facts = wirefly.info(mesh, probe=(0.1, 0.1, 2), check=True)
    assert facts["shown"]["volume"] == pytest.approx(1 / 2 + 3 / 6)
    assert facts["probes"][0]["values"] == {"T": 2}
    assert facts["check"]["inverted_cells"] == 0


def test_open3d():
    open3d = pytest.importorskip("open3d")
    box = open3d.geometry.TriangleMesh.create_box(1, 2, 3)
    for mesh in [box, open3d.t.geometry.TriangleMesh.from_legacy(box)]:
        assert wirefly.info(mesh, check=True)["check"]["volume"] == pytest.approx(box.get_volume())
    assert wirefly.info(box.vertices, box.triangles)["triangles"] == 12
    assert wirefly.info(box.sample_points_uniformly(50))["points"] == 50
    assert wirefly.info(open3d.geometry.LineSet.create_from_triangle_mesh(box))["segments"] == 18


@pytest.mark.parametrize("method", ["write_text", "write_binary"])
def test_colmaps_cameras_face_their_points(tmp_path, method):
    pycolmap = pytest.importorskip("pycolmap")
    options = pycolmap.SyntheticDatasetOptions(num_rigs=1, num_frames_per_rig=1, num_points3D=40)
    model = pycolmap.synthesize_dataset(options)
    getattr(model, method)(tmp_path)
    (image,) = model.images.values()

    facts = wirefly.info(tmp_path)
    assert (facts["cameras"], facts["points"]) == (1, model.num_points3D() + 1)
    camera = wirefly.info(tmp_path, only="cameras")
    assert camera["bounds"]["min"] == pytest.approx(image.projection_center())
    frustum = camera["shown"]["bounds"]
    forward = np.mean([frustum["min"], frustum["max"]], axis=0) - image.projection_center()
    assert forward @ image.viewing_direction() > 0.7 * np.linalg.norm(forward)
