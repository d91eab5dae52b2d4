"""The names that a policy can give as its method: the methods proper, and the shorthands."""

from optim import registry
from scenarios.model.policy import SHORTHANDS


def summaries() -> dict[str, str]:
    """Of every method, with the default and its baseline first and the shorthands next."""
    named = [(name, method.summary) for name, method in registry.methods().items()]
    return dict([*named[:2], *((n, short.summary) for n, short in SHORTHANDS.items()), *named[2:]])


def planners() -> dict[str, str]:
    """The summaries of those that can plan a scenario."""
    able = {*registry.planners(), *SHORTHANDS}
    return {name: summary for name, summary in summaries().items() if name in able}
