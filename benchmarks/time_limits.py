"""How closely `solve` keeps its time limit on cases that are far too large to prove.

python benchmarks/time_limits.py
"""

import time

from generators import etspmd, ivrpd, vrpd

import reliefsim

LIMITS_S = (1, 5)


def cases_of(sites: int) -> list[tuple[str, dict]]:
    costed = vrpd.random_case(sites, 0, light=True)
    zeros = [0] * (sites + 1)
    delayed = costed | {"model": "dtdc", "drones": 2, "slots": 3, "due": zeros, "service": zeros}
    tandem = costed | {"model": "tdtlp", "end": 0, "max_visits": None}
    by_model = {
        "etspmd": etspmd.random_case(sites, 0) | {"drones": 4},
        "ivrpd": ivrpd.random_case(sites, 0, trucks=2, drones=2),
        "vrpd": costed,
        "dtdc": delayed,
        "tdtlp": tandem | {"launch_time": 1, "recover_time": 1},
    }
    names = (name for name in reliefsim.list_methods() if name.split("-")[0] in by_model)
    papers = [(name, by_model[name.split("-")[0]]) for name in names]
    return papers + [("search", case) for case in by_model.values()]


def main() -> None:
    print("method             sites  limit s  took s  status")
    for sites in (20, 40, 100):
        for method, case in cases_of(sites):
            reliefsim.solve(case, method=method, time_limit=0.01)  # loads the libraries
            for limit_s in LIMITS_S:
                started = time.perf_counter()
                status = reliefsim.solve(case, method=method, time_limit=limit_s).status
                took_s = time.perf_counter() - started
                print(f"{method:18} {sites:5} {limit_s:8} {took_s:7.2f}  {status}", flush=True)


if __name__ == "__main__":
    main()
