"""Each measurement beside its peer, in the same run."""

import json
import re
import shutil
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path

import numpy as np

from lammps.decks import recorded_settings, run_deck
from md.regenerate import RESULTS, recorded_arguments

from .harness import BOTTLENECK, CASES, ROOT, ROUNDS, Harness, Row, timed
from .savings import earlier_release, pores, refinement, sweeps

SPHERES = CASES / "spheres.toml"


def plain(harness: Harness) -> Iterator[Row]:
    words = [sys.executable, Path(__file__).with_name("lbmpy_peer.py"), 192, harness.threads]
    rounds = []
    for _ in range(ROUNDS):
        own = harness.bench(CASES / "plain.toml", {})
        bandwidth = 304e-3 * own["mlups"] / own["bandwidth_share"]
        rounds.append([own["mlups"], bandwidth, float(timed(words)[1].split()[-1])])
    ours, bandwidth, peer = np.max(rounds, axis=0)
    yield Row("plain lattice Boltzmann, 192³, over lbmpy", f"{ours:.1f} and {peer:.1f} MLUPS", ours / peer, 1.05)
    yield Row("the same, share of the bandwidth", f"{bandwidth:.1f} GB/s in place", 304e-3 * ours / bandwidth, 0.9)


def spheres(harness: Harness) -> Iterator[Row]:
    variants = [({}, "double"), ({"method.scheme": "dd-tr"}, "double"), ({}, "single")]
    rounds = [
        [harness.step(SPHERES, settings, precision=precision) for settings, precision in variants]
        + [25 * float(timed([harness.build / "enskog-bare-fftw", 128, harness.threads])[1])]
        for _ in range(ROUNDS)
    ]
    step, double_distribution, single, bare = np.min(rounds, axis=0)
    yield Row(
        "hard spheres, 128³, `wb-tr`, over 25 FFTW transforms",
        f"{1e3 * step:.0f} and {1e3 * bare:.0f} ms",
        step / bare,
        0.8,
        False,
    )
    yield Row("`dd-tr` over `wb-tr`", f"{1e3 * double_distribution:.0f} ms", double_distribution / step, 1.3, False)
    yield Row("double over single", f"{1e3 * single:.0f} ms in single", step / single, 1.6)
    large = harness.step(SPHERES, {"domain.size": [256] * 3})
    yield Row("time for each node, 256³ over 128³", f"{large:.2f} s", large / 8 / step, 1.25, False)


def accuracy(harness: Harness) -> Iterator[Row]:
    double, single = (
        harness.run(BOTTLENECK, {}, precision=name)[1]["mean_velocity"][0] for name in ("double", "single")
    )
    yield Row("single: error of the flow rate", "the bottleneck", abs(single / double - 1), 1e-4, False)
    drift = harness.run(BOTTLENECK, {"run.steps": 100000}, precision="single")[1]["mass_drift"]
    yield Row("single: mass drift in 10⁵ steps", "the bottleneck", drift, 1e-6, False)


def memory(harness: Harness) -> Iterator[Row]:
    def per_node(side: int, precision: str) -> float:
        # The solve's memory does not depend on the packing, and a low one makes it short.
        settings = {"domain.size": [side] * 3, "run.start": "equilibrium", "run.steps": 2, "fluid.packing": 0.01}
        return harness.peak_bytes(harness.words("run", SPHERES, settings, precision)) / side**3

    small = per_node(128, "double")
    yield Row("peak bytes for each node, double", "128³", small, 350, False)
    # The history is whole from the first window on, so a search need not go far.
    searching = harness.peak_bytes(harness.words("run", SPHERES, {"run.start": "equilibrium", "run.tolerance": 0.9}))
    yield Row("the same on the way to a steady state", "128³, with its history", searching / 128**3, 1000, False)
    yield Row("peak bytes for each node, single", "128³", per_node(128, "single"), 250, False)
    large = per_node(256, "double")
    yield Row("memory for each node, 256³ over 128³", f"{large:.0f} bytes", large / small, 1.25, False)


