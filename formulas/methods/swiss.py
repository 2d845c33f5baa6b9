"""Swiss Oblique Cylindrical, by swisstopo's closed formulas (Formeln und Konstanten, October 2008)."""

from sympy import Abs, asinh, atanh, pi, sin

from geoproof.formulas import CONFORMAL, Case, Expr, Results, Sheet, exactly, maps, method, tan, true_scale, wrap
from geoproof.formulas.blocks import rotate_sphere
from geoproof.formulas.gauss import sphere_exponent, sphere_latitude, sphere_offset, sphere_radius
from geoproof.formulas.geodesy import gudermannian, isometric_latitude
from geoproof.formulas.language.functions import EDGE_SLACK
from geoproof.formulas.parameters import EC, NC, latC, lonC


@method(
    9814,
    parameters=(latC, lonC, EC, NC),
    claims=CONFORMAL,
    notes=[
        "The dataset gives no formula, and its source (Bolliger, 1967) was not seen. These are swisstopo's closed"
        " formulas. EPSG's operations use method 9815 instead, with both angles 90 degrees and a scale factor of 1."
    ],
    cases=[
        Case("LV03", ("46°57'08.66\"", "7°26'22.5\"", 600000, 200000), ((45, 48), (5, 11)), "Bessel 1841"),
        Case("southern, widened", (-35, 178, 1000, 2000), ((-70, 10), (130, 230)), "GRS 1980"),
        Case("equatorial, on a sphere", (0, 0, 0, 0), ((-70, 70), (-170, 170)), {"a": 6371000}),
    ],
)
def swiss_oblique_cylindrical(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(Abs(latC) < pi / 2, "the projection centre is a pole, where east has no meaning")
    s.R = sphere_radius(latC)
    s.alpha = sphere_exponent(latC)
    s.b0 = sphere_latitude(latC, s.alpha)
    s.K = exactly(asinh(tan(s.b0)) - s.alpha * isometric_latitude(latC), sphere_offset(latC, s.alpha))

    s.S = s.alpha * isometric_latitude(lat) + s.K
    s.b_sphere = gudermannian(s.S)
    s.l_sphere = s.alpha * wrap(lon - lonC)
    s.b_bar, s.l_bar = rotate_sphere(s.b_sphere, s.l_sphere, tilt=-s.b0)
    s.north = exactly(atanh(sin(s.b_bar)), asinh(tan(s.b_bar)))
    s.require(Abs(s.north) < asinh(1 / EDGE_SLACK), "the axis of the cylinder is at infinity")
    return EC + s.R * s.l_bar, NC + s.R * s.north


swiss_oblique_cylindrical.claim(maps((latC, lonC), (EC, NC)), true_scale(lat=latC, lon=lonC, bearing=0))
