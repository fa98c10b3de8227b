"""Meshes as CAD programs export them, against the solid that a person sees in them."""

import numpy as np
import pytest

import enskog
from geometry_files import binary_stl, box_triangles, split_edge, text_stl, tube_triangles
from helpers import solid_nodes

SIZE = (16, 14, 12)
Z, Y, X = np.mgrid[0:12, 0:14, 0:16] + 0.5
BOXES = {
    "main": ([2, 3, 1], [10, 9, 9]),
    "overlapping": ([7, 5, 4], [14, 12, 11]),
    "touching": ([10, 3, 1], [13, 9, 9]),
    "above": ([2, 9, 1], [10, 12, 9]),
    "at an edge": ([10, 9, 1], [13, 12, 9]),
    "half a face": ([10, 3, 1], [13, 6, 9]),
    "inner": ([3, 4, 2], [9, 8, 8]),
    "core": ([5, 5, 4], [7, 7, 6]),
    "through": ([2, 5, 4], [10, 7, 6]),
}
T = {name: box_triangles(*corners) for name, corners in BOXES.items()}
S = {
    name: np.all([(low < at) & (at < high) for low, high, at in zip(*corners, (X, Y, Z), strict=True)], axis=0)
    for name, corners in BOXES.items()
}
MAIN = T["main"]


def mirrored(triangles):
    return triangles[:, ::-1]


def both_sides(triangles):
    return [*triangles, *mirrored(triangles)]


def some_reversed(triangles, seed=0):
    flips = np.random.default_rng(seed).random(len(triangles)) < 0.4
    return np.where(flips[:, None, None], mirrored(triangles), triangles)


def jittered(triangles):
    """Each face rounds its own corners."""
    return triangles * (1 + 2e-7 * np.random.default_rng(1).uniform(-1, 1, np.shape(triangles)))


def other_diagonals(triangles):
    quads = [(a, b, c, d) for (a, b, c), (_, _, d) in zip(triangles[::2], triangles[1::2], strict=True)]
    return np.array([face for a, b, c, d in quads for face in ([a, b, d], [b, c, d])])


def sample(tmp_path, triangles, write=binary_stl, **keys):
    (tmp_path / "a.stl").write_bytes(write(np.array(triangles)))
    return solid_nodes({"shape": "stl", "file": tmp_path / "a.stl", "scale": 1, **keys}, SIZE)


A, B, C = MAIN[0]
MESHES = {
    "seams": (jittered(MAIN), S["main"]),
    "a T-junction": (split_edge(MAIN), S["main"]),
    "T-junctions on every side": (split_edge(split_edge(split_edge(MAIN, 1, (0.3, 0.7)), 4), 7, (1 / 3,)), S["main"]),
    "a T-junction with seams": (jittered(split_edge(MAIN, 3, (1 / 3,))), S["main"]),
    "a T-junction closed by a flat face": ([*split_edge(MAIN), [A, B, (A + B) / 2]], S["main"]),
    "stray flat faces": ([*MAIN, [A, B, (A + B) / 2], [A, A, C], [B, B, B], [A, 2 * B - A, B]], S["main"]),
    "a repeated face": ([*MAIN, MAIN[3]], S["main"]),
    "a face repeated in reverse": ([*MAIN, MAIN[3, ::-1]], S["main"]),
    "a side repeated with its other diagonal": ([*MAIN, *other_diagonals(MAIN)[:2]], S["main"]),
    "everything twice": ([*MAIN, *MAIN], S["main"]),
    "everything twice, with other diagonals": ([*MAIN, *other_diagonals(MAIN)], S["main"]),
    "double-sided": (both_sides(MAIN), S["main"]),
    "double-sided with seams": (jittered(both_sides(MAIN)), S["main"]),
    "double-sided with other diagonals": ([*MAIN, *mirrored(other_diagonals(MAIN))], S["main"]),
    "reversed faces": (some_reversed(MAIN), S["main"]),
    "mirrored": (mirrored(MAIN), S["main"]),
    "overlapping": ([*MAIN, *T["overlapping"]], S["main"] | S["overlapping"]),
    "overlapping, one mirrored": ([*MAIN, *mirrored(T["overlapping"])], S["main"] | S["overlapping"]),
    "overlapping, the larger mirrored": ([*mirrored(MAIN), *T["overlapping"]], S["main"] | S["overlapping"]),
    "overlapping, reversed faces": (some_reversed(np.array([*MAIN, *T["overlapping"]])), S["main"] | S["overlapping"]),
    "overlapping, double-sided": (both_sides(np.array([*MAIN, *T["overlapping"]])), S["main"] | S["overlapping"]),
    "a part within a part": ([*MAIN, *T["inner"]], S["main"]),
    "a cavity": ([*MAIN, *mirrored(T["inner"])], S["main"] & ~S["inner"]),
    "a cavity, all mirrored": ([*mirrored(MAIN), *T["inner"]], S["main"] & ~S["inner"]),
    "a cavity, double-sided": (both_sides(np.array([*MAIN, *T["inner"]])), S["main"] & ~S["inner"]),
    "a cavity, reversed faces": (some_reversed(np.array([*MAIN, *T["inner"]])), S["main"] & ~S["inner"]),
    "a core in a cavity": ([*MAIN, *mirrored(T["inner"]), *T["core"]], S["main"] & ~S["inner"] | S["core"]),
    "a bore that ends flush": ([*MAIN, *mirrored(T["through"])], S["main"] & ~S["through"]),
    **{
        f"{name}, {way}": (change(np.array([*MAIN, *T[name]])), S["main"] | S[name])
        for name in ("touching", "at an edge", "half a face")
        for way, change in {
            "as written": lambda faces: faces,
            "one mirrored": lambda faces: [*faces[:12], *mirrored(faces[12:])],
            "reversed faces": some_reversed,
            "a repeated face": lambda faces: [*faces, faces[5]],
            "double-sided": both_sides,
            "seams": jittered,
        }.items()
    },
    "three that touch, reversed faces": (
        some_reversed(np.array([*MAIN, *T["touching"], *T["above"]])),
        S["main"] | S["touching"] | S["above"],
    ),
}


