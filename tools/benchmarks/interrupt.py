"""Long calls: the longest wait after Ctrl-C, pressed at several moments in each."""

import gc
import signal
import threading
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.growth import Task, fit, noise, signs, var
from labormacro import lifecycle, macro, taxes
from labormacro import preferences as pref
from labormacro import timeseries as ts

MOMENTS = (0.3, 1.1, 2.5)  # seconds into the call


def long_calls() -> Iterator[tuple[str, Task]]:
    yield "VAR.simulate", partial(var(200).simulate, 10**7)
    yield "bands", partial(ts.cholesky(var(2000)).bands, 20, draws=10**5)
    yield "sign_restrictions", partial(signs, 10**7)
    yield "their bands", partial(signs(10**5).bands, 20, draws=10**4)
    yield "count_breaks", partial(ts.count_breaks, noise(3000), draws=9999)
    yield "fit_regimes", partial(ts.fit_regimes, noise(2000), states=41)

    utility = pref.cobb_douglas(alpha=0.4, gamma=2)
    ability = np.exp(noise(20_000, 80))
    yield "solve", partial(lifecycle.solve, utility, ability=ability, wage=1, r=0, beta=1)
    yield "simulate_survey", partial(lifecycle.simulate_survey, households=10**7)
    mrs = lifecycle.fit_mrs(lifecycle.simulate_survey(), cells=["market", "year"])
    yield "bootstrap", partial(lifecycle.bootstrap, mrs, draws=10**5)
    model = lifecycle.ParticipationModel.calibrated(experience=True)
    yield "participation, solve", partial(model.solve, savings=80, wages=(31, 17), skills=8)
    yield "participation, simulate", partial(model.solve().simulate, 200_000)

    rbc = macro.rbc(utility, alpha=0.36, beta=0.99, delta=0.025, rho=0.95, shock_sd=0.01)
    yield "RBC, simulate", partial(rbc.solve(order=2).simulate, 10**7)
    living = macro.living_standard(habit=0.1)
    yield "living standard, solve", partial(living.solve, level=5)
    yield "monte_carlo", partial(macro.living_standard().solve().monte_carlo, samples=10**5)

    yield "taxes.fit", fit(10**6)
    tastes, budget = taxes.BoxCox(alpha1=0, alpha2=-1, max_hours=100), taxes.Budget(base=40)
    yield "best_hours", partial(taxes.best_hours, tastes, budget, wage=5, log_taste=noise(10**6))


def wait_after(task: Task, moment: float) -> float:
    """Zero if the call was over before the key was pressed."""
    gc.collect()  # Python drops an interrupt that lands in the clean-up of an earlier call
    main = threading.main_thread().ident or 0
    key = threading.Timer(moment, signal.pthread_kill, (main, signal.SIGINT))
    pressed = time.perf_counter() + moment
    key.start()
    try:
        task()
    except KeyboardInterrupt:
        return time.perf_counter() - pressed
    finally:
        key.cancel()
    return 0


def run() -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    for label, task in long_calls():
        longest = max(wait_after(task, moment) for moment in MOMENTS)
        print(f"  {label:<28} {longest:5.2f} s  (goal 1 s: {'met' if longest < 1 else 'MISSED'})")
