"""Makes a STEP solid of a mesh as FreeCAD's Part workbench does, for tests/benchmarks/race."""

import importlib
import sys

# Debian keeps FreeCAD's modules off Python's path.
LIBRARIES = "/usr/lib/freecad-python3/lib"
SEWING_TOLERANCE = 0.001


def convert(source: str, target: str) -> None:
    sys.path.append(LIBRARIES)
    _, mesh, part = (importlib.import_module(name) for name in ("FreeCAD", "Mesh", "Part"))
    facets = part.Shape()
    facets.makeShapeFromMesh(mesh.Mesh(source).Topology, SEWING_TOLERANCE)
    refined = [part.Solid(shell).removeSplitter() for shell in facets.Shells]
    part.makeCompound(refined).exportStep(target)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: peer_freecad.py INPUT.stl OUTPUT.step")
    convert(sys.argv[1], sys.argv[2])
