"""The files of the report: a static site, with the same findings as JSON, JUnit and Markdown."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

from geoproof.exhibits import Exhibit
from geoproof.findings import STATUSES, MethodFindings, as_json
from geoproof.reports import junit, totals, wording
from geoproof.reports.pages import render

Files = dict[str, str | bytes]

SUMMARIES = "errata.md", "conformance.md"  # free of float64 figures, so the same on every machine
TOP_FILES = "report.json", "junit.xml", *SUMMARIES, "errata.html", "index.html"


def method_files(method: MethodFindings, exhibit: Exhibit, provenance: dict[str, Any]) -> Files:
    name = wording.slug(method)
    pictures: list[tuple[str, str, bytes]] = []
    if exhibit.graticule:
        from geoproof.reports import figures

        caption = "The graticule, with Tissot's ellipses: the images of equal small circles."
        pictures = [(f"{name}-graticule.png", caption, figures.graticule(exhibit.graticule))]
        pictures += [(f"{name}-{x.name}.png", x.caption, figures.error_field(x)) for x in exhibit.fields]
    page = render("method.html", method=method, exhibit=exhibit, pictures=pictures, provenance=provenance)
    return {f"methods/{name}.html": page, **{f"methods/{file}": content for file, _, content in pictures}}


def top_files(findings: Sequence[MethodFindings], provenance: dict[str, Any]) -> Files:
    statuses = Counter(method.status for method in findings)
    context = {
        "methods": findings,
        "totals": totals.sentence(findings),
        "statuses": {status: statuses[status] for status in STATUSES},
        "provenance": provenance,
    }
    data: Files = {
        "report.json": json.dumps(as_json(findings, provenance), indent=1) + "\n",
        "junit.xml": junit.render(findings),
    }
    return {name: data.get(name) or render(name, **context) for name in TOP_FILES}
