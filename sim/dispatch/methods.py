"""The names that a policy can give as its method: the methods proper, and the shorthands."""

from optim import registry
from scenarios.model.policy import DEFAULT_METHOD, SHORTHANDS, method_behind


def summaries() -> dict[str, str]:
    """Of every method, with the default and its baseline first and the shorthands next."""
    named = [(name, method.summary) for name, method in registry.methods().items()]
    return dict([*named[:2], *((n, short.summary) for n, short in SHORTHANDS.items()), *named[2:]])


def planners() -> dict[str, str]:
    """The summaries of those that can plan a scenario."""
    able = {*registry.planners(), *SHORTHANDS}
    return {name: summary for name, summary in summaries().items() if name in able}


def plans_one_trip(name: str) -> bool:
    """A method made for routing cases goes through the adapter, which plans only the next trip."""
    method = registry.methods()[method_behind(name)]
    return method.name != DEFAULT_METHOD and method.models != ("relief",)
