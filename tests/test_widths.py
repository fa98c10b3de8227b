"""A little of everything in two dimensions. `tools/test widths` runs it at each width of the CPU's vectors.

No row here fills a whole number of vectors, so each ends in filler.
"""

import pytest

import enskog
import test_linear_reference
import test_reference
from helpers import assert_same_fields, ions, obstacle_course, relative_error, run

CASES = {
    "one species": obstacle_course(2, (4,)),
    "mixture": obstacle_course(2, (5, 4)),
    "ions": ions(),
    "linear": obstacle_course(2, (5, 4), method={"engine": "linear"}),
}


@pytest.mark.parametrize("diameters", [(4,), (5, 3)])
def test_the_lattice_engine_matches_the_reference(diameters):
    test_reference.test_periodic_box("cpu", 2, diameters, "wb-tr")


def test_walls_ions_and_attraction_match_the_reference():
    test_reference.test_maxwell_walls("cpu", 2, (5, 3), 0.4)
    test_reference.test_ions("cpu", 2)
    test_reference.test_equilibrium("cpu", "reservoir")


def test_the_linear_engine_matches_the_reference():
    test_linear_reference.test_density_velocity_and_chemical_potential("cpu", "unequal masses")


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("name", CASES)
def test_a_search_resumes_with_the_same_bits(tmp_path, name, precision):
    options, tolerance = (
        {"precision": precision, "device": "cpu"},
        {"run.tolerance": 1e-7 if precision == "double" else 1e-3},
    )
    whole = run(CASES[name], tolerance, **options)
    with pytest.raises(enskog.SolverError, match="max_steps"):
        run(CASES[name], tolerance | {"run.max_steps": 3 * whole.summary["steps"] // 4}, output=tmp_path, **options)
    assert_same_fields(run(CASES[name], tolerance, output=tmp_path, resume=True, **options), whole)


@pytest.mark.parametrize("name", CASES)
def test_single_precision_is_near_double(name):
    single, double = (run(CASES[name], precision=precision, device="cpu") for precision in ("single", "double"))
    assert relative_error(single.velocity(), double.velocity()) < 1e-3
