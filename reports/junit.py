"""Findings as JUnit XML: a suite a method, a case a check or a printed value."""

from collections.abc import Sequence
from xml.etree import ElementTree

from geoproof.findings import MISMATCH, MethodFindings
from geoproof.reports import wording
from geoproof.reports.terminal import figure


def render(findings: Sequence[MethodFindings]) -> bytes:
    suites = []
    for method in findings:
        title = f"{method.code or ''} {method.name}".strip()
        cases = [(x.name, "" if x.passed else "failure", f"{figure(x)} {x.detail}") for x in method.checks]
        cases += [
            (
                f"example {x.example} {x.direction} {x.symbol} = {x.printed}",
                "failure" * (x.verdict == MISMATCH),
                f"computed {x.computed}",
            )
            for x in method.values
        ]
        cases += [("definition", "skipped", method.reason)] if method.reason else []
        mutants = method.mutation
        lines = [wording.fates(mutants), *map(wording.survival, mutants.survivors)] if mutants else []
        suites.append((title, cases, "\n".join(lines)))
    return document(suites)


def document(suites: Sequence[tuple[str, Sequence[tuple[str, str, str]], str]]) -> bytes:
    """A suite is a title, cases and remarks; a case, a name, an outcome (failure, skipped or none) and a message."""
    root = ElementTree.Element("testsuites", name="geoproof")
    for title, cases, remarks in suites:
        outcomes = [outcome for _, outcome, _ in cases]
        counts = {"tests": len(cases), "failures": outcomes.count("failure"), "skipped": outcomes.count("skipped")}
        suite = ElementTree.SubElement(root, "testsuite", {key: str(n) for key, n in counts.items()}, name=title)
        for name, outcome, message in cases:
            case = ElementTree.SubElement(suite, "testcase", classname=title, name=name)
            if outcome:
                ElementTree.SubElement(case, outcome, message=message)
        if remarks:
            ElementTree.SubElement(suite, "system-out").text = remarks
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
