"""Imitate another machine: no vector instructions beyond the baseline, and more threads."""

import os
from importlib import import_module
from pathlib import Path

import numpy as np
from numpy.lib.introspect import opt_func_info
from threadpoolctl import threadpool_info, threadpool_limits

THREADS = 2
"""The build uses one."""


def variables(cache: Path) -> dict[str, str]:
    """For a new process, since NumPy and Numba read them as they load."""
    found = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    already_off = os.environ.get("NPY_DISABLE_CPU_FEATURES", "").replace(",", " ").split()
    return {
        "NPY_DISABLE_CPU_FEATURES": " ".join([*found, *already_off]),
        "NPY_ENABLE_CPU_FEATURES": "",  # NumPy refuses to have both
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(cache),
        "NUMBA_NUM_THREADS": str(THREADS),
        "OMP_NUM_THREADS": str(THREADS),
    }


def take_effect() -> None:
    """Set the threads of the process that was given ``variables``, and verify the rest."""
    # OMP_NUM_THREADS yields to the number of cores and to a BLAS's own variables; this does not.
    import_module("scipy.linalg")
    threadpool_limits(THREADS)
    if faults := _faults():
        raise RuntimeError(f"This process does not imitate another machine: {'; '.join(faults)}.")


def _faults() -> list[str]:
    from numba.core.registry import cpu_target

    loops = [loop for function in opt_func_info().values() for loop in function.values()]
    faults = [
        f"NumPy still dispatches to {target}"
        for target in sorted({loop["current"] for loop in loops})
        if not target.startswith("baseline")
    ]
    _, name, features = cpu_target.target_context.codegen().magic_tuple()
    if name != "generic" or features:
        faults.append(f"Numba compiles for {name}")
    return faults + [
        f"{pool['internal_api']} runs on {pool['num_threads']} threads"
        for pool in threadpool_info()
        if pool["num_threads"] != THREADS
    ]
