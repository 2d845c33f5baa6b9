"""What verification finds: plain data, in the shape of report.json."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

FORMAT = 1

AGREES, ROUNDING, ERRATUM, MISMATCH = VERDICTS = "agrees", "rounding", "erratum", "mismatch"
VERIFIED, SELF_CONSISTENT, FAILED, UNDEFINED = STATUSES = "verified", "self-consistent", "failed", "undefined"
PROVED, SAMPLED = "proved", "sampled"


@dataclass
class Value:
    """The verdict on one printed number."""

    direction: str  # forward or reverse
    symbol: str
    source: str
    printed: str
    computed: str  # in the printed value's unit
    verdict: str
    role: str  # result, step, or restatement (of an input, in another unit)
    example: int  # its place in the example file, from 1
    off_by: float  # computed minus printed, in units of the last printed digit
    explanation: str = ""


@dataclass
class Erratum:
    kind: str  # example or formula
    printed: str
    correct: str
    evidence: str
    basis: str  # the kind of evidence
    source: str  # the text in which it was seen
    in_12057: bool | None  # whether v12.057 still has it; None for a text outside the dataset
    where: str = ""
    size: str = ""
    effect_m: float | None = None  # on the ground, where that can be measured
    last_digit: bool = False  # a slip of a few units in the last place
    reproduced: bool = False  # verification shows the fault; otherwise it rests on reading alone


@dataclass
class Check:
    name: str
    passed: bool
    measured: float | None
    limit: float | None
    unit: str = "m"
    detail: str = ""  # where the worst was, and how it was judged
    group: str = "consistency"  # or property, series, relation, code
    basis: str | None = None  # of a claim: proved or sampled
    by_construction: bool = False  # a relation that follows from how the two methods are written
    related: int | None = None  # the code of the other method of a relation


@dataclass
class Unchecked:
    printed: list[str]
    reason: str


@dataclass
class Survivor:
    """A planted fault that moves a result, and that no independent check notices."""

    branch: str
    step: str
    kind: str  # sign, sine and cosine, coefficient, exponent or exchange
    change: str
    effect_m: float  # the most over the declared parameter sets; infinite if a point is left without a result
    where: str


@dataclass
class Mutation:
    """Of the mutants, each is killed, equivalent, unrunnable or a survivor."""

    mutants: int
    killed: int
    equivalent: int  # they move no result
    unrunnable: int  # we could not solve their implicit step, so the evidence was never asked
    score: float | None  # killed, as a share of the killed and the survivors
    killed_by: dict[str, int]  # by the first witness to notice
    anchored: bool  # the formula has an outside figure
    survivors: list[Survivor]  # the largest effect first


@dataclass
class MethodFindings:
    code: int | None
    name: str
    status: str
    deprecated: bool = False
    reason: str | None = None
    formula_hash: str | None = None
    evidence: list[str] = field(default_factory=list)  # the kinds of outside figure that anchor it
    reverse: str = ""  # how the reverse was derived
    notes: list[str] = field(default_factory=list)
    values: list[Value] = field(default_factory=list)
    errata: list[Erratum] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    unchecked: list[Unchecked] = field(default_factory=list)
    successor: int | None = None
    unconfirmed: str | None = None  # the part of the formula that its outside figures do not pin down
    mutation: Mutation | None = None


def plain(value: Any) -> Any:
    """Data for strict JSON, which has no NaN or infinity."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_json(findings: Iterable[MethodFindings], provenance: dict[str, Any]) -> dict[str, Any]:
    return {"format": FORMAT, "provenance": provenance, "methods": [plain(asdict(method)) for method in findings]}
