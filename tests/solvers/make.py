"""Writes the files in `boxes/`: one box with one field, in each of the solvers' formats, and those
in `large/`, which are past the least budget.

The box runs from (1, 2, 3) to (3, 5, 7), and `f` is x + 2y + 3z + 10t. A file with steps has the
times 0 and 0.5, and any other is at time 0. Other projects' libraries write what they can.
It needs h5py, meshio, netCDF4, nibabel, pynrrd and vtk.
"""

import os
import shutil
from pathlib import Path

import h5py
import meshio
import netCDF4
import nibabel
import nrrd
import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtk.util.vtkAlgorithm import VTKPythonAlgorithmBase

LOW = np.array([1.0, 2, 3])
SIDES = np.array([2.0, 3, 4])
SIZE = np.array([3, 4, 5])
AXES = [LOW[axis] + np.arange(SIZE[axis]) for axis in range(3)]
TIMES = [0.0, 0.5]


def f(points, time=0.0):
    return points @ [1, 2, 3] + 10 * time


def lattice():
    """Returns the grid's points, indexed by z, y and x."""
    z, y, x = np.meshgrid(*AXES[::-1], indexing="ij")
    return np.stack([x, y, z], axis=-1)


def text(values):
    return " ".join(f"{value:g}" for value in np.ravel(values))


def cells_of(cell_type, time=0.0):
    source = vtk.vtkCellTypeSource(cell_type=cell_type, blocks_dimensions=(1, 1, 1))
    source.Update()
    grid = source.GetOutput()
    points = vtk_to_numpy(grid.GetPoints().GetData()) * SIDES + LOW
    grid.GetPoints().SetData(numpy_to_vtk(points))
    grid.GetPointData().Initialize()
    return with_field(grid, points, time)


def with_field(data, points, time):
    array = numpy_to_vtk(f(points, time))
    array.SetName("f")
    data.GetPointData().AddArray(array)
    return data


def image(time):
    data = vtk.vtkImageData(dimensions=SIZE.tolist(), origin=LOW.tolist())
    return with_field(data, lattice().reshape(-1, 3), time)


class InTime(VTKPythonAlgorithmBase):
    def __init__(self, make):
        super().__init__(nInputPorts=0, outputType=make(0).GetClassName())
        self.make = make

    def RequestInformation(self, request, inputs, outputs):
        keys, info = vtk.vtkStreamingDemandDrivenPipeline, outputs.GetInformationObject(0)
        info.Set(keys.TIME_STEPS(), TIMES, len(TIMES))
        info.Set(keys.TIME_RANGE(), TIMES, len(TIMES))
        return 1

    def RequestData(self, request, inputs, outputs):
        info = outputs.GetInformationObject(0)
        time = info.Get(vtk.vtkStreamingDemandDrivenPipeline.UPDATE_TIME_STEP())
        data = vtk.vtkDataObject.GetData(info)
        data.ShallowCopy(self.make(time))
        data.GetInformation().Set(data.DATA_TIME_STEP(), time)
        return 1


def write(writer, name, source):
    writer.SetFileName(name)
    if isinstance(source, InTime):
        writer.SetInputConnection(source.GetOutputPort())
    else:
        writer.SetInputData(source)
    writer.Write()


def polyhedron():
    hexahedron = cells_of(vtk.VTK_HEXAHEDRON)
    cell, stream = hexahedron.GetCell(0), vtk.vtkIdList()
    stream.InsertNextId(6)
    for face in range(6):
        for number in [4] + [cell.GetFace(face).GetPointId(corner) for corner in range(4)]:
            stream.InsertNextId(number)
    grid = vtk.vtkUnstructuredGrid(points=hexahedron.GetPoints())
    grid.InsertNextCell(vtk.VTK_POLYHEDRON, stream)
    grid.GetPointData().ShallowCopy(hexahedron.GetPointData())
    return grid


def by_vtk():
    for name, cell_type in [("hex20", 25), ("hex27", 29), ("wedge15", 26), ("tet10", 24)]:
        write(vtk.vtkIOSSWriter(), f"{name}.exo", cells_of(cell_type))
    write(vtk.vtkIOSSWriter(), "steps.exo", InTime(lambda time: cells_of(12, time)))
    with netCDF4.Dataset("steps.exo", "a") as file:
        # The writer gives each step the time 0.
        file["time_whole"][:] = TIMES
    write(vtk.vtkHDFWriter(chunk_size=16), "steps.vtkhdf", InTime(lambda time: cells_of(10, time)))
    write(vtk.vtkHDFWriter(chunk_size=16), "image.vtkhdf", image(0))
    write(vtk.vtkHDFWriter(chunk_size=16), "polyhedron.vtkhdf", polyhedron())
    halves = vtk.vtkPartitionedDataSet()
    for half in range(2):
        extract = vtk.vtkExtractCells(input_data=cells_of(vtk.VTK_WEDGE))
        extract.AddCellRange(half, half)
        extract.Update()
        halves.SetPartition(half, extract.GetOutput())
    write(vtk.vtkHDFWriter(chunk_size=16), "partitions.vtkhdf", halves)


