"""Findings in a few words, for every kind of report."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from geoproof.findings import Check, Erratum, MethodFindings, Mutation, Survivor

_PREFIXES = (1e3, "km"), (1, "m"), (1e-3, "mm"), (1e-6, "µm"), (1e-9, "nm")


def metres(size: float | None) -> str:
    if size is None:
        return ""
    if 1e-12 <= size < 1e9:
        scale, unit = next((pair for pair in _PREFIXES if size >= pair[0]), _PREFIXES[-1])
        return f"{float(f'{size / scale:.3g}'):,g} {unit}"
    return f"{size:.3g} m"


def amount(size: float | None, unit: str) -> str:
    return metres(size) if unit == "m" or size is None else f"{size:.3g} {unit}".strip()


def slug(method: MethodFindings) -> str:
    """A name for its files."""
    return str(method.code or re.sub(r"[^a-z0-9]+", "-", method.name.lower()).strip("-") or "method")


def evidence_kinds(method: MethodFindings) -> str:
    return ", ".join(dict.fromkeys(re.split("[:,]", x)[0] for x in method.evidence)) or "none"


def reverse_kind(method: MethodFindings) -> str:
    return method.reverse.partition(":")[0]


def code_error(method: MethodFindings) -> float | None:
    """The generated code's largest error on the ground."""
    sizes = [x.measured for x in method.checks if x.group == "code" and x.unit == "m" and x.measured is not None]
    return max(sizes, default=None)


def check_groups(method: MethodFindings) -> list[tuple[str, list[Check]]]:
    titles = {
        "consistency": "The reference",
        "property": "Claimed properties",
        "series": "Series",
        "relation": "Relations to other methods",
        "code": "The generated code",
        "mutation": "Planted faults",
    }
    groups = dict.fromkeys([*titles, *(x.group for x in method.checks)])
    found = [(titles.get(group, group), [x for x in method.checks if x.group == group]) for group in groups]
    return [(title, checks) for title, checks in found if checks]


def score(mutation: Mutation) -> str:
    """Rounded down, so that 100% means no survivor."""
    if mutation.score is None:
        return ""
    return f"{1000 * mutation.killed // (mutation.killed + len(mutation.survivors)) / 10:g}%"


def fates(mutation: Mutation) -> str:
    by = ", ".join(f"{witness} {count}" for witness, count in mutation.killed_by.items())
    parts = [
        f"{mutation.killed} killed" + f" ({by})" * bool(by),
        f"{len(mutation.survivors)} surviving",
        f"{mutation.equivalent} equivalent",
        *[f"{mutation.unrunnable} that could not be run"] * bool(mutation.unrunnable),
    ]
    return f"Score {score(mutation) or 'none'}. {mutation.mutants} mutants: {', '.join(parts)}."


def effect(survivor: Survivor) -> str:
    return metres(survivor.effect_m) if survivor.effect_m < math.inf else "no result"


def survival(survivor: Survivor) -> str:
    branch = f" ({survivor.branch})" * (survivor.branch != "general")
    return f"{effect(survivor)}: in {survivor.step}{branch}, {survivor.change}"


def basis(check: Check) -> str:
    return "by construction" if check.by_construction else check.basis or ""


def still_there(erratum: Erratum) -> str:
    """Whether v12.057 has the fault."""
    return {True: "yes", False: "no", None: "not in the dataset"}[erratum.in_12057]


@dataclass
class ErrataList:
    title: str
    about: str
    entries: list[tuple[MethodFindings, Erratum]]


def errata_lists(findings: Sequence[MethodFindings]) -> list[ErrataList]:
    """Every erratum in one of several lists, each with its largest effect first."""
    lists = {
        "ground": ErrataList(
            "Faults with a size on the ground", "A wrong length or angle, or a formula that moves a point.", []
        ),
        "other": ErrataList(
            "Other faults that verification shows",
            "A value that is neither a length nor an angle, or a formula that gives no result as printed.",
            [],
        ),
        "read": ErrataList(
            "Faults of notation", "The text cannot be followed as printed. These rest on reading alone.", []
        ),
        "slip": ErrataList("Last-digit slips", "Within five units of the last printed digit.", []),
        "outside": ErrataList("Faults in other sources", "Examples published outside the dataset.", []),
    }
    entries = [(method, erratum) for method in findings for erratum in method.errata]
    for method, x in sorted(entries, key=lambda entry: -(entry[1].effect_m or 0)):
        applies = {"outside": x.in_12057 is None, "slip": x.last_digit, "read": not x.reproduced, "ground": x.effect_m}
        lists[next(filter(applies.get, applies), "other")].entries.append((method, x))
    return [x for x in lists.values() if x.entries]
