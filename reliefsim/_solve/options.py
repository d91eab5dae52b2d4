"""A method's switches, from what the user wrote."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, get_args

from optim.model.method import Method
from scenarios.model.blocks import suggest
from scenarios.model.findings import refusal

_SWITCH = {"on": True, "off": False}


def from_words(words: Sequence[str], example: str) -> dict[str, str]:
    for word in words:
        if "=" not in word:
            raise refusal("", f"the option {word!r} has no value; write it like {example}")
    return dict(word.split("=", 1) for word in words)


def choices_of(method: Method) -> dict[str, dict[str, Any]]:
    """Each option's values, by the word for them."""
    return {
        field.name: _SWITCH if field.type is bool else {word: word for word in get_args(field.type)}
        for field in (fields(method.options) if method.options else ())
    }


def keywords_for(method: Method, given: Mapping[str, object]) -> dict[str, Any]:
    """What the method's `solve` takes beyond the usual."""
    if not given:
        return {}
    if method.options is None:
        raise refusal("", f"{method.name!r} has no options; leave them out")
    known, chosen = choices_of(method), {}
    for name, value in given.items():
        if name not in known:
            cure = suggest(str(name), [*known])
            raise refusal("", f"{method.name!r} has no option {name!r}; {cure}")
        word = {True: "on", False: "off"}[value] if isinstance(value, bool) else str(value)
        if word not in known[name]:
            raise refusal("", f"{name} cannot be {word!r}; choose {' or '.join(known[name])}")
        chosen[name] = known[name][word]
    return {"options": method.options(**chosen)}
