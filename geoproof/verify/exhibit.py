"""Making a method's exhibit: its mathematics typeset, its generated code, and what its figures show."""

from geoproof import units
from geoproof.derive import outline
from geoproof.derive.mathml import typeset, typeset_line
from geoproof.exhibits import Exhibit, Mathematics, Row
from geoproof.findings import MethodFindings
from geoproof.formulas.language.method import Method
from geoproof.runtime.distortion import is_projection
from geoproof.verify import maps
from geoproof.verify.subject import Subject


def mathematics(method: Method) -> Exhibit:
    parameters = [(code, typeset(symbol), name, unit) for code, symbol, name, unit in outline.parameters(method)]
    sections = [
        Mathematics(x.title, [Row(typeset_line(line), line.remark, line.depth) for line in x.lines])
        for x in outline.sections(method)
    ]
    return Exhibit(list(outline.introduction(method)), parameters, sections)


def exhibit(method: Method, found: MethodFindings) -> Exhibit:
    """With the generated code and the figures, if that code passed its checks."""
    made, code_checks = mathematics(method), [check.passed for check in found.checks if check.group == "code"]
    if code_checks and all(code_checks):
        subject = Subject(method)
        made.code = subject.source
        if is_projection(subject.info) and all(p.kind != units.FILE for p in method.parameters):
            view = maps.View(subject)
            made.case, made.graticule, made.fields = view.trial.case.name, view.graticule(), list(view.error_fields())
    return made
