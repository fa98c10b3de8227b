"""The linear engine, field by field against NumPy, which shares no code with it."""

from functools import cache

import numpy as np
import pytest

import enskog
import reference
from helpers import BOTTLENECK, INF, V_T, box, relative_error, run

MAXWELL = {"excludes": "centers", "kind": "maxwell", "accommodation": 0.6}
STEP = {"shape": "box", "min": [4, 0], "max": [10, 3]}


def with_masses(case, *masses):
    for species, mass in zip(case["species"], masses, strict=True):
        species["mass"] = mass
    return case


def pore(periodic=(True, False, True)):
    return box([10, 7, 9], [4], periodic, 0.2, solid=[{"shape": "sphere", "center": [4, 2, 3], "radius": 2.7}])


def membrane(**method):
    case = box([24, 7], [4], [True, False], 0.2, solid=[STEP], method=method)
    case["fluid"]["ensemble"] = "reservoir"
    return case


LOPSIDED = [STEP, {"shape": "box", "min": [8, 0], "max": [10, 5]}]
CASES = {
    "reservoir": (membrane(), [1, 0], 4),
    "reservoir, weak bath": (membrane(heat_bath=0.2), [1, 0], 4),
    "lopsided and insulated": (box([17, 13], [4], [True, False], 0.2, solid=LOPSIDED), [1, 0], 4),
    "slit": (box([INF, 35], [8], [True, False], 0.26), [1, 0], 4),
    "slit, Maxwell, order 6": (box([INF, 21], [6], [True, False], 0.2, walls=MAXWELL), [1, 0], 6),
    "gas, order 8": (box([INF, 16], [0.5], [True, False], 0.001, walls=MAXWELL), [1, 0], 8),
    "tube": (
        box(
            [INF, 18, 18],
            [6],
            [True, False, False],
            solid=[{"shape": "cylinder", "axis": "x", "center": [0, 9, 9], "radius": 9, "invert": True}],
        ),
        [1, 0, 0],
        4,
    ),
    "bottleneck": (
        box([120, 35], [8], [True, False], 0.26, solid=[STEP | {"min": [45, 0], "max": [75, 7]}]),
        [1, 0],
        4,
    ),
    "unequal masses": (
        with_masses(box([17, 11], [5, 3.5], [True, False], 0.2, walls=MAXWELL, solid=[STEP]), 1, 0.2),
        [1, 0],
        4,
    ),
    "pore": (pore(), [1, 0, 0.4], 4),
    "across and along a rod": (
        box([13, 11, INF], [4], packing=0.2, solid=[{"shape": "sphere", "center": [5, 4, 0], "radius": 3.1}]),
        [1, 0.3, 0.5],
        4,
    ),
}


def settings(name):
    case, direction, order = CASES[name]
    drive = {"acceleration": [1e-4 * part for part in direction]}
    method = case.get("method", {}) | {"engine": "linear", "order": order}
    return case | {"drive": drive, "method": method, "run": {"tolerance": 1e-9}}


@cache
def expected(name):
    """On the solver's own padded grid, since the closure reaches all of it. Returns fields as [z, y, x]."""
    case, (_, direction, order) = settings(name), CASES[name]
    at_rest = run(case, {"run.until": "equilibrium"})
    padded = enskog.check(case)["padded_grid"]
    axes = [axis for axis, nodes in enumerate(padded) if nodes > 1]
    ours = np.array([at_rest.density(species).T.squeeze() for species in at_rest.species])
    within = (slice(None), *map(slice, ours.shape[1:]))
    fluid = np.zeros((len(ours), *(padded[axis] for axis in axes)), bool)
    fluid[within] = ours > 0
    spheres = reference.HardSpheres(fluid.shape[1:], [species["diameter"] for species in case["species"]])
    density = reference.equilibrium(spheres, fluid, number=ours.reshape(len(ours), -1).sum(1))
    mass = np.array([species.get("mass", 1) for species in case["species"]])
    direction = np.pad(direction, (0, 3 - len(direction)))
    flow = reference.LinearFlow(
        spheres,
        density,
        axes,
        heat_bath=case["method"].get("heat_bath", 3 if "ensemble" in case["fluid"] else 0),
        longest=max(size for size in case["domain"]["size"] if size < INF),
        mass=mass,
        order=order,
        accommodation=case["walls"].get("accommodation"),
        mirrored=[axis for axis in range(3) if axis not in axes and direction[axis] == 0],
    )
    flow.solve(np.outer(mass, 1e-4 * direction) / V_T**2, tolerance=1e-13)
    flux = V_T * np.array([[flow.flux(a, axis)[within[1:]] for axis in range(3)] for a in range(len(mass))])
    change = flow.solution[:, 0].reshape(density.shape)[within]
    return density[within], flux, change, flow


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_density_velocity_and_chemical_potential(device, name):
    if device == "standin" and name == "bottleneck":
        pytest.skip("the other cases take the same paths, in a fraction of the time")
    density, flux, change, _ = expected(name)
    result = run(settings(name), device=device)
    for a, species in enumerate(result.species):
        n = density[a]
        assert relative_error(result.density(species).T.squeeze(), n) < 1e-9
        velocity = np.divide(flux[a], n, where=n > 0, out=np.zeros_like(flux[a]))
        assert relative_error(result.velocity(species).T.squeeze(), velocity) < 1e-6
        ours = result[f"chemical_potential_change_{species}"].T.squeeze()
        theirs = (n > 0) * (change[a] - (n * change[a]).sum() / n.sum())
        assert np.abs(ours - theirs).max() < 1e-6 * max(np.abs(theirs).max(), 1e-6)


@pytest.mark.slow
def test_the_references_operator_is_symmetric():
    flow = expected("unequal masses")[3]
    sign = (np.where(flow.orders % 2, 1.0, -1.0)[:, None] * flow.active).ravel()[flow.unknowns]
    one, other = np.random.default_rng(0).normal(size=(2, len(sign)))
    assert one @ (sign * flow.apply(other)) == pytest.approx(other @ (sign * flow.apply(one)), rel=1e-11)


@pytest.mark.parametrize("turn", [(1, 2, 0), (2, 0, 1), (0, 2, 1)])
@pytest.mark.parametrize("size", [[10, 7, 9], [10, 7, INF]], ids=["three axes", "two axes"])
def test_a_case_turned_onto_other_axes_gives_the_same_flow(turn, size):
    def flow(order):
        turned = lambda values: [values[axis] for axis in order]
        solid = [{"shape": "sphere", "center": turned([4, 2, 3]), "radius": 2.7}]
        case = with_masses(
            box(turned(size), [4, 3], turned([True, False, True]), 0.2, walls=MAXWELL, solid=solid), 1, 3
        )
        result = run(case, {"drive.acceleration": turned([1e-4, 0, 3e-5]), "run.tolerance": 1e-9})
        back = np.argsort(order)
        return result.velocity("b").transpose(2, 1, 0, 3).transpose(*back, 3)[..., back]

    assert relative_error(flow(turn), flow((0, 1, 2))) < 1e-7


def test_the_bottleneck_in_single_precision(device):
    overrides = {"method.engine": "linear", "domain.resolution": 4}
    double = run(BOTTLENECK, overrides, device="cpu")
    single = run(BOTTLENECK, overrides, device=device, precision="single")
    assert relative_error(single["velocity"], double["velocity"]) < 1e-4
    assert any("rounding" in warning for warning in single.summary["warnings"])
