"""Writes a scenario anew in the present format, for `reliefsim upgrade`."""

import json
import os
import secrets
from collections.abc import Callable
from pathlib import Path

from reliefsim._runs.scenario import Content, Location, locate, read
from reliefsim._storage import disk
from scenarios.files.text_files import read_text
from scenarios.files.yaml_files import read_yaml
from scenarios.model.findings import Findings, ScenarioError, refusal
from scenarios.readers.scenario_file import read_document
from scenarios.upgrading import upgraded


def upgrade(scenario: Location, target: Path, announce: Callable[[str], None]) -> Content:
    """Gives the scenario as it was. The target is new, or is the scenario's own file."""
    source = locate(scenario)
    disk.check_name(target)
    if os.path.isdir(target):  # noqa: PTH112 (unlike Path's, it never raises)
        raise refusal(target, f"is a folder; name a file, like {target / 'scenario.yaml'}")
    if os.path.lexists(target) and target.resolve() != source.resolve():
        raise refusal(target, "is there already; name a new file")
    before = read(source, announce)
    text = upgraded(read_text(source, Findings()), read_yaml(source, Findings())[0], source, target)
    draft = target.with_name(f".saving-{secrets.token_hex(4)}.yaml")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise refusal(target, f"cannot be made ({error.strerror}); check the path") from error
    try:
        disk.write_file(draft, text.encode(json.detect_encoding(source.read_bytes())))
        if not _means_the_same(draft, target.stem, before):
            cause = "perhaps as an alias repeats a part that has to change; write that part out"
            raise refusal(source.name, f"cannot be upgraded without changing its meaning, {cause}")
        disk.move(draft, target)
    finally:
        draft.unlink(missing_ok=True)
    return before


def _means_the_same(draft: Path, name: str, before: Content) -> bool:
    findings = Findings(draft.parent)
    try:
        document, top = read_yaml(draft, findings)
        after = read_document({"name": name} | document, top, findings, None, lambda _: None)
    except ScenarioError:
        return False
    return not after.was_migrated and after.document("") == before.document("")