def dynamics(harness: Harness) -> Iterator[Row]:
    # The long run averages over the machine's moods, so ours is repeated on both sides of it.
    before = [harness.run(BOTTLENECK, {})[0] for _ in range(7)]
    peer = timed([harness.build / "enskog-md", *recorded_arguments(RESULTS / "F_step_phi0.26.csv")[0]])[0]
    ours = float(np.median(before + [harness.run(BOTTLENECK, {})[0] for _ in range(7)]))
    yield Row(
        "molecular dynamics over the bottleneck, whole process", f"{peer:.0f} and {ours:.3f} s", peer / ours, 2000
    )
    ours = float(np.median([harness.run(BOTTLENECK, {"method.engine": "linear"})[0] for _ in range(7)]))
    yield Row("the same with the linear engine", f"{ours:.3f} s", peer / ours, 1000)


def equilibrium(harness: Harness) -> Iterator[Row]:
    def ours() -> list[tuple[float, float]]:
        runs = [harness.run(CASES / "reservoir.toml", {}) for _ in range(ROUNDS)]
        return [(summary["seconds"]["equilibrium"], whole) for whole, summary in runs]

    before = ours()
    peer, solver = timed([sys.executable, Path(__file__).with_name("feos_peer.py"), harness.threads])[1].split(None, 1)
    solve, whole = np.min(before + ours(), axis=0)
    measured = f"{float(peer):.1f} s ({solver.strip()}) and {solve:.2f} s; our whole process {whole:.2f} s"
    yield Row("FeOs over our solve for an equilibrium, 64³", measured, float(peer) / solve, 25)


def mixture(harness: Harness) -> Iterator[Row]:
    rounds = [[harness.run(CASES / f"{name}.toml", {}) for name in ("cube-mixture", "cube")] for _ in range(ROUNDS)]
    three, one = np.min([[seconds for seconds, _ in pair] for pair in rounds], axis=0)
    steps = " and ".join(str(summary["steps"]) for _, summary in rounds[0])
    measured = f"{three:.1f} and {one:.1f} s, {steps} steps"
    yield Row("three species over one, 64³, to a steady state", measured, three / one, 4, False)


def side_by_side(harness: Harness) -> Iterator[Row]:
    smaller = ["--set", "domain.size=[6, 6, 6]", "--set", "solid.0.center=[3, 3, 3]", "--set", "solid.0.radius=1.5"]
    # Without --threads, as a script would have it.
    words = [harness.build / "enskog", "transport", CASES / "cube.toml", *smaller, "--device", "cpu", "--json"]

    def slowest_of(count: int) -> float:
        with ThreadPoolExecutor(count) as pool:
            return max(seconds for seconds, _ in pool.map(timed, [words] * count))

    two, one = np.min([[slowest_of(2), slowest_of(1)] for _ in range(ROUNDS)], axis=0)
    yield Row("two `transport` commands at once over one, 48³", f"{two:.1f} and {one:.1f} s", two / one, 2.3, False)


def linear(harness: Harness) -> Iterator[Row]:
    engine = {"method.engine": "linear"}
    times = {
        (width, packing): harness.run(
            ROOT / "cases/slit.toml", engine | {"domain.size.1": width, "fluid.packing": packing}
        )[0]
        for width in (5, 20, 100)
        for packing in (0.001, 0.01, 0.1, 0.3, 0.42)
    }
    width, packing = max(times, key=lambda point: times[point])
    yield Row(
        "linear: seconds of the slowest slit", f"{width} wide at packing {packing}", max(times.values()), 0.5, False
    )

    # Of the far moments, the closure, each moment's preconditioner and its 5 channels, both ways.
    transforms = 2 * (19 + 15 + 35 + 5)
    cube = CASES / "linear-cube.toml"
    rounds = [
        [
            harness.step(cube, {}),
            transforms * float(timed([harness.build / "enskog-bare-fftw", 96, harness.threads])[1]),
        ]
        for _ in range(ROUNDS)
    ]
    ours, bare = np.min(rounds, axis=0)
    measured = f"{1e3 * ours:.0f} and {1e3 * bare:.0f} ms"
    yield Row(f"linear: an iteration at 96³, over {transforms} FFTW transforms", measured, ours / bare, 1.5, False)

    def iterations(width: int) -> int:
        post = {"solid.0.center": [0.93 * width, 0.45 * width], "solid.0.radius": width / 5}
        return int(harness.run(CASES / "linear-post.toml", {"domain.size": [2 * width, width], **post})[1]["steps"])

    narrow, wide = iterations(4), iterations(32)
    yield Row("linear: iterations past a post, 8 times wider", f"{wide} and {narrow}", wide / narrow, 3, False)

    brief = {"run.tolerance": 0.5}
    peak = harness.peak_bytes(harness.words("run", cube, brief))
    expected = json.loads(timed(harness.words("check", cube, brief))[1])["memory_bytes"]
    yield Row("linear: peak bytes for each node, double", "96³, Maxwell walls", peak / 96**3, 2600, False)
    yield Row(
        "linear: error of the expected peak", f"{expected / 96**3:.0f} bytes", abs(expected / peak - 1), 0.1, False
    )