def tetrahedra():
    grid = cells_of(vtk.VTK_TETRA)
    cells = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4).copy()
    return vtk_to_numpy(grid.GetPoints().GetData()).copy(), cells


def by_meshio():
    points, cells = tetrahedra()
    mesh = meshio.Mesh(points, [("tetra", cells)], point_data={"f": f(points)})
    mesh.write("netcdf4.e")
    mesh.write("binary.xdmf", data_format="Binary")
    with meshio.xdmf.TimeSeriesWriter("steps.xdmf") as writer:
        writer.write_points_cells(points, [("tetra", cells)])
        for time in TIMES:
            writer.write_data(time, point_data={"f": f(points, time)})
    mesh.point_data = {}
    mesh.write("steps.msh", file_format="gmsh22", binary=False)
    with open("steps.msh", "a") as file:
        for step, time in enumerate(TIMES):
            rows = "".join(f"{tag} {value:g}\n" for tag, value in enumerate(f(points, time), 1))
            file.write(f'$NodeData\n1\n"f"\n1\n{time}\n3\n{step}\n1\n{len(points)}\n{rows}')
            file.write("$EndNodeData\n")


def structured_xdmf():
    with h5py.File("slabs.h5", "w") as file:
        file["f"] = [f(lattice(), time) for time in TIMES]
    grids = "".join(
        f"""<Grid><Topology Reference="/Xdmf/Domain/Topology[1]"/><Geometry Reference="XML">//Geometry[@Name="g"]</Geometry>
<Attribute Name="f"><DataItem ItemType="HyperSlab"><DataItem Dimensions="3 4">{step} 0 0 0 1 1 1 1 1 5 4 3</DataItem>
<DataItem Format="HDF" Dimensions="2 5 4 3">slabs.h5:/f</DataItem></DataItem></Attribute></Grid>
"""
        for step in range(2)
    )
    Path("steps-of-slabs.xmf").write_text(f"""<Xdmf><Domain>
<Topology TopologyType="3DCoRectMesh" Dimensions="5 4 3"/>
<Geometry Name="g" Type="ORIGIN_DXDYDZ"><DataItem>3 2 1</DataItem><DataItem>1 1 1</DataItem></Geometry>
<Grid GridType="Collection" CollectionType="Temporal"><Time TimeType="List"><DataItem>0 0.5</DataItem></Time>
{grids}</Grid></Domain></Xdmf>
""")


def netcdf():
    for name, layout, order in [("steps.nc", "NETCDF3_CLASSIC", "zyx"), ("steps-turned.nc", "NETCDF4", "xzy")]:
        with netCDF4.Dataset(name, "w", format=layout) as file:
            file.createDimension("time", None)
            file.createVariable("time", "f4", ["time"])[:] = TIMES
            for axis, positions in zip("xyz", [AXES[0], AXES[1][::-1], AXES[2]]):
                file.createDimension(axis, len(positions))
                file.createVariable(axis, "f8", [axis])[:] = positions
            packed = file.createVariable("f", "i2", ["time", *order])
            packed.scale_factor, packed.add_offset = 0.5, 20.0
            for step, time in enumerate(TIMES):
                values = f(lattice(), time)[:, ::-1]
                packed[step] = values.transpose(["zyx".index(axis) for axis in order])


def scans():
    values = f(lattice()).astype("f4")
    header = {"space directions": np.eye(3), "space origin": LOW, "space dimension": 3}
    nrrd.write("detached.nhdr", values.T, header)
    # The first index runs backward along y, and the second along x.
    affine = np.array([[0, 1, 0, 1], [-1, 0, 0, 5], [0, 0, 1, 3], [0, 0, 0, 1.0]])
    nibabel.Nifti1Image(values.transpose(1, 2, 0)[::-1], affine).to_filename("turned.nii.gz")
    data = image(0)
    data.GetPointData().SetActiveScalars("f")
    write(vtk.vtkMetaImageWriter(), "compressed.mhd", data)


