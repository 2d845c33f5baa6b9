"""A parameter that names a CRS and takes no part in the arithmetic."""

from types import ModuleType

import pytest

from geoproof import GeoproofError
from geoproof.codegen.numpy.module import module_source
from geoproof.formulas import CRS_CODE, LENGTH, PROJECTED, Case, FormulaError, method, parameter
from geoproof.runtime.binding import bind
from geoproof.verify.run import verify_subject
from geoproof.verify.subject import Subject

crs, shift = parameter(1048, "crs", CRS_CODE), parameter("Shift", "shift", LENGTH)
declare = method("Trial", parameters=(crs, shift), source=PROJECTED, cases=[Case("a", (4258, 2), ((0, 9), (0, 9)))])
shifted = declare(lambda s, E, N: (E + shift, N - shift))


def test_a_method_with_a_crs_code_verifies():
    module = ModuleType("shifted")
    exec(module_source(shifted), vars(module))
    subject = Subject(shifted, module=module)
    assert verify_subject(subject).status == "self-consistent"
    assert subject.trials[0].machine.run("parameter_jacobian", (1, 1)) == [1, -1]


@pytest.mark.parametrize("value", [4258, 4258.0, "4258", "epsg:4258"])
def test_a_code_is_read(value):
    assert bind(Subject(shifted).info, {1048: value, "shift": 1}).values[0] == 4258


def test_a_code_may_be_left_out():
    assert bind(Subject(shifted).info, {"shift": 1}).values[0] is None


@pytest.mark.parametrize("value", [0, -4258, 42.58, True, "ETRS89", "4258 m"])
def test_what_is_no_code_is_refused(value):
    with pytest.raises(GeoproofError, match=r"\(1048\): expected an EPSG code"):
        bind(Subject(shifted).info, {1048: value, "shift": 1})


def test_a_formula_cannot_compute_with_a_code():
    with pytest.raises(FormulaError, match="only a label"):
        Subject(declare(lambda s, E, N: (E + crs, N)))
