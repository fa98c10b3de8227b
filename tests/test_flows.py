"""Steady flows with known figures, from the NumPy reference at full size."""

import numpy as np
import pytest

import enskog
from helpers import (
    BOTTLENECK,
    INF,
    ROOT,
    V_T,
    assert_same_fields,
    box,
    obstacle_course,
    orders,
    relative_error,
    run,
    slit,
    spheres,
)

PAPER = {"method.omega": 8 * np.sqrt(3), "method.collision": "bgk"}


@pytest.mark.parametrize(
    ("width", "packing", "diameters", "accommodation", "drive", "mobility"),
    [
        (4.375, 0.13, (1,), None, 0.07, 1.5516),
        (4.375, 0.26, (1,), None, 0.08, 1.5190),
        (4.375, 0.34, (1,), None, 0.09, 1.1581),
        (10, 0.20, (1,), None, 0.014, 8.6019),
        (10, 0.40, (1,), None, 0.026, 4.2317),
        (4.375, 0.26, (1, 0.5), None, 0.06, 1.9684),
        (4.375, 0.34, (1, 0.5), None, 0.07, 1.6022),
        (4.375, 0.26, (1,), 1, 0.06, 2.5933),
        (7, 0.35, (1,), 1, 0.035, 3.7595),
        (4.375, 0.26, (1,), 0.5, 0.04, 4.7418),
    ],
)
def test_slits(device, width, packing, diameters, accommodation, drive, mobility):
    walls = {"walls.kind": "maxwell", "walls.accommodation": accommodation} if accommodation else {}
    summary = run(slit(width, packing, drive, diameters), walls, device=device).summary
    assert summary["mean_velocity"][0] / drive == pytest.approx(mobility, rel=3e-3)


def test_bottleneck(device):
    summary = run(BOTTLENECK, {"drive.acceleration.0": 0.09}, device=device).summary
    assert summary["mean_velocity"][0] / 0.09 == pytest.approx(1.2094, rel=3e-3)


@pytest.mark.parametrize(("scheme", "velocity"), [("sd-eu", 0.05255), ("sd-tr", 0.04305), ("dd-tr", 0.04319)])
def test_bottleneck_with_the_papers_collisions(scheme, velocity):
    summary = run(BOTTLENECK, {**PAPER, "method.scheme": scheme}).summary
    assert summary["mean_velocity"][0] * V_T == pytest.approx(velocity, rel=3e-3)


@pytest.mark.parametrize(
    ("diameters", "velocities"), [((1,), [0.02841]), ((1, 0.5), [0.03407, 0.04160]), ((1, 0.25), [0.04095, 0.05090])]
)
def test_small_spheres_lubricate(diameters, velocities):
    summary = run(BOTTLENECK, {**PAPER, "fluid.packing": 0.34, "species": spheres(*diameters)}).summary
    assert [one["mean_velocity"][0] * V_T for one in summary["species"]] == pytest.approx(velocities, rel=3e-3)


def test_flow_rate_converges_at_second_order():
    rates = [
        run(slit(4, drive=0.002, resolution=nodes)).summary["mean_velocity"][0] / 0.002 for nodes in (4, 8, 16, 32)
    ]
    assert rates == pytest.approx([1.2496, 1.2817, 1.2886, 1.2895], abs=5e-4)
    assert min(orders(np.diff(rates))) > 1.9