def atoms(harness: Harness) -> Iterator[Row]:
    # As dense as graphite, in half of a box of 12.8 nm.
    places = np.random.default_rng(0).random((100000, 3)) * [128, 128, 54]
    np.savetxt(harness.scratch / "atoms.xyz", places, "C %.3f %.3f %.3f", header="100000\n", comments="")
    pair = {"kind": "atoms", "file": str(harness.scratch / "atoms.xyz"), "scale": 1, "sigma": 3.4, "epsilon": 0.2}
    settings = {f"potential.0.{key}": value for key, value in pair.items()}
    seconds = timed(harness.words("check", CASES / "atoms.toml", settings))[0]
    yield Row("seconds to lay out 100000 atoms on 256³ nodes", "all of `check`", seconds, 20, False)
    if harness.earlier_build is not None:
        earlier = timed(
            [harness.earlier_build / "enskog", *harness.words("check", CASES / "atoms.toml", settings)[1:]]
        )[0]
        yield Row(
            "the same over the earlier release", f"{seconds:.1f} and {earlier:.1f} s", seconds / earlier, 3, False
        )

    if shutil.which("lmp") is None:
        print("LAMMPS is not timed, since lmp is not on the path", file=sys.stderr)
        return
    start = time.perf_counter()
    run_deck("slit", recorded_settings("slit_dense"))
    peer = time.perf_counter() - start
    ours = float(np.median([harness.run(ROOT / "cases/argon-atoms.toml", {})[0] for _ in range(5)]))
    yield Row("LAMMPS over argon between atoms, whole process", f"{peer:.0f} and {ours:.2f} s", peer / ours, 100)


def membranes(harness: Harness) -> Iterator[Row]:
    for pressure in ("1 bar", "35 bar"):
        seconds = min(
            harness.run(ROOT / "cases/framework.toml", {"fluid.pressure": pressure})[0] for _ in range(ROUNDS)
        )
        yield Row(f"seconds for a crystal on 64³ nodes, at {pressure}", "424 atoms, whole process", seconds, 3, False)
    for name in ("nanotube-membrane", "graphene-sieve"):
        seconds, summary = harness.run(ROOT / f"cases/{name}.toml", {})
        yield Row(f"seconds for the example {name}", f"{summary['steps']} iterations", seconds, 120, False)


def steady(harness: Harness) -> Iterator[Row]:
    for name in ("channel", "pore"):
        # The long run averages over the machine's moods, so the short one is repeated on both sides of it.
        runs = [harness.run(CASES / f"{name}.toml", {"run.accelerate": turn != 2}) for turn in range(5)]
        slow, stepped = runs.pop(2)
        fast, found = float(np.mean([seconds for seconds, _ in runs])), runs[0][1]
        difference = abs(found["mean_velocity"][0] / stepped["mean_velocity"][0] - 1)
        steps = f"{stepped['steps']} and {found['steps']} steps"
        measured = f"{slow:.1f} and {fast:.1f} s, {steps}, flow rates {difference:.0e} apart"
        yield Row(f"plain stepping over accelerated, {name}", measured, slow / fast, 10)


