"""A method as a notebook displays it."""

from geoproof.formulas.language.method import Method
from geoproof.reports.pages import render
from geoproof.verify.exhibit import mathematics


def as_html(method: Method) -> str:
    return render("notebook.html", title=str(method), exhibit=mathematics(method))
