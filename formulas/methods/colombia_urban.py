"""Colombia Urban: a plane at the height of a city."""

from sympy import Abs, cos, pi

from geoproof.formulas import (
    CONFORMAL,
    LENGTH,
    Case,
    Expr,
    Results,
    Sheet,
    a,
    e2,
    maps,
    method,
    parameter,
    tan,
    true_scale,
    wrap,
)
from geoproof.formulas.geodesy import meridian_radius, prime_vertical_radius
from geoproof.formulas.parameters import FE, FN, lat0, lon0

h0 = parameter(1039, "h0", LENGTH)


@method(
    1052,
    parameters=(lat0, lon0, FE, FN, h0),
    approximate_reverse=("0.01", "The published reverse has constants of its own, C and D, in place of A and G."),
    cases=[
        Case(
            "Bogota urban grid",
            ("4°40'49.75\"", "-74°08'47.73\"", "92334.879", "109320.965", 2550),
            ((4.3, 5.1), (-74.5, -73.8)),
            "GRS 1980",
        ),
        Case(
            "southern, across the antimeridian",
            (-4, "179.9", 1000, 2000, 90),
            ((-4.2, -3.8), (179.7, 180.1)),
            "GRS 1980",
        ),
        Case("on a sphere", (50, 10, 0, 0, 500), ((49, 51), (9, 11)), {"a": 6371000}),
    ],
)
def colombia_urban(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.require(Abs(lat0) < pi / 2, "the origin is a pole, where B is infinite")
    s.require(h0 > -a * (1 - e2), "the projection plane is below the centre of curvature")
    s.rho0, s.nu0 = meridian_radius(lat0), prime_vertical_radius(lat0)
    s.A = 1 + h0 / s.nu0
    s.B = s.misprint("1052 B", printed=tan(lat0) / 2 * s.rho0 * s.nu0, correct=tan(lat0) / (2 * s.rho0 * s.nu0))
    s.C = 1 + h0 / a
    s.D = s.rho0 * (1 + h0 / (a * (1 - e2)))

    s.nu = prime_vertical_radius(lat)
    s.latM = (lat0 + lat) / 2
    s.G = 1 + h0 / s.misprint("1052 G", printed=s.latM, correct=meridian_radius(s.latM))
    s.arc = s.nu * cos(lat) * wrap(lon - lon0)
    return FE + s.A * s.arc, FN + s.G * s.rho0 * ((lat - lat0) + s.B * s.arc**2)


@colombia_urban.published_reverse
def colombia_urban_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.lat = lat0 + (N - FN) / s.D - s.B * ((E - FE) / s.C) ** 2
    s.nu = prime_vertical_radius(s.lat)
    radius = s.nu * cos(s.lat)
    return s.lat, lon0 + s.misprint("1052 lon", printed=(E - FE) / s.C * radius, correct=(E - FE) / (s.C * radius))


# At the origin the scale is that of the surface at height h0.
colombia_urban.claim(
    maps((lat0, lon0), (FE, FN)),
    true_scale(1 + h0 / meridian_radius(lat0), along="meridians", lat=lat0, lon=lon0, bearing=0),
    true_scale(1 + h0 / prime_vertical_radius(lat0), along="parallels", lat=lat0, lon=lon0, bearing=0),
    CONFORMAL.within("4e-4", "The method is an approximation for one city."),
)
