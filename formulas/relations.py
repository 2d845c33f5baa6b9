"""Relations between EPSG's methods. Each pair is a method's code and what it claims; both methods check it."""

from collections.abc import Iterator
from math import comb
from typing import Any

from sympy import Abs, Eq, S, Symbol, asin, atan2, cos, exp, log, pi, sign, sin, sqrt

from geoproof.formulas import ON_TARGET_ELLIPSOID, Expr, Results, a, e, e2, equals, exact, f, tan, where
from geoproof.formulas.catalogue import definition
from geoproof.formulas.geodesy import (
    conformal_sphere_radius,
    isometric,
    meridian_radius,
    parallel_radius,
    prime_vertical_radius,
)
from geoproof.formulas.language.claims import Relation
from geoproof.formulas.methods import affine, bin_grid, krovak, polynomial, topocentric, wellbore
from geoproof.formulas.methods.helmert import HELMERT, ROTATIONS, TRANSLATIONS, dS
from geoproof.formulas.methods.helmert_in_time import RATES, t0
from geoproof.formulas.methods.lambert_conic import K
from geoproof.formulas.methods.molodensky import MOLODENSKY, da, df
from geoproof.formulas.methods.molodensky_badekas import PIVOT
from geoproof.formulas.methods.point_motion import NEU_VELOCITY
from geoproof.formulas.methods.zoned_transverse_mercator import PREFIX, W, lonI
from geoproof.formulas.parameters import (
    EC,
    EF,
    FE,
    FN,
    NC,
    NF,
    alphaC,
    gammaC,
    k0,
    kC,
    lat0,
    lat1,
    lat2,
    latC,
    latF,
    lon0,
    lonC,
    lonF,
    lonO,
)
from geoproof.formulas.polynomials import powers_up_to

Pairs = Iterator[tuple[int, Relation]]

_TINY = S(10) ** -12  # a factor that leaves only the terms of first order
_FALSE_ORIGIN = {lon0: lonF, FE: EF, FN: NF}


def _same(other: int, how: str, *parameters: dict, **changes: Any) -> Relation:
    """One that holds by construction."""
    return equals(other, how, *parameters, by_construction=True, **changes)


def _zero(*parameters: Expr) -> dict[Expr, Expr]:
    return dict.fromkeys(parameters, 0)


def _position(lat: Expr, lon: Expr, h: Expr, *rest: Expr) -> Results:
    nu = prime_vertical_radius(lat)
    return (nu + h) * cos(lat) * cos(lon), (nu + h) * cos(lat) * sin(lon), (nu * (1 - e2) + h) * sin(lat), *rest


def _target_position(*point: Expr) -> Results:
    return tuple(x.xreplace(ON_TARGET_ELLIPSOID) for x in _position(*point))


def _at_height_zero(lat: Expr, lon: Expr, *rest: Expr) -> Results:
    return lat, lon, 0, *rest


def _half_turn(first: Expr, second: Expr) -> Results:
    return 2 * FE - first, 2 * FN - second


def _cylinders() -> Pairs:
    scale = parallel_radius(lat1)
    yield 9805, _same(9804, "k0 is the scale that makes the standard parallel true", {lat0: 0, k0: scale})
    equator = {lon0: lonF, FE: EF, FN: NF - a * scale * isometric(latF, e)}
    yield 1108, _same(9805, "with the false origin moved to the equator", equator)
    yield 9804, equals(9841, "with the same parameters").on_a_sphere()
    yield 1026, equals(9804, "k0 = 1", {k0: 1}).on_a_sphere()
    yield 1024, equals(9804, "k0 = 1, on the sphere of radius a", {k0: 1, f: 0})
    yield 1026, _same(9841, "k0 = 1", {k0: 1})
    yield 1026, _same(1024, "on the conformal sphere of the equator", {a: a * (1 - f)})
    yield 9835, equals(9834, "with the same parameters").on_a_sphere()
    authalic = a * sqrt((1 + (1 - e2) * log((1 + e) / (1 - e)) / (2 * e)) / 2)
    yield 9834, equals(9835, "on the authalic sphere", {a: authalic, f: 0}).when(f > 0)
    yield 9820, equals(1027, "with the same parameters").on_a_sphere()
    yield 1027, equals(9820, "on the authalic sphere", {a: authalic, f: 0}).when(f > 0)
    yield 1028, equals(1029, "with the same parameters").on_a_sphere()
    fitted = sqrt(meridian_radius(lat1) * prime_vertical_radius(lat1))
    yield 1029, equals(1028, "on the conformal sphere of the standard parallel", {a: fitted, f: 0})
    yield 9823, _same(1029, "the latitude of origin is the standard parallel", {lat1: lat0})
    plate = {lat1: 0, a: 1, f: 0} | _zero(lon0, FE, FN)
    yield 9825, equals(1029, "in radians, on the unit sphere", plate)


