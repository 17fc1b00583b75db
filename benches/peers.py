"""Times one peer for `cargo bench --bench peers`, and prints its version and its milliseconds.

Starting Python and importing the peer are not timed.
"""

import statistics
import sys
import time
from collections.abc import Callable
from importlib.metadata import version

RUNS = 5
FRAMES = 15
FRAME_SIZE = (1280, 768)
DEGREES_A_FRAME = 5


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


PEERS = {"laspy": time_laspy, "vtk": time_vtk, "f3d": time_f3d}

if __name__ == "__main__":
    name, input_path = sys.argv[1:]
    milliseconds = PEERS[name](input_path)
    print(version(name), milliseconds)
