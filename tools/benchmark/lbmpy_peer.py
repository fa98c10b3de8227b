"""Prints lbmpy's best rate, in million node updates a second, for driven TRT on D3Q19, in place and vectorized."""

import itertools
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pystencils
from lbmpy import ForceModel, LBMConfig, LBMOptimisation, LBStencil, Method, Stencil, create_lb_update_rule
from lbmpy.advanced_streaming.utility import Timestep


def compile_step(side: int, threads: int, pattern: str, timestep: Any, target: Any) -> Callable[..., None]:
    field = pystencils.fields(f"pdfs(19): float64[{side + 2},{side + 2},{side + 2}]", layout="fzyx")
    method = LBMConfig(
        stencil=LBStencil(Stencil.D3Q19),
        method=Method.TRT,
        relaxation_rate=2 / 3,
        compressible=True,
        force_model=ForceModel.GUO,
        force=(1e-5, 0, 0),
        streaming_pattern=pattern,
        timestep=timestep,
    )
    rule = create_lb_update_rule(
        lbm_config=method, lbm_optimisation=LBMOptimisation(symbolic_field=field, cse_global=True)
    )
    config = pystencils.CreateKernelConfig(target=target, ghost_layers=1)
    config.cpu.openmp.enable, config.cpu.openmp.num_threads = True, threads
    config.cpu.vectorize.enable = config.cpu.vectorize.assume_inner_stride_one = True
    step: Callable[..., None] = pystencils.create_kernel(rule, config).compile()
    return step


def best_rate(side: int, threads: int) -> float:
    populations = np.full((19, side + 2, side + 2, side + 2), 1e-6).T
    targets = [target for target in pystencils.Target.available_vector_cpu_targets() if "SSE" not in target.name]
    rates = []
    for pattern, target in itertools.product(("aa", "esopull"), targets or [pystencils.Target.CurrentCPU]):
        steps = [compile_step(side, threads, pattern, timestep, target) for timestep in (Timestep.EVEN, Timestep.ODD)]
        for _ in range(10):
            start = time.perf_counter()
            for step in steps:
                step(pdfs=populations)
            rates.append(2e-6 * side**3 / (time.perf_counter() - start))
    return max(rates)


if __name__ == "__main__":
    print(best_rate(int(sys.argv[1]), int(sys.argv[2])))
