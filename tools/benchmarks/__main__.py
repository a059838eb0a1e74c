"""Run the benchmarks named on the command line, or all of them, on one thread."""

import os
import platform
import sys
from importlib import import_module
from pkgutil import iter_modules

import scipy.linalg  # noqa: F401  (threadpoolctl limits only the libraries already loaded)
from threadpoolctl import threadpool_limits

import benchmarks

known = {module.name for module in iter_modules(benchmarks.__path__)} - {"__main__", "timing"}
if not set(sys.argv[1:]) <= known:
    sys.exit(f"Choose from: {' '.join(sorted(known))}")

os.environ["TQDM_DISABLE"] = "1"  # a bar would write over the results
print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
with threadpool_limits(limits=1):
    for name in sys.argv[1:] or sorted(known):
        module = import_module(f"benchmarks.{name}")
        print(f"\n{module.__doc__}")
        module.run()
