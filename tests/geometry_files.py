"""Writes geometry files as other programs do."""

import itertools
import struct

import numpy as np

CORNERS = [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)]
PDB = """\
REMARK a title
CRYST1   16.000   16.000   16.000  90.00  90.00  90.00 P 1           1
ATOM      1  C   MOL A   1       8.000   8.000   4.000  1.00  0.00           C
HETATM    2  O1  MOL A   1       8.000-104.000  12.000  1.00  0.00
END
"""


def box_triangles(low, high):
    points = np.array(list(itertools.product(*zip(low, high, strict=True))), float)
    return np.array([points[[a, b, c]] for quad in CORNERS for a, b, c in (quad[:3], (quad[0], *quad[2:]))])


def binary_stl(triangles):
    facets = b"".join(struct.pack("<12fH", 0, 0, 0, *triangle.ravel(), 0) for triangle in triangles)
    return b"solid, though binary".ljust(80) + struct.pack("<I", len(triangles)) + facets


def text_stl(triangles):
    loop = lambda triangle: "".join("vertex {:e} {:e} {:e}\n".format(*corner) for corner in triangle)
    return (
        "solid a\n"
        + "".join(f"facet normal 0 0 0\nouter loop\n{loop(one)}endloop\nendfacet\n" for one in triangles)
        + "endsolid a\n"
    ).encode()


def split_edge(triangles, index=0, shares=(0.5,)):
    """Cuts one triangle along its first edge, and leaves its neighbor whole: T-junctions."""
    first, second, third = triangles[index]
    cuts = [first, *(first + share * (second - first) for share in shares), second]
    return np.array([*np.delete(triangles, index, 0), *([a, b, third] for a, b in itertools.pairwise(cuts))])


def tube_triangles(radius, low, high, sides=96):
    """A solid cylinder along x. Its seam is computed twice, as a CAD program does it."""
    angles = np.linspace(0.3, 0.3 + 2 * np.pi, sides + 1, dtype=np.float32)
    near, far = (np.stack([0 * angles + x, radius * np.cos(angles), radius * np.sin(angles)], 1) for x in (low, high))
    faces = lambda a, b, c, d: [[a, b, d], [a, d, c], [[low, 0, 0], b, a], [[high, 0, 0], c, d]]
    return np.array([face for i in range(sides) for face in faces(*near[i : i + 2], *far[i : i + 2])], float)
