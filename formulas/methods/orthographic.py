"""Orthographic and Local Orthographic."""

from sympy import Abs, atan2, cos, sin, sqrt

from geoproof.formulas import Case, Expr, Results, Sheet, a, b, e2, exactly, hypot, maps, method, true_scale, wrap
from geoproof.formulas.blocks import orthographic_sphere
from geoproof.formulas.geodesy import meridian_radius, parametric_latitude, prime_vertical_radius
from geoproof.formulas.parameters import EC, FE, FN, NC, alphaC, kC, lat0, latC, lon0, lonC

_PASSES = 10  # of the published iteration, which doubles its digits at each


def _offsets(nu: Expr, nuO: Expr, lat: Expr, dlon: Expr) -> Results:
    """E - FE and N - FN, as printed."""
    return (
        nu * cos(lat) * sin(dlon),
        nu * (sin(lat) * cos(lat0) - cos(lat) * sin(lat0) * cos(dlon))
        + e2 * (nuO * sin(lat0) - nu * sin(lat)) * cos(lat0),
    )


@method(
    9840,
    parameters=(lat0, lon0, FE, FN),
    notes=[
        "The published reverse may start from any better guess than the origin. It starts here from the solution on "
        "a sphere, because from a polar origin its first step divides by zero."
    ],
    cases=[
        Case("North Sea", (55, 5, 0, 0), ((10, 90), (-55, 65)), "WGS 84"),
        Case("southern, across the antimeridian", (-41, 175, 300000, 700000), ((-85, 0), (120, 230)), "GRS 1980"),
        Case("south polar", (-90, 30, 0, 0), ((-90, -15), (-180, 180)), "International 1924"),
        Case("equatorial, on a sphere", (0, -70, 0, 0), ((-60, 60), (-130, -10)), {"a": 6371000}),
    ],
)
def orthographic(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.nu, s.nuO = prime_vertical_radius(lat), prime_vertical_radius(lat0)
    s.dlon = wrap(lon - lon0)
    east, north = _offsets(s.nu, s.nuO, lat, s.dlon)
    # The working form: stretched along its axis the ellipsoid is a sphere, and parallel rays stay parallel.
    # Its outline on the map is an ellipse of half-axes a and B.
    s.beta = parametric_latitude(lat)
    s.x, s.y = orthographic_sphere(s.beta, s.dlon, centre=atan2(a * sin(lat0), b * cos(lat0)))
    s.B = sqrt((a * sin(lat0)) ** 2 + (b * cos(lat0)) ** 2)
    return FE + exactly(east, a * s.x), FN + exactly(north, s.B * s.y + e2 * s.nuO * sin(lat0) * cos(lat0))


@orthographic.published_reverse
def orthographic_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.x, s.y = (E - FE) / s.nuO, (N - FN) / s.nuO
    s.up = sqrt(Abs(1 - s.x**2 - s.y**2))
    s.out = s.up * cos(lat0) - s.y * sin(lat0)
    seed = atan2(s.up * sin(lat0) + s.y * cos(lat0), hypot(s.x, s.out))
    with s.iterate(times=_PASSES, phi=seed, dlon=atan2(s.x, s.out)):
        phi, dlon = s.phi, s.dlon
        s.nu, s.rho = prime_vertical_radius(phi), meridian_radius(phi)
        east, north = _offsets(s.nu, s.nuO, phi, dlon)
        s.J11 = -s.rho * sin(phi) * sin(dlon)
        s.J12 = s.nu * cos(phi) * cos(dlon)
        s.J21 = s.rho * (cos(phi) * cos(lat0) + sin(phi) * sin(lat0) * cos(dlon))
        s.J22 = s.nu * sin(lat0) * cos(phi) * sin(dlon)
        s.D = s.J11 * s.J22 - s.J12 * s.J21
        s.dE, s.dN = E - FE - east, N - FN - north
        s.phi = phi + (s.J22 * s.dE - s.J12 * s.dN) / s.D
        s.dlon = dlon + (-s.J21 * s.dE + s.J11 * s.dN) / s.D
    east, north = _offsets(prime_vertical_radius(s.phi), s.nuO, s.phi, s.dlon)
    s.require(hypot(E - FE - east, N - FN - north) < a / 2**46, "the iteration did not converge")
    near_side = sin(s.phi) * sin(lat0) + cos(s.phi) * cos(lat0) * cos(s.dlon) >= 0
    s.require(near_side, "the iteration reached the far side")
    return s.phi, lon0 + s.dlon


@method(
    1130,
    parameters=(latC, lonC, alphaC, kC, EC, NC),
    notes=["The dataset gives no formula. This is Orthographic (9840) turned and scaled, as PROJ has it."],
    cases=[
        Case(
            "San Francisco SFO-B18",
            ("37.6289686531", "-122.3939412704", "27.7928209333", "0.9999968", 0, 0),
            ((37.5, 37.7), (-122.5, -122.3)),
            "GRS 1980",
        ),
        Case("southern, turned far", (-41, 175, 235, "1.0002", 30000, 70000), ((-85, 0), (120, 230)), "WGS 84"),
        Case("polar, on a sphere", (90, 0, 90, 1, 0, 0), ((15, 90), (-180, 180)), {"a": 6371000}),
    ],
)
def local_orthographic(s: Sheet, lat: Expr, lon: Expr) -> Results:
    U, V = s.apply(orthographic, lat, lon, suffix="o", bind={lat0: latC, lon0: lonC, FE: 0, FN: 0})
    return EC + kC * (U * cos(alphaC) - V * sin(alphaC)), NC + kC * (U * sin(alphaC) + V * cos(alphaC))


orthographic.claim(maps((lat0, lon0), (FE, FN)), true_scale(lat=lat0, lon=lon0, bearing=0))
local_orthographic.claim(maps((latC, lonC), (EC, NC)), true_scale(kC, lat=latC, lon=lonC, bearing=-alphaC))
