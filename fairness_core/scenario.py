"""A table with all its settings, and the JSON file that holds one. See docs/saving.md."""

import json
from dataclasses import asdict, dataclass
from typing import Any

import pandas as pd

from fairness_core.errors import InputError
from fairness_core.limits import MAX_FILE_BYTES, MAX_MAGNITUDE, checked_number
from fairness_core.problem import EXCLUDED, OPEN, REQUIRED, Problem, Units
from fairness_core.rules import ALPHA, DEFAULT_RULE, WEIGHT, checked_settings, rule_named

FORMAT = "fairdelta-scenario"
VERSION = 1


@dataclass(frozen=True)
class Scenario:
    title: str
    problem: Problem
    rule: str = DEFAULT_RULE
    delta: float = 0.0
    alpha: float = ALPHA.default
    weight: float = WEIGHT.default

    def to_json(self) -> str:
        content = {
            "format": FORMAT,
            "version": VERSION,
            "title": self.title,
            "budget": self.problem.budget,
            "rule": self.rule,
            "delta": self.delta,
            "alpha": self.alpha,
            "weight": self.weight,
            "units": asdict(self.problem.units),
            "notes": self.problem.notes,
            "projects": self.problem.to_frame().to_dict("records"),
        }
        return json.dumps(content, indent=1, ensure_ascii=False) + "\n"


def is_scenario_name(file_name: str) -> bool:
    return file_name.lower().endswith(".json")


def read_scenario(data: bytes) -> Scenario:
    content = _versioned_content(data)
    rule = rule_named(_field(content, "rule", str))
    settings = checked_settings(
        rule, *(_field(content, name, float) for name in ("delta", "alpha", "weight"))
    )
    units = _field(content, "units", dict)
    problem = Problem.from_frame(
        _project_table(_field(content, "projects", list)),
        _field(content, "budget", float),
        Units(_field(units, "utility", str), _field(units, "cost", str)),
        tuple(map(str, _field(content, "notes", list))),
    )
    return Scenario(_field(content, "title", str), problem, rule.name, **asdict(settings))


def _versioned_content(data: bytes) -> dict[str, Any]:
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"The scenario file is over the limit of {MAX_FILE_BYTES >> 20} MB.")
    try:
        content = json.loads(data)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The scenario file is not valid JSON: {error}.") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("This JSON file is not a fairdelta scenario.")
    version = _field(content, "version", int)
    if version > VERSION:
        raise InputError(
            f"This scenario was saved by a newer fairdelta (format version {version}); this one "
            f"reads up to version {VERSION}. Upgrade fairdelta to open it."
        )
    if version < 1:
        raise InputError(f"There is no scenario format version {version}.")
    return content


_KINDS = {
    str: "text",
    float: "a number",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "an object",
}
_COLUMNS = {"project": str, "base": float, "gain": float, "cost": float}
_OPTIONAL_COLUMNS = {"party": str, "size": int, "divisible": bool, "status": str}


def _field(content: dict[str, Any], name: str, kind: type, owner: str = "The scenario") -> Any:
    if name not in content:
        raise InputError(f'{owner} has no "{name}".')
    value: Any = content[name]
    if type(value) is not kind and not (kind is float and type(value) is int):
        raise InputError(f'{owner} has "{name}": {value!r:.40}, which is not {_KINDS[kind]}.')
    if isinstance(value, int | float) and not abs(value) <= MAX_MAGNITUDE**6:
        raise InputError(f'{owner} has "{name}": {value!r:.40}, which is out of range.')
    return value


def _project_table(rows: list[Any]) -> pd.DataFrame:
    """Checked strictly, and not by the table reader, whose guesses could alter a saved table."""
    if not rows or not all(isinstance(row, dict) for row in rows):
        raise InputError('The scenario\'s "projects" must be a list of one or more objects.')
    used = {name for row in rows for name in row}
    if unknown := sorted(used - _COLUMNS.keys() - _OPTIONAL_COLUMNS.keys()):
        raise InputError(f"The scenario's projects have an unknown field, {unknown[0]!r}.")
    columns = _COLUMNS | {name: kind for name, kind in _OPTIONAL_COLUMNS.items() if name in used}
    names = set()
    parties: dict[str, tuple] = {}
    for position, row in enumerate(rows, start=1):
        owner = f"Project {position} of the scenario"
        for name, kind in columns.items():
            _field(row, name, kind, owner)
        checked_number(f"{owner}: the cost", row["cost"])
        if not 1 <= row.get("size", 1) <= MAX_MAGNITUDE:
            raise InputError(f"{owner} has a size of {row['size']}, which is out of range.")
        if row.get("status", OPEN) not in (OPEN, REQUIRED, EXCLUDED):
            raise InputError(f"{owner} has the unknown status {row['status']!r}.")
        if row["project"] in names:
            raise InputError(f"{owner} repeats the name {row['project']!r}.")
        names.add(row["project"])
        traits = (row["base"], row.get("size"))
        if parties.setdefault(row.get("party", row["project"]), traits) != traits:
            raise InputError(f"{owner} gives its party another base or size than an earlier one.")
    return pd.DataFrame(rows)