def _transverse() -> Pairs:
    yield 9808, _same(9807, "both axes negated about the false origin", results=_half_turn)
    yield 1111, _same(9807, "the height left out", inputs=lambda *p: p[:2], results=lambda *p: p[:2])
    yield 9824, _same(9807, "in the first zone", {lon0: lonI + W / 2, FE: FE + PREFIX}).at(None, lonI + W / 5)
    meridian = {latC: lat0, lonC: lon0, alphaC: 0, kC: k0}
    yield 9807, equals(9813, "an azimuth of 0", meridian).on_a_sphere().when(lat0 > pi / 4)
    centred = meridian | {gammaC: 0, EC: FE, NC: FN}
    yield 9807, equals(9815, "an azimuth of 0", centred).on_a_sphere().when(Abs(lat0) < pi / 2)
    yield 9828, _same(9827, "both axes negated about the false origin", results=_half_turn)
    straight = equals(9818, "along the central meridian").at(None, lon0)
    yield 9806, straight.within("3e-5", "The meridian arc is a series to e^6.")
    parallel = _same(9806, "along the parallel of origin").at(lat0)
    yield 9833, parallel.within("4e-7", "They differ by the cube of the northing, which is small there.")


def _cones() -> Pairs:
    def t(lat: Expr, n: Expr) -> Expr:
        return exp(-n * isometric(lat, e))

    m1, m2 = parallel_radius(lat1), parallel_radius(lat2)
    n = where(Eq(lat1, lat2), sin(lat1), log(m1 / m2) / (isometric(lat2, e) - isometric(lat1, e)))
    apex = a * m1 / (n * t(lat1, n))
    tangent = {lat0: asin(n), k0: m1 * t(asin(n), n) / (parallel_radius(asin(n)) * t(lat1, n))}
    natural = _FALSE_ORIGIN | {FN: NF + apex * (where(Eq(Abs(latF), pi / 2), 0, t(latF, n)) - t(asin(n), n))}
    yield 9802, equals(9801, "the equivalent tangent cone", tangent | natural)
    yield 9802, equals(1102, "the equivalent tangent cone, with the same false origin", tangent)
    yield 9801, _same(1102, "the false origin at the natural origin", {latF: lat0, lonF: lon0, EF: FE, NF: FN})
    yield 9826, _same(9801, "the easting negated about the false origin", results=lambda W, N: (2 * FE - W, N))
    yield 1051, _same(9802, "on the ellipsoid enlarged by K", {a: K * a})
    turn = exact("29.2985") * pi / 648000
    yield 9803, _same(9802, "the central meridian moved by 29.2985 seconds over n", {lonF: lonF + turn / n})
    levant = equals(9801, "over the Levant Zone").when((lat0 > 0) & (f > 0))
    yield 9817, levant.within("1.1", "The radius is cut off at the cubic term.")
    polar = {latF: lat0, lat1: lat0, lat2: lat0, lonF: lon0, EF: FE, NF: FN}
    yield 9820, equals(9822, "the polar aspect is a cone of n = 1", polar).when(Eq(Abs(lat0), pi / 2))
    yield 1125, equals(1119, "the polar aspect is a cone of n = 1", polar).given({lat0: pi / 2})
    yield 9827, equals(1119, "along the central meridian", polar).at(None, lon0).when(Abs(lat0) > 0)
    yield 9818, equals(9827, "along the parallel of origin").at(lat0)