def numpy_reference(harness: Harness) -> Iterator[Row]:
    sys.path.append(str(ROOT / "tests"))
    reference = import_module("reference")
    channel = np.zeros((1, 120, 48), bool)
    channel[..., :35], channel[:, 45:75, :7] = True, False
    cube = {"domain.size": [64] * 3, "domain.periodic": [True] * 3}
    for name, fluid, case, settings in (
        ("bottleneck", channel, BOTTLENECK, {}),
        ("64³", np.ones((1, 64, 64, 64), bool), SPHERES, cube),
    ):
        simulation = reference.Simulation(reference.HardSpheres(fluid.shape[1:], [8]), 1e-3 * fluid, fluid=fluid)
        times = []
        for _ in range(5):
            start = time.perf_counter()
            simulation.step()
            times.append(time.perf_counter() - start)
        ours = harness.step(case, settings, seconds=1)
        yield Row(
            f"NumPy over a step, {name}", f"{1e3 * min(times):.1f} and {1e3 * ours:.2f} ms", min(times) / ours, 20
        )


def small_grids(harness: Harness) -> Iterator[Row]:
    for case in (ROOT / "cases/slit.toml", BOTTLENECK):
        runs = [[harness.run(case, {}, threads=threads) for threads in (1, harness.threads)] for _ in range(7)]
        one, many = np.min([[seconds for seconds, _ in pair] for pair in runs], axis=0)
        setup = min(pair[1][1]["seconds"]["setup"] for pair in runs)
        yield Row(
            f"all threads over one, {case.stem}",
            f"{many:.3f} s, set-up and plans {1e3 * setup:.0f} ms",
            many / one,
            1.1,
            False,
        )


def machine_code(harness: Harness) -> Iterator[Row]:
    listing = timed(["objdump", "-dC", "--no-show-raw-insn", harness.build / "lib/libenskog.so"])[1].split("\n\n")
    for name, pattern in (
        ("fused kernel", r"visit_run<.*CollideAndStream<double, 3"),
        ("functional", r"cpu::.*DifferentiateFreeEnergy<double, 3"),
    ):
        code = "".join(function for function in listing if re.search(pattern, function.partition("\n")[0]))
        packed, scalar = (
            len(re.findall(rf"\bv?(?:add|sub|mul|div|fn?m(?:add|sub)\d+){kind}d\b", code)) for kind in "ps"
        )
        yield Row(
            f"vector share of the arithmetic, {name}",
            f"{packed} of {packed + scalar} instructions",
            packed / (packed + scalar),
            0.9,
        )


def ranks(harness: Harness) -> Iterator[Row]:
    if harness.mpi_build is None:
        return
    shared = Harness(harness.mpi_build, harness.scratch, 1, None)
    launchers: list[list[object]] = [[], ["mpirun", "-n", 2]]
    words = [*shared.words("bench", SPHERES, {}), "--seconds", 5]
    commands = [[*launcher, *words] for launcher in (*launchers, ["env", "ENSKOG_SHARE_MEMORY=0", *launchers[1]])]
    commands.append([*harness.words("bench", SPHERES, {}, threads=1), "--seconds", 5])
    rounds = [
        [json.loads(timed(command)[1])["cases"][0]["seconds_per_step"] for command in commands] for _ in range(ROUNDS)
    ]
    one, two, by_messages, without = np.min(rounds, axis=0)
    measured = f"{1e3 * one:.0f} and {1e3 * two:.0f} ms; {1e3 * by_messages:.0f} ms by messages alone"
    yield Row("one rank over two, 128³", measured, one / two, 1.5)
    whole, half = (
        shared.peak_bytes(shared.words("run", SPHERES, {"run.steps": 2}), launcher) for launcher in launchers
    )
    yield Row("memory of one of two ranks", f"{half / 2**20:.0f} of {whole / 2**20:.0f} MiB", half / whole, 0.6, False)
    yield Row("one process, built with MPI over without", f"{1e3 * without:.0f} ms without", one / without, 1.05, False)


ALL = [
    plain,
    spheres,
    accuracy,
    memory,
    dynamics,
    equilibrium,
    mixture,
    side_by_side,
    linear,
    atoms,
    membranes,
    pores,
    earlier_release,
    sweeps,
    refinement,
    steady,
    numpy_reference,
    small_grids,
    machine_code,
    ranks,
]
