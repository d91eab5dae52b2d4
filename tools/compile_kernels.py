"""Compiles every kernel into the cache, so that test workers do not each compile the same ones."""

from concurrent.futures import ProcessPoolExecutor

from optim.registry import methods


def compile_for(cases: bool) -> None:
    search = methods()["search"]
    for model in search.models if cases else ():
        if model != "relief":
            search.prepare_for(model, print)
    for method in () if cases else methods().values():
        method.prepare(print)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as processes:
        list(processes.map(compile_for, (False, True)))