def _azimuthals() -> Pairs:
    pole, parallel = sign(latF), Abs(latF)
    at_pole = (1 + sin(parallel)) * ((1 - e * sin(parallel)) / (1 + e * sin(parallel))) ** (e / 2)
    scale = at_pole * sqrt((1 + e) ** (1 + e) * (1 - e) ** (1 - e) / (1 - e2 * sin(latF) ** 2)) / 2
    variant_a = {lat0: pole * pi / 2, lon0: lonO, k0: scale}
    yield 9829, _same(9810, "k0 is the scale that makes the standard parallel true", variant_a)
    to_pole = {FE: EF, FN: NF + pole * a * parallel_radius(latF)}
    yield 9830, _same(9829, "with the false origin moved to the pole", to_pole)
    yield 9809, _same(9810, "the polar aspects").when(Eq(Abs(lat0), pi / 2))
    limit = equals(9809, "as the oblique origin nears the pole", {lat0: lat0 * (1 - _TINY)})
    yield 9810, limit.at(None, lon0 + 1).within("2e-5", "The origin is 0.01 mm from the pole.")
    yield 9832, equals(1125, "with the same parameters").on_a_sphere()
    yield 9832, equals(1125, "over the cases").within("1.5", "It follows the normal section in place of the geodesic.")
    yield 9831, equals(1125, "over the cases").within("50", "The method is an approximation for a small island.")
    latO, lonV, hO, hV = topocentric.latO, topocentric.lonO, topocentric.hO, topocentric.hV
    origin = {latO: lat0, lonV: lon0}
    on_surface: dict[str, Any] = {"inputs": _at_height_zero, "results": lambda E, N: (E - FE, N - FN)}
    yield 9840, equals(9839, "at height zero", origin, **on_surface)
    yield 9840, equals(9837, "east and north at height zero", origin | {hO: 0}, **on_surface)
    yield 9840, _same(1130, "not turned or scaled", {latC: lat0, lonC: lon0, alphaC: 0, kC: 1, EC: FE, NC: FN})
    yield 9839, _same(9837, "east and north", {hO: 0})
    far = _same(9838, "from far away", {hO: 0, hV: S(10) ** 30})
    yield 9839, far.within("1e-16", "The viewpoint is 1e30 m up.")
    centre = dict(zip((topocentric.XO, topocentric.YO, topocentric.ZO), _position(latO, lonV, hO), strict=True))
    through = equals(9836, "through geocentric coordinates", centre, inputs=_position).when(Abs(latO) < pi / 2)
    yield 9837, through.given({hO: 0})


def _obliques() -> Pairs:
    heading = where(cos(alphaC) < 0, -1, 1)
    rise = tan(latC) * sqrt((1 - e2) / (1 - e2 * sin(latC) ** 2))
    uC = heading * kC * conformal_sphere_radius(latC) * atan2(rise, Abs(cos(alphaC)))
    centre = {EC: FE + uC * sin(gammaC), NC: FN + uC * cos(gammaC)}
    yield 9812, _same(9815, "with the false origin moved along the initial line to the centre", centre)
    yield 9814, equals(9815, "both angles 90 degrees, and kC = 1", {alphaC: pi / 2, gammaC: pi / 2, kC: 1})
    equatorial = {lat0: 0, lon0: lonC, k0: 1, FE: EC, FN: NC}
    yield 9814, equals(9804, "centred on the equator", equatorial).given({latC: 0}).on_a_sphere()
    madagascar = equals(9815, "over Madagascar", {gammaC: alphaC, EC: FE, NC: FN}).when(latC < 0)
    yield 9813, madagascar.within("1.4", "The cubic only approximates the oblique cylinder.")
    for north, south in ((1041, 9819), (1043, 1042)):
        yield north, _same(south, "the axes exchanged and negated", results=lambda E, N: (-N, -E))
    plain = _zero(*krovak.krovak_modified.parameters[9:])
    yield 1042, _same(9819, "with no correction").given(plain)
    cone = {lat0: krovak.latP, lon0: lonO, k0: krovak.kP, FE: 0, FN: -a * krovak.kP / tan(krovak.latP)}
    upright = equals(9801, "with the cone's axis through the pole", cone, results=lambda X, Y: (FE - Y, FN - X))
    yield 9819, upright.given({krovak.alphaC: 0}).on_a_sphere()


