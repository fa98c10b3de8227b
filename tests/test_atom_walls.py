"""The potential of atoms, and the Lennard-Jones fluid's flow: against direct sums, the reference and LAMMPS."""

import itertools

import numpy as np
import pytest

import enskog
import reference
from helpers import INF, V_T, box, orders, relative_error, run
from lammps.decks import recorded_response
from lammps.twins import response_of, twin_of

SIZE = np.array([19, 6, 23])
ATOMS = [("C", 3.2, 1.1, -2.5), ("O", 17.9, 5.2, 11.3), ("C", -4.4, 9.7, 24.2), ("O", 8.3, 2.9, 60)]
PAIRS = {"sigma": {"C": 3.1, "O": 2.6}, "epsilon": {"C": 0.2, "O": 0.5}}


def case_with(folder, atoms=ATOMS, size=SIZE, **keys):
    (folder / "atoms.xyz").write_text(f"{len(atoms)}\n\n" + "".join(" ".join(map(str, atom)) + "\n" for atom in atoms))
    potential = {"kind": "atoms", "file": folder / "atoms.xyz", "scale": 1, "cutoff": 3.5, **PAIRS, **keys}
    tables = {"method": {"omega": 1}, "run": {"until": "equilibrium"}, "output": {"fields": ["external_potential"]}}
    return box(size.tolist(), [0], [True, True, False], potential=[potential], **tables)


def direct_sum(shift):
    nodes = np.moveaxis(np.indices(SIZE[::-1])[::-1], 0, -1) + 0.5
    total, tail = np.zeros(SIZE[::-1]), lambda x: 4 * (x**-12 - x**-6)
    for (element, *position), i, j in itertools.product(ATOMS, range(-2, 3), range(-5, 6)):
        x = np.linalg.norm(nodes - position - SIZE * [i, j, 0], axis=-1) / PAIRS["sigma"][element]
        total += np.where(x < 3.5, PAIRS["epsilon"][element] * (tail(x) - shift * tail(3.5)), 0)
    return total


@pytest.mark.parametrize("shift", [False, True])
def test_the_potential_is_the_sum_over_all_atoms_and_images(device, tmp_path, shift):
    result, expected = run(case_with(tmp_path, shift=shift), device=device), direct_sum(shift)
    fluid = result.density() > 0
    assert not fluid[expected > 8].any() and fluid[expected < 1].all()
    assert np.abs(result["external_potential_a"] - expected)[fluid].max() < 1e-12
    assert np.ptp(np.log(result.density()[fluid]) + expected[fluid]) < 1e-11


def test_atoms_stretch_with_the_rounding_of_a_periodic_length(tmp_path):
    shrunk = [(element, x * 18.7 / 19, y, z) for element, x, y, z in ATOMS]
    stretched = run(case_with(tmp_path, shrunk, np.array([18.7, 6, 23])))
    assert relative_error(stretched.density(), run(case_with(tmp_path)).density()) < 1e-11


def test_an_atom_on_both_faces_of_a_cell_counts_once(tmp_path):
    once = run(case_with(tmp_path, [("C", 0, 2, 5)]))
    twice = run(case_with(tmp_path, [("C", 0, 2, 5), ("C", 19, 2, 5)]))
    assert (once.density() == twice.density()).all()
    assert "count only once" in " ".join(twice.summary["warnings"])


def test_a_pdb_file_needs_no_scale(tmp_path):
    (tmp_path / "one.pdb").write_text(f"{'HETATM    1  C   UNK A   1':<30}{4:8.3f}{5:8.3f}{6:8.3f}\n")
    pair = {"sigma": "0.3 nm", "epsilon": "50 K"}
    case = {
        "units": "physical",
        "domain": {"size": ["1.2 nm"] * 3, "resolution": "15 /nm"},
        "species": [{"fluid": "argon"}],
        "fluid": {"temperature": "300 K", "pressure": "1 bar"},
        "potential": [{"kind": "atoms", "file": tmp_path / "one.pdb", **pair}],
    }
    closed = np.argwhere(run(case, {"run.until": "equilibrium"}).density() == 0)
    assert (closed.mean(0) + 0.5) / 15 == pytest.approx([0.6, 0.5, 0.4], abs=1e-9)


def test_what_is_wrong_with_atoms_is_named(tmp_path):
    for keys, message in (
        ({"sigma": {"C": 3}}, 'sigma: lacks the element "O"'),
        ({"sigma": {"C": 3}, "epsilon": 1}, "line 4.*lacks this element"),
        ({"cutoff": 0.5}, "must be from 1 to 100"),
        ({"sigma": 1e5}, "images within the cutoff"),
        ({"size": np.array([INF, 6, 23])}, "three finite lengths"),
    ):
        with pytest.raises(enskog.InputError, match=message):
            enskog.check(case_with(tmp_path, **keys))
    assert "no atom is within" in " ".join(enskog.check(case_with(tmp_path, origin=[0, 0, 500]))["warnings"])


def test_other_atoms_do_not_resume_a_run(tmp_path):
    steps = {"run": {"steps": 2}}
    run(case_with(tmp_path) | steps, output=tmp_path / "out")
    with pytest.raises(enskog.InputError):
        run(case_with(tmp_path, [*ATOMS, ("C", 9, 3, -9)]) | steps, output=tmp_path / "out", resume=True)


