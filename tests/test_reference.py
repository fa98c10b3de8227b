"""Field by field against the NumPy reference, which shares no code with the solver."""

import numpy as np
import pytest
from scipy.integrate import quad

import reference
from helpers import SCHEMES, box, relative_error, run

STEPS = 50
SHAPES = {2: (20, 17), 3: (12, 9, 10)}


def smooth_noise(generator, components, shape):
    """A few long waves, as [component, x, y, z]."""
    grid = np.meshgrid(*(2 * np.pi * np.arange(n) / n for n in shape), indexing="ij")
    waves = lambda: np.sin(sum(generator.integers(-1, 2) * x for x in grid) + generator.uniform(0, 6))
    return np.array([sum(waves() for _ in range(3)) / 3 for _ in range(components)])


def compare(device, dimensions, diameters, method=None, walls=None, tables=None, mean_fields=None, slanted=False):
    """Starts both from the same rough state, in a potential and under a drive."""
    shape, count, method = SHAPES[dimensions], len(diameters), method or {}
    generator = np.random.default_rng(7)
    fluid = np.ones(shape, bool)
    if walls:
        fluid[:, :2], fluid[3:7, :4] = False, False
    if slanted:
        fluid[range(9, 12), range(4, 7)] = False
    mean = 0.15 / (np.pi / 6 * np.sum(np.power(diameters, 3.0))) if max(diameters) else 1
    density = fluid * mean * (1 + 0.05 * smooth_noise(generator, count, shape))
    density *= density[0].sum() / density.sum(tuple(range(1, dimensions + 1)), keepdims=True)
    velocity = fluid * 0.02 * smooth_noise(generator, count * dimensions, shape).reshape(count, dimensions, *shape)
    potential = 0.1 * smooth_noise(generator, count, shape)
    drive = [2e-4, -1e-4, 1.5e-4][:dimensions]

    case = box(shape, diameters, method=method, drive={"acceleration": drive}, run={"steps": STEPS}, **(tables or {}))
    case["walls"] |= walls or {}
    nonlocal_terms = reference.HardSpheres(shape, diameters) if max(diameters) else None
    if mean_fields:
        mean_fields(case, nonlocal_terms)
    flip = lambda fields: np.array([field.T for field in fields])
    result = run(
        case, device=device, solid=~fluid.T, potential=flip(potential), density=flip(density), velocity=flip(velocity)
    )

    # The reference's step leaves the fields of its start, so it takes one more.
    expected = reference.Simulation(
        nonlocal_terms,
        density,
        method.get("scheme", "wb-tr"),
        method.get("omega"),
        fluid=np.array([fluid] * count),
        potential=potential,
        drive=drive,
        u=velocity,
        magic=None if method.get("collision") == "bgk" else 3 / 16,
        accommodation=case["walls"].get("accommodation"),
        pressure=method.get("pressure", "link"),
        closure=method.get("closure", "fmt"),
        predictor=method.get("friction") != "explicit",
    ).run(STEPS + 1)
    for a, name in enumerate(result.species):
        assert relative_error(result.density(name).squeeze().T, expected.n[a]) < 1e-10
        assert relative_error(result.velocity(name).squeeze().T[:dimensions], expected.u[a]) < 1e-10


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("diameters", [(4,), (5, 3)])
@pytest.mark.parametrize("dimensions", [2, 3])
def test_periodic_box(device, dimensions, diameters, scheme):
    compare(device, dimensions, diameters, {"scheme": scheme})


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("dimensions", [2, 3])
def test_ideal_gas(device, dimensions, scheme):
    compare(device, dimensions, (0,), {"scheme": scheme, "omega": 1.2})


@pytest.mark.parametrize("dimensions", [2, 3])
def test_links_between_solid_nodes_that_share_an_edge_are_walls(device, dimensions):
    compare(device, dimensions, (4,), walls={"kind": "bounce-back"}, slanted=True)


def test_five_species(device):
    compare(device, 2, (6, 5, 4, 3.5, 3))


