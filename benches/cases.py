"""Writes a solver's files for the benchmark `solvers`, and prints the path to open.

Its arguments are the kind, a folder, the cells along a side of a cube, and the number of steps.
Each step has a scalar and a vector. OpenFOAM's own programs make its mesh.
"""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
PROCESSORS = 4


def lattice(side: int) -> Any:
    """Returns the points of a unit cube, with x changing fastest."""
    return np.mgrid[0 : 1 : side * 1j, 0 : 1 : side * 1j, 0 : 1 : side * 1j][::-1].reshape(3, -1).T


def hexahedra(side: int) -> Any:
    nodes = np.arange((side + 1) ** 3).reshape([side + 1] * 3)
    corners = [nodes[z : z + side, y : y + side, x : x + side].ravel() for x, y, z in CORNERS]
    return np.stack(corners, axis=1).astype("i4")


def fields(points: Any, step: int) -> dict[str, Any]:
    return {"U": np.sin(3 * points + step), "p": np.cos(points @ [1, 2, 3] + step)}


def write_xdmf(side: int, steps: int) -> str:
    import meshio

    points = lattice(side + 1)
    with meshio.xdmf.TimeSeriesWriter("case.xdmf") as writer:
        writer.write_points_cells(points, [("hexahedron", hexahedra(side))])
        for step in range(steps):
            writer.write_data(step, point_data=fields(points, step))
    return "case.xdmf"


def write_exodus(side: int, steps: int) -> str:
    import netCDF4

    points = lattice(side + 1)
    names = ["U_x", "U_y", "U_z", "p"]
    sizes = {"time_step": None, "num_dim": 3, "num_nodes": len(points), "num_elem": side**3}
    sizes |= {"num_el_blk": 1, "num_el_in_blk1": side**3, "num_nod_per_el1": 8}
    sizes |= {"num_nod_var": len(names), "len_name": 33, "len_string": 33}
    with netCDF4.Dataset("case.exo", "w", format="NETCDF3_64BIT_OFFSET") as file:
        version = np.float32(8.0)
        file.setncatts({"api_version": version, "version": version, "title": "cube"})
        file.setncatts({"floating_point_word_size": np.int32(8), "file_size": np.int32(1)})
        for name, size in sizes.items():
            file.createDimension(name, size)
        for axis, name in enumerate("xyz"):
            file.createVariable(f"coord{name}", "f8", ["num_nodes"])[:] = points[:, axis]
        for name in ["eb_prop1", "eb_status"]:
            file.createVariable(name, "i4", ["num_el_blk"])[:] = 1
        connect = file.createVariable("connect1", "i4", ["num_el_in_blk1", "num_nod_per_el1"])
        connect.elem_type = "HEX8"
        connect[:] = hexahedra(side) + 1
        letters = np.array(names, "S33").view("S1").reshape(len(names), -1)
        file.createVariable("name_nod_var", "S1", ["num_nod_var", "len_name"])[:] = letters
        times = file.createVariable("time_whole", "f8", ["time_step"])
        shape = ["time_step", "num_nodes"]
        values = [file.createVariable(f"vals_nod_var{n + 1}", "f8", shape) for n in range(len(names))]
        for step in range(steps):
            times[step] = step
            for variable, column in zip(values, np.column_stack([*fields(points, step).values()]).T):
                variable[step] = column
    return "case.exo"


def write_foam_file(path: str, kind: str, text: str) -> None:
    Path(path).parent.mkdir(exist_ok=True)
    header = f"FoamFile {{ version 2.0; format ascii; class {kind}; object {Path(path).name}; }}\n"
    Path(path).write_text(header + text)


def write_openfoam(layout: str, side: int, steps: int) -> str:
    encoding = "ascii" if layout == "text" else "binary"
    corners = " ".join(f"({x} {y} {z})" for x, y, z in CORNERS)
    dictionaries = {
        "controlDict": f"deltaT 1; writeInterval 1; writeFormat {encoding};",
        "blockMeshDict": f"vertices ({corners}); boundary (); defaultPatch {{ name walls; type wall; }}"
        f"blocks (hex (0 1 2 3 4 5 6 7) ({side} {side} {side}) simpleGrading (1 1 1));",
        "decomposeParDict": f"numberOfSubdomains {PROCESSORS}; method simple;"
        f"simpleCoeffs {{ n ({PROCESSORS} 1 1); }}",
        "fvSchemes": " ".join(f"{it}Schemes {{}}" for it in ["grad", "div", "laplacian"]),
        "fvSolution": "",
    }
    for name, text in dictionaries.items():
        write_foam_file(f"system/{name}", "dictionary", text)
    for step in range(steps):
        for name, values in fields(lattice(side), step).items():
            kind, row = ("Scalar", "%g\n") if values.ndim == 1 else ("Vector", "(%g %g %g)\n")
            rows = row * len(values) % tuple(values.ravel())
            text = f"dimensions [0 0 0 0 0 0 0];\ninternalField nonuniform List<{kind.lower()}>\n"
            text += f"{len(values)}\n(\n{rows});\nboundaryField {{ walls {{ type zeroGradient; }} }}\n"
            write_foam_file(f"{step}/{name}", f"vol{kind}Field", text)
    commands = {
        "text": ["blockMesh"],
        "binary": ["blockMesh", "foamFormatConvert"],
        "decomposed": ["blockMesh", "decomposePar -time 0:", "rm -r [0-9]* constant/polyMesh"],
    }
    for command in commands[layout]:
        subprocess.run(command, shell=True, check=True, stdout=subprocess.DEVNULL)
    Path("case.foam").touch()
    return "case.foam"


if __name__ == "__main__":
    case, folder = sys.argv[1:3]
    cells, count = map(int, sys.argv[3:])
    os.chdir(folder)
    writers = {"xdmf": write_xdmf, "exodus": write_exodus}
    written = writers[case](cells, count) if case in writers else write_openfoam(case, cells, count)
    print(Path(folder) / written)