def shear_wave(temperature, n, wavelength, sigma=6, **fluid):
    return {
        "units": "lattice",
        "domain": {"size": [INF, wavelength]},
        "species": [{"sigma": sigma, "epsilon": 1}],
        "attraction": {"kind": "lennard-jones"},
        "fluid": {"temperature": temperature, "density": n / sigma**3, **fluid},
        "method": {"engine": "linear"},
        "drive": {"acceleration": [1e-9, 0], "modulation": {"axis": "y", "wavelength": wavelength}},
        "run": {"tolerance": 1e-10},
    }


def measured_viscosity(case):
    k = 2 * np.pi / case["domain"]["size"][1]
    return case["fluid"]["density"] * 1e-9 / (k**2 * run(case).velocity()[..., 0].max())


def test_a_long_wave_tends_to_the_published_viscosity_or_the_one_given():
    """Lautenschlaeger and Hasse's fit gives 1.2515 here, in Lennard-Jones units."""
    for given in (None, 2.0):
        errors = []
        for sigma in (6, 12):
            unit = V_T / np.sqrt(1.2) / sigma**2
            case = shear_wave(1.2, 0.7, 200 * sigma + 2, sigma, **({"viscosity": given * unit} if given else {}))
            assert enskog.check(case)["viscosity"] == pytest.approx((given or 1.2515) * unit, rel=1e-3)
            errors.append(measured_viscosity(case) / enskog.check(case)["viscosity"] - 1)
        assert abs(errors[-1]) < 2e-3 and orders(errors) == pytest.approx(2, abs=0.15)


def test_scaled_collisions_are_the_references(device):
    """Those of a Lennard-Jones fluid, whose fitted viscosity is that of the test above."""
    case = shear_wave(1.2, 0.7, 30)
    diameter = enskog.check(case)["species"][0]["diameter"]
    omega = 1.16145 * 1.2**-0.14874 + 0.52487 * np.exp(-0.7732 * 1.2) + 2.16178 * np.exp(-2.43787 * 1.2)
    n, extra = np.full((1, 30), 0.7 / 6**3), omega * 36 / diameter**2 - 1
    packing = np.pi / 6 * n[0, 0] * diameter**3
    contact = (1 + (2 * packing) ** 8) * (1 - packing / 2) / (1 - packing) ** 3 + extra
    y, dilute = 4 * packing * contact, 5 / 16 * np.sqrt(1.2 / np.pi) * 36 / diameter**2
    plain = dilute / contact * (1.016 * (1 + 0.4 * y) ** 2 + 48 / (25 * np.pi) * y**2)
    options = {"mirrored": [2], "extra_collisions": extra, "stiffening": 1.2515 / plain}
    flow = reference.LinearFlow(reference.HardSpheres((30,), [diameter]), n, [0], **options)
    wave = np.sin(2 * np.pi * (np.arange(30) + 0.5) / 30)
    flow.solve([[0, 1e-9 / V_T**2, 0]], wave, tolerance=1e-11)
    assert relative_error(run(case, device=device).velocity()[0, :, 0, 0], V_T * flow.flux(0, 1) / n[0]) < 1e-4


def test_transport_reports_the_viscosity_that_it_used(tmp_path):
    case = shear_wave(1.2, 0.7, 40, viscosity=0.02) | {"drive": {}}
    case["domain"]["periodic"] = [True, False]
    found = enskog.transport(case, progress=False)
    assert [found["viscosity"], found["pore_viscosity"]] == pytest.approx([0.02, 0.02], rel=1e-5)


def test_the_pores_viscosity_is_the_bulks_at_the_packing_that_the_particles_feel():
    case = shear_wave(1.2, 0.6, 24) | {"drive": {}}
    case["domain"]["periodic"] = [True, False]
    found, plan = enskog.transport(case, progress=False), enskog.check(case)
    diameter, nodes = plan["species"][0]["diameter"], plan["padded_grid"][1]
    n = np.pad(run(case, {"run.until": "equilibrium"}).density()[0, :, 0], (0, nodes - 24))
    _, packing = reference.linear.smooth_measures(reference.HardSpheres((nodes,), [diameter]), n[None])
    felt = (n @ packing / n.sum()) / (np.pi / 6 * diameter**3) * 6**3
    assert found["pore_viscosity"] == pytest.approx(enskog.check(shear_wave(1.2, felt, 24))["viscosity"], rel=1e-5)
    assert abs(found["pore_viscosity"] / found["viscosity"] - 1) > 0.1


# `expected` is how far an independent solution of the same equations in NumPy lies from LAMMPS.
@pytest.mark.parametrize(
    ("name", "resolution", "expected"),
    [
        ("bulk_T0.8_n0.78", 12, -0.017),
        ("bulk_T1.2_n0.7", 12, -0.022),
        ("bulk_T2_n0.3", 12, 0.029),
        ("slit_dense", 8, 0.014),
        ("slit_gas", 8, -0.089),
    ],
)
def test_flows_beside_lammps(tmp_path, name, resolution, expected):
    case = twin_of(name, resolution, tmp_path)
    error = response_of(case, run(case)) / recorded_response(name)[0] - 1
    assert error == pytest.approx(expected, abs=2e-3)
