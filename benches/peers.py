"""Times one peer for the benchmarks, and prints its version and its milliseconds.

Starting Python and importing the peer are not timed.
"""

import math
import statistics
import sys
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

RUNS = 5
FRAMES = 15
FRAME_SIZE = (1280, 768)
DEGREES_A_FRAME = 5
# These are as in inside.rs.
LEVEL = 0.5
SEEDS = 200
GOLDEN_ANGLE = 2.399963


def median_milliseconds(work: Callable[[], object], runs: int) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def time_laspy(path: str) -> float:
    """Decompresses every record, on all cores."""
    import laspy

    backend = laspy.LazBackend.LazrsParallel
    return median_milliseconds(lambda: laspy.read(path, laz_backend=backend), RUNS)


def time_pyarrow(path: str) -> float:
    """Parses every row, on all cores."""
    from pyarrow import csv

    return median_milliseconds(lambda: csv.read_csv(path), RUNS)


def time_vtk(path: str) -> float:
    """Reads the grid and finds its surface."""
    from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    def read() -> None:
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(path)
        surface = vtkGeometryFilter()
        surface.SetInputConnection(reader.GetOutputPort())
        surface.Update()
        if surface.GetOutput().GetNumberOfCells() == 0:
            sys.exit("VTK found no surface")

    return median_milliseconds(read, RUNS)


def time_vtk_filter(path: str, make_filter: Callable[[], Any]) -> float:
    """Reads a file and runs a filter on it, with VTK's threads on."""
    from vtkmodules.vtkCommonCore import vtkSMPTools
    from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLUnstructuredGridReader

    if not vtkSMPTools().SetBackend("STDThread"):
        sys.exit("VTK has no threads")

    def run() -> None:
        is_a_grid = path.endswith(".vti")
        reader = vtkXMLImageDataReader() if is_a_grid else vtkXMLUnstructuredGridReader()
        reader.SetFileName(path)
        algorithm = make_filter()
        algorithm.SetInputConnection(reader.GetOutputPort())
        algorithm.Update()
        if algorithm.GetOutput().GetNumberOfCells() == 0:
            sys.exit("VTK made nothing")

    return median_milliseconds(run, RUNS)


def time_vtk_iso(path: str) -> float:
    from vtkmodules.vtkFiltersCore import vtkContour3DLinearGrid, vtkFlyingEdges3D

    def make_filter() -> Any:
        contour: Any = vtkFlyingEdges3D() if path.endswith(".vti") else vtkContour3DLinearGrid()
        contour.SetValue(0, LEVEL)
        return contour

    return time_vtk_filter(path, make_filter)


def time_vtk_streamlines(path: str) -> float:
    from vtkmodules.vtkCommonCore import vtkPoints
    from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkPolyData
    from vtkmodules.vtkFiltersFlowPaths import vtkStreamTracer

    points = vtkPoints()
    for seed in range(SEEDS):
        radius = 0.3 * math.sqrt((seed + 1) / SEEDS)
        angle = GOLDEN_ANGLE * seed
        points.InsertNextPoint(0.55 + radius * math.cos(angle), 0.55 + radius * math.sin(angle), 0.5)
    seeds = vtkPolyData()
    seeds.SetPoints(points)

    def make_filter() -> Any:
        tracer = vtkStreamTracer()
        tracer.SetSourceData(seeds)
        tracer.SetInputArrayToProcess(0, 0, 0, vtkDataObject.FIELD_ASSOCIATION_POINTS, "flow")
        tracer.SetIntegratorTypeToRungeKutta45()
        tracer.SetIntegrationDirectionToBoth()
        tracer.SetMaximumPropagation(100)
        tracer.SetComputeVorticity(False)
        return tracer

    return time_vtk_filter(path, make_filter)


def time_vtk_case(path: str) -> float:
    """Reads the last step of a solver's files, and finds its surface."""
    from vtkmodules.vtkCommonCore import vtkSMPTools
    from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
    from vtkmodules.vtkFiltersGeometry import vtkGeometryFilter
    from vtkmodules.vtkIOExodus import vtkExodusIIReader
    from vtkmodules.vtkIOParallel import vtkPOpenFOAMReader
    from vtkmodules.vtkIOXdmf2 import vtkXdmfReader

    vtkSMPTools().SetBackend("STDThread")

    def read() -> None:
        readers = {".foam": vtkPOpenFOAMReader, ".exo": vtkExodusIIReader, ".xdmf": vtkXdmfReader}
        reader: Any = readers[Path(path).suffix]()
        reader.SetFileName(path)
        if path.endswith(".foam"):
            is_decomposed = Path(path).with_name("processor0").exists()
            reader.SetCaseType(reader.DECOMPOSED_CASE if is_decomposed else reader.RECONSTRUCTED_CASE)
            reader.CreateCellToPointOff()
        reader.UpdateInformation()
        if path.endswith(".exo"):
            reader.SetAllArrayStatus(reader.NODAL, 1)
        times = reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS())
        surface = vtkGeometryFilter()
        surface.SetInputConnection(reader.GetOutputPort())
        surface.UpdateTimeStep(times[-1])
        if surface.GetOutputDataObject(0).GetNumberOfCells() == 0:
            sys.exit("VTK found no surface")

    return median_milliseconds(read, RUNS)


def time_f3d(path: str) -> float:
    """Draws a turning frame in software. It is neither read back nor encoded."""
    import f3d

    engine = f3d.Engine.create_osmesa()
    engine.scene.add(path)
    engine.window.size = FRAME_SIZE
    engine.window.render()

    def turn() -> None:
        engine.window.camera.azimuth(DEGREES_A_FRAME)
        engine.window.render()

    return median_milliseconds(turn, FRAMES)


PEERS = {
    "laspy": time_laspy,
    "pyarrow": time_pyarrow,
    "vtk": time_vtk,
    "vtk-case": time_vtk_case,
    "vtk-iso": time_vtk_iso,
    "vtk-streamlines": time_vtk_streamlines,
    "f3d": time_f3d,
}

if __name__ == "__main__":
    name, input_path = sys.argv[1:]
    milliseconds = PEERS[name](input_path)
    print(version(name.split("-")[0]), milliseconds)