# Each row has the geocentric, the geographic 3D and the geographic 2D form.
_TRANSLATION, _VECTOR, _FRAME = (1031, 1035, 9603), (1033, 1037, 9606), (1032, 1038, 9607)
_FULL, _BADEKAS_VECTOR, _BADEKAS_FRAME = (1132, 1140, 1133), (1061, 1062, 1063), (1034, 1039, 9636)
_VECTOR_IN_TIME, _FRAME_IN_TIME = (1053, 1055, 1054), (1056, 1058, 1057)


def _datum_shifts() -> Pairs:
    rows = _TRANSLATION, _VECTOR, _FRAME, _FULL, _BADEKAS_VECTOR, _BADEKAS_FRAME, _VECTOR_IN_TIME, _FRAME_IN_TIME
    for geocentric, solid, flat in rows:
        yield solid, _same(geocentric, "through geocentric coordinates", inputs=_position, results=_target_position)
        yield flat, _same(solid, "at height zero", inputs=_at_height_zero)
    unmoved = _zero(*HELMERT) | {ON_TARGET_ELLIPSOID[x]: x for x in (a, f)}
    yield 1153, _same(9807, "with no change of datum").given(unmoved)
    yield 1160, _same(9615, "with no second transformation").given(unmoved)
    yield 9655, _same(1087, "with the same grid")
    yield 1149, _same(1038, "with the same parameters")
    negated = {x: -x for x in ROTATIONS}
    for vectors, frames in ((_VECTOR, _FRAME), (_BADEKAS_VECTOR, _BADEKAS_FRAME), ((1065,), (1066,))):
        for vector, frame in zip(vectors, frames, strict=True):
            yield vector, _same(frame, "the rotations negated", negated)
    for vector, frame in zip(_VECTOR_IN_TIME, _FRAME_IN_TIME, strict=True):
        yield vector, _same(frame, "the rotations and their rates negated", negated | {x: -x for x in RATES[3:6]})
    for badekas, helmert in zip(_BADEKAS_VECTOR + _BADEKAS_FRAME, _VECTOR + _FRAME, strict=True):
        yield badekas, _same(helmert, "the evaluation point at the geocentre").given(_zero(*PIVOT))
    later = {x: x + 10 * rate for x, rate in zip(HELMERT, RATES, strict=True)}
    for moving, fixed, size in zip(_VECTOR_IN_TIME + _FRAME_IN_TIME, _VECTOR + _FRAME, (3, 3, 2) * 2, strict=True):
        for how, values, epoch in (("at the reference epoch", {}, t0), ("ten years on", later, t0 + 10)):
            yield moving, _same(fixed, how, values, inputs=lambda *p: p[:-1]).at(*[None] * size, epoch)
    yield 1065, _same(1033, "with the same parameters")
    yield 1066, _same(1032, "with the same parameters")
    for translation, vector, full, frame in zip(_TRANSLATION, _VECTOR, _FULL, _FRAME, strict=True):
        yield translation, equals(vector, "no rotation and no change of scale", _zero(*ROTATIONS, dS))
        small = equals(frame, "to first order in the rotations").given({x: x * _TINY for x in ROTATIONS})
        yield full, small.within("1e-15", "The rotations are scaled by 1e-12.")
    target = {"a_t": a + da, "f_t": f + df}
    small = equals(1035, "to first order in the shift", target).given({x: x * _TINY for x in MOLODENSKY})
    yield 9604, small.within("1e-25", "The five parameters are scaled by 1e-12.")
    yield 9605, equals(9604, "at height zero").on_a_sphere().at(None, None, 0)
    yield 9605, equals(9604, "over the cases").within("0.4", "The abridged formulas leave out the height and e^2.")


def _motions() -> Pairs:
    def without_epochs(*operands: Expr) -> Results:
        return operands[:3]

    shift = {x: 7 * Symbol(f"V{axis}") for x, axis in zip(TRANSLATIONS, "XYZ", strict=True)}
    yield 1064, equals(1031, "over seven years", shift, inputs=without_epochs).at(None, None, None, 2000, 2007)
    small = equals(1146, "to first order in the motion", inputs=_position, results=_position)
    yield 1067, small.given({x: x * _TINY for x in NEU_VELOCITY}).within("1e-23", "The velocities are scaled by 1e-12.")

    # A step of 3 km north and 4 km west, without the corrections for depth and scale.
    step, flat = (3100, -3800, None, 100, 200), Eq(wellbore.dcf_flag, 0)
    velocity = dict(zip(NEU_VELOCITY, (3000, -4000, 0), strict=True))
    year = equals(1067, "a step is a year's motion", velocity, inputs=lambda *p: (*p[5:], 0, 2000, 2001))
    yield 1076, year.at(*step).when(flat)
    offsets = equals(9656, "a step is an offset", {"dE": -4000, "dN": 3000}, inputs=lambda *p: p[5:7])
    yield 1077, offsets.at(*step).when(flat & Eq(wellbore.psf_flag, 0))