def ensight():
    points, cells = tetrahedra()
    for name, marker in [("text", None), ("binary", False), ("fortran", True)]:
        def encoded(records, marker=marker):
            out = b""
            for record in records:
                if marker is None:
                    lines = [record] if isinstance(record, str) else map(text, record)
                    out += "".join(line + "\n" for line in lines).encode()
                    continue
                if isinstance(record, str):
                    data = record.encode().ljust(80, b"\0")
                else:
                    record = np.asarray(record)
                    data = record.astype(">i4" if record.dtype.kind == "i" else ">f4").tobytes()
                length = len(data).to_bytes(4, "big") if marker else b""
                out += length + data + length
            return out

        start = {None: [], False: ["C Binary"], True: ["Fortran Binary"]}[marker]
        heading = ["a", "", "node id off", "element id given", "part", [1], "box", "coordinates"]
        elements = ["tetra4", [len(cells)], np.arange(len(cells)), cells + 1]
        Path(f"{name}.geo").write_bytes(encoded([*start, *heading, [len(points)], *points.T, *elements]))
        for step, time in enumerate(TIMES):
            Path(f"{name}.f0{2 * step + 1}").write_bytes(encoded(["f", "part", [1], "coordinates", f(points, time)]))
        Path(f"steps-in-{name}.case").write_text(f"""FORMAT
type: ensight gold
GEOMETRY
model: {name}.geo
VARIABLE
scalar per node: 1 f {name}.f**
TIME
time set: 1
number of steps: 2
filename start number: 1
filename increment: 2
time values: 0
0.5
""")


def tecplot():
    points, cells = tetrahedra()
    heading = 'TITLE = "box"\nVARIABLES = "X", "Y", "Z", "f"\n'
    rows = "".join(text([*point, f(point)]) + "\n" for point in points)
    rows += "".join(text(cell + 1) + "\n" for cell in cells)
    zone = f"ZONE N={len(points)}, E={len(cells)}, F=FEPOINT, ET=TETRAHEDRON\n"
    Path("elements.tec").write_text(heading + zone + rows)
    grid = lattice().reshape(-1, 3)
    blocks = "".join(text(column) + "\n" for column in [*grid.T, f(grid)])
    Path("ordered.tec").write_text(heading + "ZONE I=3, J=4, K=5\nDATAPACKING=BLOCK\n" + blocks)


def frd():
    points, cells = tetrahedra()

    def rows(table):
        numbered = enumerate(table, 1)
        return [f" -1{tag:10}" + "".join(f"{it:12.5E}" for it in row) for tag, row in numbered]

    lines = ["    1C", "    1UUSER", f"    2C{len(points):30}{1:38}", *rows(points), " -3"]
    lines.append(f"    3C{len(cells):30}{1:38}")
    for tag, cell in enumerate(cells + 1, 1):
        lines += [f" -1{tag:10}    3    0    1", " -2" + "".join(f"{node:10}" for node in cell)]
    lines.append(" -3")
    for step, time in enumerate(TIMES, 1):
        lines.append(f"  100CL  101{time:12.5E}{len(points):12}{0:22}{step:5}{1:12}")
        lines += [" -4  f           1    1", " -5  f           1    1    0    0"]
        lines += [*rows(f(points, time)[:, None]), " -3"]
    Path("steps.frd").write_text("\n".join([*lines, " 9999\n"]))


def bare_arrays():
    """Writes arrays with no positions, whose `f` is that of their indices."""
    with h5py.File("bare.h5", "w") as file:
        values = f(np.indices([6, 5, 4])[::-1].transpose(1, 2, 3, 0))
        file["f"], file["g"] = values, -values
    values = f(np.indices([12, 11, 10]).transpose(1, 2, 3, 0))
    np.savez_compressed("bare.npz", f=values, g=-values)


def large_grids():
    """Writes grids of 64x60x56 doubles, whose `f` is x % 7 + 10 (y % 5) + 100 (z % 3)."""
    z, y, x = np.indices([56, 60, 64])
    values = (x % 7 + 10 * (y % 5) + 100 * (z % 3)).astype("f8")
    with h5py.File("bare.h5", "w") as file:
        file.create_dataset("f", data=values, compression=9, chunks=(28, 60, 64))
    with h5py.File("image.vtkhdf", "w") as file:
        root = file.create_group("VTKHDF")
        root.attrs.update(Version=[2, 0], Type=np.bytes_("ImageData"), WholeExtent=[0, 63, 0, 59, 0, 55])
        root.create_dataset("PointData/f", data=values, compression=9, chunks=(28, 60, 64))
    with netCDF4.Dataset("turned.nc", "w") as file:
        for axis, positions in zip("xyz", [np.arange(64), np.arange(60)[::-1], np.arange(56)]):
            file.createDimension(axis, len(positions))
            file.createVariable(axis, "f8", [axis])[:] = positions
        file.createVariable("f", "f8", list("yzx"), zlib=True, complevel=9)[:] = values[:, ::-1].transpose(1, 0, 2)


BOXES = [by_vtk, by_meshio, structured_xdmf, netcdf, scans, ensight, tecplot, frd, bare_arrays]
here = Path(__file__).resolve().parent
for name, makers in [("boxes", BOXES), ("large", [large_grids])]:
    shutil.rmtree(here / name, ignore_errors=True)
    (here / name).mkdir()
    os.chdir(here / name)
    for make in makers:
        make()