HARD_CASES = {
    "bottleneck at 0.46": (BOTTLENECK, {"fluid.packing": 0.46}),
    "diameters 8 and 2": (BOTTLENECK, {"fluid.packing": 0.34, "species": spheres(1, 0.25)}),
    "duct with a step": (
        box(
            [32, 22, 18],
            [8],
            [True, False, False],
            0.34,
            solid=[{"shape": "box", "min": [10, 0, 0], "max": [22, 7, 18]}],
        ),
        {"drive.acceleration": [1e-3, 0, 0]},
    ),
    "narrow tube": (
        box(
            [INF, 20, 20],
            [8],
            [True, False, False],
            0.4,
            solid=[{"shape": "cylinder", "axis": "x", "center": [0, 10, 10], "radius": 8.8, "invert": True}],
        ),
        {"drive.acceleration": [1e-3, 0, 0], "fluid.ensemble": "reservoir"},
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", HARD_CASES)
def test_dense_cases_are_stable_and_both_routes_agree(name):
    case, overrides = HARD_CASES[name]
    stepped, accelerated = (run(case, {**overrides, "run.accelerate": flag}) for flag in (False, True))
    assert stepped.summary["status"] == accelerated.summary["status"] == "steady"
    assert stepped.summary["mean_velocity"][0] > 0
    assert accelerated.summary["mean_velocity"][0] == pytest.approx(stepped.summary["mean_velocity"][0], rel=5e-6)
    assert accelerated.summary["mass_drift"] < 1e-12


@pytest.mark.parametrize("accelerate", [False, True])
@pytest.mark.parametrize("case", [slit(12, 0.2, 0.005), obstacle_course()], ids=["wide slit", "mixture"])
def test_the_tolerance_bounds_the_distance_to_the_steady_state(case, accelerate):
    exact = run(case, {"run.tolerance": 1e-11}).velocity()
    found = run(case, {"run.tolerance": 1e-4, "run.accelerate": accelerate}).velocity()
    assert np.linalg.norm(found - exact) / np.linalg.norm(exact) < 1.5e-4


@pytest.mark.parametrize("diameters", [(5,), (5, 4)])
def test_the_depth_of_the_history_changes_only_the_way(device, diameters):
    case = obstacle_course(diameters=diameters, run={"tolerance": 1e-10})
    stepped = run(case, {"run.accelerate": False})
    shallow, deep = (run(case, {"run.history": depth}, device=device) for depth in (3, 30))
    assert deep.summary["steps"] < shallow.summary["steps"] < stepped.summary["steps"]
    for found in (shallow, deep):
        assert relative_error(found.velocity(), stepped.velocity()) < 1e-9
        assert found.summary["mass_drift"] < 1e-13


@pytest.mark.parametrize("depth", [2, 41, 3.5])
def test_a_history_out_of_range_is_refused(depth):
    with pytest.raises(enskog.InputError, match=r"run\.history.*must be"):
        run(slit(4), {"run.history": depth})


def test_a_mixture_takes_hardly_more_steps_than_one_species():
    flat = {"domain.size": [8, 8], "solid.0.center": [4, 4], "drive.acceleration": [2e-3, 0], "run.history": 12}
    one, three = (run(ROOT / f"tools/benchmark/cases/{name}.toml", flat) for name in ("cube", "cube-mixture"))
    assert three.summary["steps"] < 1.6 * one.summary["steps"]


@pytest.mark.parametrize("diameters", [(1,), (1, 0.6)])
def test_hard_spheres_reach_their_equilibrium_in_few_iterations(device, diameters):
    details = []
    case = slit(6, 0.3, diameters=diameters, run={"until": "equilibrium"})
    enskog.run(case, device=device, progress=lambda phase, _, detail: phase == "equilibrium" and details.append(detail))
    assert 3 < int(details[-1].split()[1].rstrip(",")) < 30


def test_the_tolerance_is_relative_to_the_flow_however_far_off_the_start_is():
    case = slit(4, drive=1e-7)
    assert relative_error(run(case, {"run.start": "uniform"}).velocity(), run(case).velocity()) < 1e-5


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["wb-tr", "dd-tr"])
def test_a_wide_channel_takes_a_tenth_of_the_steps(scheme):
    overrides = {"domain.resolution": 3, "method.scheme": scheme}
    stepped, accelerated = (
        run(ROOT / "tools/benchmark/cases/channel.toml", {**overrides, "run.accelerate": flag})
        for flag in (False, True)
    )
    assert accelerated.summary["steps"] < stepped.summary["steps"] / 10
    assert relative_error(accelerated.velocity(), stepped.velocity()) < 1e-5
    assert accelerated.summary["mass_drift"] < 1e-12


def test_acceleration_moves_no_particle_between_separate_channels(device):
    solid = np.zeros((30, 40), bool)
    solid[10:12], solid[12:18, 5:15] = True, True
    case = box([40, 30], [4], [True, False], drive={"acceleration": [1e-3, 0]})
    start, end = (
        run(case, {"run.until": goal}, solid=solid, device=device).density()[0, :10].sum()
        for goal in ("equilibrium", "steady")
    )
    assert end == pytest.approx(start, rel=1e-11)


@pytest.mark.parametrize("scheme", ["wb-tr", "dd-tr", "sd-tr"])
def test_single_precision_has_the_flow_rate(device, scheme):
    case = BOTTLENECK if device != "standin" else obstacle_course()
    rates = [
        run(case, {"method.scheme": scheme}, precision=precision, device=device).summary["mean_velocity"][0]
        for precision in ("single", "double")
    ]
    assert relative_error(*rates) < 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("case", [slit(4.375, drive=0.08), obstacle_course(diameters=(5,))], ids=["slit", "obstacle"])
def test_single_precision_keeps_the_mass(case):
    assert run(case, {"run.steps": 100000}, precision="single").summary["mass_drift"] < 1e-6


@pytest.mark.parametrize("omega", [0.01, 0.03, 0.05, 0.1, 1, 3, 10])
@pytest.mark.parametrize("width", [50, 200, 555, 1000])
@pytest.mark.parametrize("scheme", ["wb-tr", "sd-tr"])
def test_a_wide_slit_of_ideal_gas_settles_soon(scheme, width, omega):
    drive = 1e-3 * 12 * V_T**2 / omega / width**2
    case = box([INF, width], [0], [True, False], method={"scheme": scheme, "omega": omega})
    summary = run(case, {"drive.acceleration": [drive, 0], "run.max_steps": 1999}).summary
    # The mean of Poiseuille's parabola over the nodes.
    assert summary["mean_velocity"][0] == pytest.approx(1e-3 * (1 + 0.5 / width**2), rel=3e-6)
    assert summary["mass_drift"] < 1e-12


@pytest.mark.parametrize("scheme", ["wb-tr", "sd-tr"])
def test_a_guess_from_a_thinner_gas_leads_to_the_same_flow(device, scheme):
    case = obstacle_course(2, (0,), method={"scheme": scheme, "omega": 0.02}, run={"tolerance": 1e-9})
    guessed, stepped = (run(case, {"run.accelerate": flag}, device=device) for flag in (True, False))
    assert_same_fields(guessed, stepped, 1e-8)
    assert guessed.summary["mass_drift"] < 1e-12


def test_ideal_gases_that_flow_against_each_other_settle_as_soon(device):
    species = [{"name": name, "diameter": 0, "acceleration": [drive, 0]} for name, drive in (("a", 1e-8), ("b", -2e-8))]
    case = box([INF, 400], [0], [True, False], species=species, method={"omega": 1}, run={"max_steps": 1999})
    speeds = [one["mean_velocity"][0] for one in run(case, device=device).summary["species"]]
    assert speeds == pytest.approx([4e-4, -8e-4], rel=1e-5)
