"""`python -m benchmarks [NAME ...]` prints each figure as it is measured."""

import sys

from benchmarks import dashboards, listening, peer, report, scale, soak, wire

BENCHMARKS = {
    each.__name__.rpartition(".")[2]: each.measure
    for each in (wire, peer, scale, listening, report, dashboards, soak)
}

if unknown := set(sys.argv[1:]) - BENCHMARKS.keys():
    sys.exit(f"there is no benchmark {unknown.pop()!r}; choose from {', '.join(BENCHMARKS)}")
for name in sys.argv[1:] or BENCHMARKS:
    for what, figure in BENCHMARKS[name]():
        print(f"{what:<66}{figure}", flush=True)