@pytest.mark.parametrize(
    "method",
    [{"scheme": scheme, "omega": 1.0, "collision": "bgk"} for scheme in SCHEMES]
    + [
        {"scheme": "dd-tr", "pressure": "moment"},
        {"scheme": "dd-eu", "pressure": "moment", "omega": 1.0},
        {"scheme": "dd-tr", "pressure": "moment", "closure": "contact"},
        {"scheme": "sd-tr", "closure": "contact"},
        {"scheme": "sd-eu", "closure": "contact", "omega": 1.0},
        {"scheme": "wb-tr", "friction": "explicit"},
        {"scheme": "dd-tr", "friction": "explicit", "omega": 0.8},
    ],
    ids=lambda method: "-".join(map(str, method.values())),
)
@pytest.mark.parametrize(("dimensions", "diameters"), [(2, (5, 3)), (3, (4,))])
def test_every_variant_with_bounce_back(device, dimensions, diameters, method):
    compare(device, dimensions, diameters, method, walls={"kind": "bounce-back"})


@pytest.mark.parametrize("accommodation", [0, 0.4, 1])
@pytest.mark.parametrize(("dimensions", "diameters"), [(2, (5, 3)), (3, (4,))])
def test_maxwell_walls(device, dimensions, diameters, accommodation):
    compare(device, dimensions, diameters, walls={"kind": "maxwell", "accommodation": accommodation})


@pytest.mark.parametrize("dimensions", [2, 3])
def test_ions(device, dimensions):
    def add_charges(case, nonlocal_terms):
        case["electrostatics"] = {"bjerrum_length": 3}
        case["species"][0]["valence"], case["species"][1]["valence"] = 1, -1
        nonlocal_terms.charge([1, -1], 3, np.zeros(nonlocal_terms.shape))

    compare(device, dimensions, (5, 3), mean_fields=add_charges)


@pytest.mark.parametrize("kind", ["lennard-jones", "square-well", "yukawa"])
def test_attraction(device, kind):
    sigma = np.array([[4.0, 3.5], [3.5, 3.0]])
    epsilon = np.array([[0.5, 0.2], [0.2, 0.3]])
    core = {"lennard-jones": 2 ** (1 / 6), "square-well": 2, "yukawa": 1}[kind]

    def tail(x):
        return -1 if x <= core else 4 * (x**-12 - x**-6) if kind == "lennard-jones" else -np.exp(1.8 * (1 - x)) / x

    def transform(wave):
        return quad(
            lambda x: 4 * np.pi * x**2 * tail(x) * np.sinc(wave * x / np.pi), 0, 2, points=[core], epsabs=1e-13
        )[0]

    def add_tails(case, nonlocal_terms):
        case["attraction"] = {
            "kind": kind,
            "range" if kind == "square-well" else "cutoff": 2,
            "pair": [{"species": ["a", "b"], "epsilon": 2 * epsilon[0, 1]}],
        }
        case["fluid"]["temperature"] = 2
        for a, species in enumerate(case["species"]):
            species |= {"epsilon": 2 * epsilon[a, a]} | ({"sigma": sigma[a, a]} if kind == "lennard-jones" else {})
        lengths = np.linalg.norm(nonlocal_terms.k, axis=0)
        spectrum = np.vectorize(transform)(sigma[..., None, None] * lengths)
        nonlocal_terms.add_tail((epsilon * sigma**3)[..., None, None] * spectrum * nonlocal_terms.voxel)

    compare(device, 2, (4, 3), mean_fields=add_tails)


@pytest.mark.parametrize("ensemble", ["closed", "reservoir"])
def test_equilibrium(device, ensemble):
    fluid = np.ones((2, 24, 20), bool)
    fluid[:, :, :7], fluid[:, 5:12, :10] = False, False
    bulk = np.full(2, 0.3 / (np.pi / 6 * (6**3 + 4**3)))
    amount = {"reservoir": bulk} if ensemble == "reservoir" else {"number": bulk * fluid[0].sum()}
    expected = reference.equilibrium(reference.HardSpheres((24, 20), [6, 4]), fluid, **amount)
    case = box((24, 20), (6, 4), packing=0.3, run={"until": "equilibrium"})
    result = run(case, {"fluid.ensemble": ensemble}, solid=~fluid[0].T, device=device)
    assert result.summary["status"] == "equilibrium"
    assert relative_error([result.density(name)[0].T for name in "ab"], expected) < 1e-10