def _offsets() -> Pairs:
    A, N, dE, dN, scalar, U1, U2 = map(Symbol, ("A", "N", "dE", "dN", "scalar", "U1", "U2"))
    yield 9601, equals(9619, "no change of latitude", {"dlat": 0})
    yield 9619, _same(9660, "at height zero", {A: 0}, inputs=_at_height_zero)
    yield 9618, _same(9660, "the geoid height as the offset", {A: N})
    yield 1131, equals(9660, "the geoid height taken off", {"dlat": 0, "dlon": 0, A: -N})
    heights: dict[str, Any] = {"inputs": lambda *p: p[2:], "results": lambda *p: p[2:]}
    yield 9660, equals(9616, "the height alone", **heights)
    yield 1046, equals(9616, "with no slope", **heights).given(_zero(Symbol("IncLat"), Symbol("IncLon")))
    yield 9657, _same(1046, "with the same parameters")
    yield 1104, equals(1069, "the scalar is the ratio of the units", {scalar: U1 / U2})
    yield 9656, equals(9624, "the unit matrix", {"A0": dE, "A1": 1, "A2": 0, "B0": dN, "B1": 0, "B2": 1})
    yield 9843, equals(9624, "the exchange matrix", {"A0": 0, "A1": 0, "A2": 1, "B0": 0, "B1": 1, "B2": 0})
    yield 9844, equals(9843, "the height left out", inputs=lambda *p: p[:2], results=lambda *p: p[:2])


def _grids() -> Pairs:
    for compound, alone in ((1088, 9665), (1110, 1109), (1083, 1048), (1097, 9663), (1158, 1155), (1157, 1156)):
        yield compound, _same(alone, "with the same grid")
    downwards = {"results": lambda lat, lon, D: (lat, lon, -D)}
    for depth, height in ((1109, 9665), (1156, 1155)):
        yield depth, _same(height, "the depth negated", {"geoid": Symbol("hydroid")}, **downwards)
    horizontal = {"inputs": lambda *p: p[:2], "results": lambda *p: p[:2]}
    yield 1075, _same(1074, "the height left out", **horizontal)


def _affines() -> Pairs:
    k, M, MX, MY, theta = affine.k, affine.M, affine.MX, affine.MY, affine.theta
    first, second = affine.thetaX, affine.thetaY
    matrix = {"A1": k * MX * cos(first), "A2": k * MY * sin(second), "B1": -k * MX * sin(first)}
    matrix |= {"B2": k * MY * cos(second), "A0": affine.XT0, "B0": affine.YT0}
    yield 9623, equals(9624, "with the matrix of its scales and rotations", matrix)
    yield 9622, _same(9623, "both axes turned alike", {first: theta, second: theta})
    yield 9621, _same(9622, "one scale for both axes", {MX: M, MY: M, k: 1})
    widths = {MX: bin_grid.MX / bin_grid.IncSX, MY: bin_grid.MY / bin_grid.IncSY}
    counted: dict[str, Any] = {"inputs": lambda I, J: (I - bin_grid.XS0, J - bin_grid.YS0)}
    yield 9666, equals(9622, "the bins counted from their origin", widths, **counted)
    yield 1049, _same(9666, "the I axis reversed", inputs=lambda I, J: (2 * bin_grid.XS0 - I, J))


def _names(code: int) -> list[str]:
    return [x.name for x in definition(code).parameters]


def _term(letter: str, powers: tuple[int, int]) -> str:
    return f"{letter}0" if powers == (0, 0) else f"{letter}u{powers[0]}v{powers[1]}"


