"""Planning methods by name."""

from optim import greedy, search
from optim.method import Method

_methods = {
    method.name: method
    for method in (
        Method(
            "search",
            search.solve,
            "Ruin-and-recreate search over trucks and drones together. The default.",
            prepare=search.prepare,
        ),
        Method(
            "greedy",
            greedy.solve,
            "A dispatcher's rule of thumb: the most urgent nearby request next. The baseline.",
        ),
    )
}
_BUILT_IN = frozenset(_methods)


def register(method: Method) -> None:
    if method.name in _BUILT_IN:
        raise ValueError(f"{method.name!r} is a built-in method; choose another name")
    _methods[method.name] = method


def methods() -> dict[str, Method]:
    return dict(_methods)
