"""Writes the samples beside it with other programs: pip install pillow DracoPy, and npm install gltfpack.

Each model is the pyramid of the other tests, whose box is 2 x 3 x 4. Each image has red, green, blue
and yellow quarters, in the order of reading.
"""

import subprocess
import sys
from pathlib import Path

import DracoPy
import numpy as np
from PIL import Image

here = Path(__file__).parent
quarters = np.array([[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [255, 255, 0]]], np.uint8)
image = Image.fromarray(quarters.repeat(32, 0).repeat(32, 1))
image.save(here / "quarters.jpg", quality=95)
image.save(here / "progressive.jpg", quality=95, progressive=True)
image.save(here / "quarters.webp", quality=95)

corners = np.array([[0, 0, 0], [2, 0, 0], [0, 3, 0], [0, 0, 4]], float)
faces = np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])
(here / "mesh.drc").write_bytes(DracoPy.encode(corners, faces, quantization_bits=20))
(here / "cloud.drc").write_bytes(DracoPy.encode(corners, quantization_bits=20))

source = here / "pyramid.obj"
lines = [f"v {x} {y} {z}" for x, y, z in corners] + [f"f {a} {b} {c}" for a, b, c in faces + 1]
source.write_text("\n".join(lines))
for name, options in [("quantised", ["-cc"]), ("exponential", ["-cc", "-vpf"]), ("khronos", ["-cz"])]:
    subprocess.run([sys.argv[1], "-i", source, "-o", here / f"{name}.glb", *options], check=True)
source.unlink()
