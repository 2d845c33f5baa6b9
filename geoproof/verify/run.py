"""Verifying one method."""

from collections.abc import Callable, Iterable

from geoproof.derive.explain import summary
from geoproof.errors import GeoproofError
from geoproof.findings import (
    AGREES,
    FAILED,
    MISMATCH,
    ROUNDING,
    SELF_CONSISTENT,
    UNDEFINED,
    VERIFIED,
    Check,
    MethodFindings,
)
from geoproof.formulas.language.method import Method
from geoproof.verify import (
    consistency,
    errata,
    example_file,
    generated_code,
    proj_points,
    properties,
    quoted_series,
    relations,
    truncated_maps,
)
from geoproof.verify.subject import Subject
from geoproof.verify.verdicts import judge_example

CHECKS: list[Callable[[Subject], Iterable[Check]]] = [
    consistency.parameter_sets,
    consistency.precision,
    consistency.round_trip,
    consistency.longitude_wrap,
    consistency.jacobians,
    consistency.published_reverse,
    properties.claimed_properties,
    quoted_series.quoted_series,
    truncated_maps.truncated_maps,
    relations.relations,
    proj_points.agreement,
    generated_code.numpy_code,
]


def verify(method: Method, backend: str = "numpy") -> MethodFindings:
    """With the backend "c", the C code is checked as well."""
    if method.undefined:
        found = MethodFindings(method.code, method.name, UNDEFINED, method.deprecated, method.undefined)
    else:
        found = verify_subject(Subject(method), backend)
    found.successor = method.successor
    return found


def verify_subject(subject: Subject, backend: str = "numpy") -> MethodFindings:
    method = subject.method
    found = MethodFindings(method.code, method.name, FAILED, method.deprecated, notes=list(method.notes))
    found.formula_hash, found.reverse = subject.formula.hash, summary(method)
    found.unconfirmed = method.unconfirmed[1] if method.unconfirmed else None
    check_examples(subject, found)
    for check in CHECKS + [generated_code.c_code] * (backend == "c"):
        found.checks += check(subject)
    proj_points.credit(method, found)
    if all(check.passed for check in found.checks) and all(value.verdict != MISMATCH for value in found.values):
        found.status = VERIFIED if found.evidence and not method.unconfirmed else SELF_CONSISTENT
    return found


def check_examples(subject: Subject, found: MethodFindings) -> None:
    path = example_file.path_of(subject.method)
    file, judged = example_file.load(path), []
    for example in file.examples:
        try:
            judged += judge_example(subject, example, errata.doubted(file.errata, example.number))
        except GeoproofError as error:
            raise GeoproofError(f"{path.name}, example {example.number}: {error}") from None
    found.errata, checks = errata.check_errata(subject, file.errata, judged)
    found.values, found.unchecked = [x.value for x in judged], file.unchecked
    found.checks += checks
    anchors = (x.source for x in found.values if x.role == "result" and x.verdict in (AGREES, ROUNDING))
    found.evidence += [f"worked example: {source}" for source in dict.fromkeys(anchors)]
    if (parent := subject.method.parent) and not found.evidence:
        inherited = MethodFindings(parent.code, parent.name, FAILED)
        check_examples(Subject(parent, subject.formula), inherited)
        if all(value.verdict != MISMATCH for value in inherited.values):
            found.evidence += [f"{x}, of method {parent.code}, whose formula it shares" for x in inherited.evidence]
