"""The report's folder."""

import json
from collections.abc import Sequence
from pathlib import Path

import jinja2

from geoproof.files import write_atomically
from geoproof.findings import MethodFindings, as_json
from geoproof.reports import junit, terminal, totals


def write(findings: Sequence[MethodFindings], folder: Path) -> None:
    templates = jinja2.Environment(loader=jinja2.PackageLoader("geoproof.reports"), autoescape=True)
    for method in findings:
        page = templates.get_template("method.html").render(method=method, figure=terminal.figure)
        write_atomically(folder / "methods" / f"{method.code}.html", page)
    write_atomically(folder / "report.json", json.dumps(as_json(findings), indent=1) + "\n")
    write_atomically(folder / "junit.xml", junit.render(findings))
    index = templates.get_template("index.html").render(methods=findings, totals=totals.sentence(findings))
    write_atomically(folder / "index.html", index)