def _polynomials() -> Pairs:
    for degrees in ((9645, 9646, 9647, 9648), (9649, 9650, 9651), (9652, 9653), (9631, 9632)):
        for low, high in zip(degrees, degrees[1:], strict=False):
            yield low, _same(high, "the higher terms zero", dict.fromkeys(set(_names(high)) - set(_names(low)), 0))
    for degree, general, reversible in ((2, 9625, 9628), (3, 9626, 9629), (4, 9627, 9630)):
        terms = {_term(x, p): Symbol(f"{x}{n}") for x in "AB" for n, p in enumerate(powers_up_to(degree))}
        for old, scales in ((general, {"mS": 1, "mT": 1}), (reversible, {"m": 1})):
            yield old, _same(definition(old).successor or 0, "scaling factors of one", terms | scales)
    for old, new in ((9631, 9652), (9632, 9653)):
        yield old, _same(new, "mS = 1e-5 and mT = 1", {"mS": S(10) ** -5, "mT": 1})
    X0, Y0, m = polynomial.X0, polynomial.Y0, polynomial.m
    one_point = {"XS0": X0, "XT0": X0, "YS0": Y0, "YT0": Y0, "mS": m, "mT": m}
    for reversible, general in ((9649, 9645), (9650, 9646), (9651, 9647)):
        yield reversible, _same(general, "one evaluation point and one scaling factor", one_point)
    shared = set(_names(9654)) & set(_names(9648))
    above = _zero(*(x for x in definition(9654).parameters[3:] if x.name not in shared))
    rest = dict.fromkeys(set(_names(9648)[6:]) - shared, 0)
    yield 9654, _same(9648, "without the terms above degree 6", rest | one_point).given(above)
    for degree, complex_, general in ((3, 9652, 9646), (4, 9653, 9647), (3, 9631, 9646), (4, 9632, 9647)):
        pairs = [(Symbol(f"A{2 * n - 1}"), Symbol(f"A{2 * n}")) for n in range(1, degree + 1)]
        terms = {"A0": S.Zero, "B0": S.Zero}
        for i, j in powers_up_to(degree)[1:]:
            # The term in U^i V^j of (p + i q) (U + i V)^(i + j).
            p, q = pairs[i + j - 1]
            real, imaginary = ((p, q), (-q, p), (-p, -q), (q, -p))[j % 4]
            terms |= {_term("A", (i, j)): comb(i + j, j) * real, _term("B", (i, j)): comb(i + j, j) * imaginary}
        terms |= {"mS": S(10) ** -5, "mT": S.One} if definition(complex_).successor else {}
        yield complex_, equals(general, "the complex powers multiplied out", terms)
    linear = dict.fromkeys(_names(9645), 0) | {"mS": 1, "mT": 1, "A0": affine.A0, "B0": affine.B0}
    linear |= {"Au1v0": affine.A1 - 1, "Au0v1": affine.A2, "Bu1v0": affine.B1, "Bu0v1": affine.B2 - 1}
    yield 9624, equals(9645, "the terms of degree 1", linear)
    # The same affine map, written about another point and with other scaling factors.
    u, v, matrix = S(300), S(-700), (affine.A1 - 1, affine.A2, affine.B1, affine.B2 - 1)
    moved = dict.fromkeys(_names(9651), 0) | dict(zip(("Au1v0", "Au0v1", "Bu1v0", "Bu0v1"), matrix, strict=True))
    shifts = affine.A0 + matrix[0] * u + matrix[1] * v, affine.B0 + matrix[2] * u + matrix[3] * v
    moved |= {"X0": u, "Y0": v, "m": 3, "A0": 3 * shifts[0], "B0": 3 * shifts[1]}
    yield 9624, equals(9651, "the terms of degree 1, about another point", moved)
    for complex_ in (9652, 9653):
        similar = dict.fromkeys(_names(complex_), 0) | {"mS": 2, "mT": 6, "XT0": affine.XT0, "YT0": affine.YT0}
        similar |= {"A1": 3 * (affine.M * cos(affine.theta) - 1), "A2": -3 * affine.M * sin(affine.theta)}
        yield 9621, equals(complex_, "the term of degree 1", similar)


_FAMILIES = _cylinders, _transverse, _cones, _azimuthals, _obliques, _datum_shifts, _motions, _offsets, _affines
RELATIONS = [pair for family in (*_FAMILIES, _grids, _polynomials) for pair in family()]
