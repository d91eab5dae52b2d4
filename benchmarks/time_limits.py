"""How closely `solve` keeps its time limit on cases that are far too large to prove.

python benchmarks/time_limits.py
"""

import time

import reliefsim
from optim.etspmd import generator as etspmd
from optim.ivrpd import generator as ivrpd

LIMITS_S = (1, 5, 20)


def main() -> None:
    print("method       sites  limit s  took s  status")
    for sites in (20, 40, 100):
        cases = {
            "etspmd-bp": etspmd.random_case(sites, 0) | {"drones": 4},
            "etspmd-milp": etspmd.random_case(sites, 0) | {"drones": 4},
            "ivrpd-milp": ivrpd.random_case(sites, 0, trucks=2, drones=2),
        }
        for method, case in cases.items():
            reliefsim.solve(case, method=method, time_limit=0.01)  # loads the libraries
            for limit_s in LIMITS_S:
                started = time.perf_counter()
                status = reliefsim.solve(case, method=method, time_limit=limit_s).status
                took_s = time.perf_counter() - started
                print(f"{method:12} {sites:5} {limit_s:8} {took_s:7.2f}  {status}", flush=True)


if __name__ == "__main__":
    main()