@pytest.mark.parametrize("name", MESHES)
def test_a_mesh_gives_the_solid_that_a_person_sees(tmp_path, name):
    triangles, expected = MESHES[name]
    solid, warnings = sample(tmp_path, np.random.default_rng(2).permutation(np.array(triangles)))
    assert np.array_equal(solid, expected)
    assert warnings == []


@pytest.mark.parametrize("write", [binary_stl, text_stl])
@pytest.mark.parametrize("offset", [0, 300])
def test_a_surface_of_revolution_closes_at_its_seam(tmp_path, write, offset):
    triangles = tube_triangles(4.3, 2, 13) + np.array([0, 7, 6]) + offset
    solid, _ = sample(tmp_path, triangles, write, origin=[-offset] * 3)
    assert np.array_equal(solid, (np.hypot(Y - 7, Z - 6) < 4.3) & (X > 2) & (X < 13))


def test_voxels_written_as_a_mesh_come_back(tmp_path):
    """Cubes that touch at faces, edges and corners, around pockets."""
    cells = np.zeros(X.shape, bool)
    cells[1:9, 1:9, 1:9] = np.random.default_rng(3).random((8, 8, 8)) < 0.7
    every_face = np.concatenate([box_triangles(at[::-1], at[::-1] + 1) for at in np.argwhere(cells)])
    middles = np.round(3 * every_face.mean(1)) // 3 + (np.ptp(every_face, axis=1) == 0) / 2
    _, inverse, counts = np.unique(middles, axis=0, return_inverse=True, return_counts=True)
    outside = every_face[counts[inverse.ravel()] == 2]
    for triangles in (every_face, outside, mirrored(outside), some_reversed(outside)):
        assert np.array_equal(sample(tmp_path, triangles)[0], cells)


@pytest.mark.parametrize(
    "triangles",
    [
        MAIN[1:],
        MAIN[2:],
        [*MAIN[1:], MAIN[5]],
        split_edge(MAIN)[:-1],
        both_sides(MAIN[1:]),
        [*MAIN[2:], *MAIN[:2] - [0.01, 0, 0]],
        [*MAIN, *T["overlapping"][1:]],
        tube_triangles(4, 2, 13)[:-4] + 6,
    ],
    ids=["triangle", "side", "and a repeat", "at a T-junction", "double-sided", "gap", "second shell", "seam"],
)
def test_a_real_hole_is_refused(tmp_path, triangles):
    with pytest.raises(enskog.InputError, match="not closed"):
        sample(tmp_path, triangles)


@pytest.mark.parametrize(
    "membrane",
    [box_triangles([12.6, 0, 0], [12.9, 14, 12]), both_sides(box_triangles([12.6, 0, 0], [13, 14, 12])[:2])],
    ids=["thin", "a sheet"],
)
def test_a_shell_that_covers_no_node_is_warned_of(tmp_path, membrane):
    solid, (warning,) = sample(tmp_path, [*MAIN, *membrane])
    assert np.array_equal(solid, S["main"])
    assert "the shell from (12.6, 0, 0)" in warning
    assert "covers no node" in warning


def test_a_mesh_that_folds_onto_itself_is_warned_of(tmp_path):
    (warning,) = sample(tmp_path, MAIN, scale=1.75)[1]
    assert "the mesh spans 14 along z and the domain 12" in warning
    assert sample(tmp_path, MAIN, origin=[10, 0, -4])[1] == []
