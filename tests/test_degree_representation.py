"""The eight ways of writing an angle: signs under one degree, carries at 60, and fields that are no angle."""

import math
from fractions import Fraction

import numpy as np
import pytest

import geoproof
from geoproof import GeoproofError, GeoproofWarning

# 0°30'45"S, 0°00'45"W
WRITTEN = {
    9637: (-0.5125, -0.0125),
    9638: (0.5125, -1, 0.0125, -1),
    9639: (-1, 0.5125, -1, 0.0125),
    9640: (0, -30.75, 0, -0.75),
    9641: (0, 30.75, -1, 0, 0.75, -1),
    9642: (-1, 0, 30.75, -1, 0, 0.75),
    9643: (0, -30, 45, 0, 0, -45),
    9644: (-1, 0, 30, 45, -1, 0, 0, 45),
}
DMSH = 0, 30, 45, -1, 0, 0, 45, -1


def conversion(code):
    with pytest.warns(GeoproofWarning, match="deprecated"):
        return geoproof.operation(code)


@pytest.mark.parametrize("code", WRITTEN)
def test_an_angle_under_one_degree_keeps_its_hemisphere(code):
    op = conversion(code)
    assert op.forward(*WRITTEN[code]) == pytest.approx(DMSH, abs=1e-11)
    assert op.reverse(*DMSH) == pytest.approx(WRITTEN[code], abs=1e-13)
    assert op.reverse(*DMSH, published=True) == pytest.approx(WRITTEN[code], abs=1e-13)


def test_minus_zero_degrees_are_south_or_west():
    op, expected = conversion(9640), (0, 30, 0, -1, 0, 30, 0, 1)
    assert op.forward(-0.0, 30, 0.0, 30) == op.forward("-0", "30", "0", "30") == expected
    assert op.reference().forward(-0.0, 30, 0.0, 30) == op.reference().forward("-0", "30", "0", "30") == expected


@pytest.mark.parametrize("code", WRITTEN)
def test_zero_and_the_limits_come_back(code):
    op = conversion(code)
    for angles in ((0, 0, 0, 1, 0, 0, 0, 1), (90, 0, 0, -1, 180, 0, 0, -1), (90, 0, 0, 1, 180, 0, 0, 1)):
        assert op.forward(*op.reverse(*angles)) == angles


def test_zero_has_no_sign_in_decimal_degrees():
    assert conversion(9637).forward(-0.0, 0.0) == (0, 0, 0, 1, 0, 0, 0, 1)


def test_every_whole_minute_is_carried():
    minutes = np.arange(180 * 60 + 1)
    *_, ideg, imin, sec, _ = conversion(9637).forward(0, minutes / 60)
    assert (ideg == minutes // 60).all() and (imin == minutes % 60).all() and sec.max() < 1e-9


def test_the_reference_carries_whole_minutes_too():
    reference = conversion(9637).reference()
    for degrees in (0, 1, 35, 89):
        for minutes in (0, 1, 7, 59):
            found = reference.forward(f"{degrees}°{minutes}'S", f"{degrees + 90}°{minutes}'E")
            assert found[:3] + found[4:7] == (degrees, minutes, 0, degrees + 90, minutes, 0)


def test_the_published_steps_in_exact_arithmetic_give_the_same_fields():
    op = conversion(9637)
    for deg in np.random.default_rng(1).uniform(-180, 180, 200):
        ideg, rest = divmod(abs(Fraction(deg)), 1)
        imin, rest = divmod(rest * 60, 1)
        assert op.forward(0, deg)[4:] == pytest.approx((ideg, imin, float(rest * 60), np.sign(deg)), abs=1e-10)


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize("code", WRITTEN)
def test_no_field_reaches_sixty(code, published):
    op, almost = conversion(code), math.nextafter(60, 0)
    written = op.reverse(10, 59, almost, 1, 179, 59, almost, -1, published=published)
    ideg, imin, sec, _ = op.forward(*written)[:4]
    assert imin < 60 and sec < 60 and ideg + imin / 60 + sec / 3600 == pytest.approx(11, abs=1e-13)


def test_a_longitude_wraps():
    assert conversion(9637).forward(0, 190.5)[4:] == (169, 30, 0, -1)


def test_hemispheres_may_be_letters():
    op = conversion(9638)
    assert op.forward(1.5, "S", 2.25, "e") == op.reference().forward(1.5, "S", 2.25, "e") == (1, 30, 0, -1, 2, 15, 0, 1)
    assert op.forward(1.5, ["N", "S", -1], 2.25, "W")[3].tolist() == [1, -1, -1]
    for engine in (op, op.reference()):
        with pytest.raises(GeoproofError, match="not '?E"):
            engine.forward(1.5, "E", 2.25, "N")


def test_a_letter_alone_is_no_latitude():
    with pytest.raises(GeoproofError, match="expected a number, not N"):
        conversion(9637).reference().forward("N", 0)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ((10, 60, 0, 1), "below 60"),
        ((10, 0, 60, 1), "below 60"),
        ((-10, 0, 0, 1), "negative"),
        ((10, 0, -1, 1), "negative"),
        ((10.5, 0, 0, 1), "decimals"),
        ((10, 0.5, 0, 1), "decimals"),
        ((90, 0, 0.001, 1), "beyond 90"),
        ((10, 0, 0, 0), "hemisphere"),
    ],
)
@pytest.mark.parametrize("code", WRITTEN)
def test_fields_that_are_no_angle_are_refused(code, fields, cause):
    op = conversion(code)
    for published in (False, True):
        assert np.isnan(op.reverse(*fields, 1, 2, 3, 1, published=published)).all()
    with pytest.raises(GeoproofError, match=cause):
        op.reverse(*fields, 1, 2, 3, 1, errors="raise")


@pytest.mark.parametrize(
    ("code", "fields"),
    [
        (9638, (-1.5, 1)),
        (9638, (1.5, 2)),
        (9640, (10, -30)),
        (9640, (10.5, 0)),
        (9641, (10, 60, 1)),
        (9643, (0, -1, -1)),
    ],
)
def test_a_source_that_is_no_angle_is_nan(code, fields):
    assert np.isnan(conversion(code).forward(*fields, *WRITTEN[code][len(fields) :])).all()
