import os
import sys
from importlib import import_module

NAMES = (
    "prediction",
    "near_fibers",
    "reading",
    "synchrony",
    "repair",
    "search",
    "coloring",
    "integrators",
    "simulation",
    "flow",
    "experiments",
    "scaling",
    "workflow",
)

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"error: no benchmark {unknown.pop()}; there are {', '.join(NAMES)}")
# One thread each, as in the workflow's jobs. This must come before NumPy is imported.
os.environ.update(
    dict.fromkeys(
        ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"], "1"
    )
)
print("| Task | wormsym | Peer | Ratio | Target | Check |\n| --- | --- | --- | --- | --- | --- |")
for name in sys.argv[1:] or NAMES:
    for row in import_module(f"benchmarks.{name}").run():
        print(row, flush=True)
