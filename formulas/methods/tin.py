"""Linear interpolation in a triangulated irregular network, after the documentation of PROJ's tinshift."""

from collections.abc import Sequence
from typing import Any

from sympy import pi

from geoproof.formulas import (
    FILE,
    GEOGRAPHIC,
    LENGTH,
    PROJECTED,
    Axis,
    Case,
    Expr,
    Results,
    Sheet,
    block,
    maps,
    method,
    parameter,
)
from geoproof.formulas.interpolation import interpolation_crs

_VERTICES = 1, 2, 3
_SOURCE, _TARGET = ("xs", "ys"), ("xt", "yt")
_READING = "The dataset gives no formula. The interpolation is linear in the triangle that holds the point, as in PROJ."
_FALLBACK = (
    "Outside the network a point is NaN, unless the file has a fallback_strategy. With one, the reverse chooses its"
    " own nearest triangle, and need not undo the forward there."
)


def _tin_parameter(component: str, geographic: bool = False) -> Any:
    opener = "geoproof.grids.tin:open_tin"
    return parameter(1064, "tin", FILE, opener=opener, component=component, geographic=geographic)


heights = _tin_parameter("vertical")
plane = _tin_parameter("horizontal")
degrees = _tin_parameter("horizontal", geographic=True)


def _in_triangle(s: Sheet, tin: Expr, x: Expr, y: Expr, columns: Sequence[str], backwards: bool = False) -> Results:
    """The columns of the network at a point, other than the pair in which the point is given."""
    own, query = (_TARGET, "target_triangle") if backwards else (_SOURCE, "source_triangle")
    inside, turn, *_ = s.look_up(
        tin, query, (x, y), ["inside", "turn", *(f"{c}{k}" for k in _VERTICES for c in columns)]
    )
    s.require(inside > 0, "the point is outside the triangulation")
    (x1, x2, x3), (y1, y2, y3) = ([s[f"{c}{k}"] for k in _VERTICES] for c in own)
    # The barycentric weights. That of the third vertex is 1 - w1 - w2.
    s.dx, s.dy = x - turn - x3, y - y3
    s.det = (y2 - y3) * (x1 - x3) + (x3 - x2) * (y1 - y3)
    s.w1 = ((y2 - y3) * s.dx + (x3 - x2) * s.dy) / s.det
    s.w2 = ((y3 - y1) * s.dx + (x1 - x3) * s.dy) / s.det
    values = ([s[f"{c}{k}"] for k in _VERTICES] for c in columns if c not in own)
    return tuple(v3 + s.w1 * (v1 - v3) + s.w2 * (v2 - v3) for v1, v2, v3 in values)


@block("map of triangles", outputs=2)
def triangle_map(s: Sheet, x: Expr, y: Expr, *, tin: Expr) -> Results:
    return _in_triangle(s, tin, x, y, _SOURCE + _TARGET)


@triangle_map.inverse
def _(s: Sheet, x: Expr, y: Expr, *, tin: Expr) -> Results:
    """An affine map keeps barycentric weights, so the same steps serve with source and target exchanged."""
    return _in_triangle(s, tin, x, y, _SOURCE + _TARGET, backwards=True)


def _case(name: str, corner: Sequence[float], step: float, shift: Sequence[float], *others: Any) -> Case:
    """An invented network of 5 x 5 uneven vertices, with triangles of both senses. One shift is a height's."""

    def rough(i: int, j: int, k: int) -> float:
        return step * ((3 * j * j + 7 * i * i + 5 * i * j + i + 11 * k) % 17 - 8) / 64

    vertices = []
    for j in range(5):
        for i in range(5):
            x, y = corner[0] + step * i + rough(i, j, 0), corner[1] + step * j + rough(j, i, 1)
            moved = x + shift[0] + rough(i, j, 2) / 50, y + shift[-1] + rough(j, i, 3) / 50
            vertices.append([x, y, *moved, shift[0] + rough(i, j, 4) / step])
    cells = [5 * j + i for j in range(4) for i in range(4)]
    network = {
        "file_type": "triangulation_file",
        "transformed_components": ["horizontal", "vertical"],
        "vertices_columns": ["source_x", "source_y", "target_x", "target_y", "offset_z"],
        "triangles_columns": ["idx_vertex1", "idx_vertex2", "idx_vertex3"],
        "vertices": vertices,
        "triangles": [[k, k + side, k + 6] for k in cells for side in (1, 5)],
    }
    area = [(low + step / 4, low + step * 15 / 4) for low in corner]
    area = area[::-1] if step < 10 else area  # latitude comes first
    return Case(name, (network, *others), area + [(-100, 4000)] * (len(shift) == 1))


@method(
    1137,
    parameters=(heights, interpolation_crs),
    source=(*PROJECTED, Axis("H1", "gravity-related height", LENGTH)),
    target=(*PROJECTED, Axis("H2", "gravity-related height", LENGTH)),
    cases=[_case("land uplift", (3200000, 6700000), 30000, [0.3], 2393)],
    claims=maps((), [axis.symbol for axis in PROJECTED], "the position is kept"),
    unconfirmed=("w1", "The heights of the example's one triangle differ too little to pin down the weight w1."),
    notes=[
        _READING,
        "The position is in the network's own coordinates. If they are geographic, give longitude and latitude in"
        " degrees as the easting and northing.",
    ],
)
def vertical_by_tin(s: Sheet, E: Expr, N: Expr, H1: Expr) -> Results:
    (s.A,) = _in_triangle(s, heights, E, N, (*_SOURCE, "dz"))
    return E, N, H1 + s.A


@method(
    1138,
    parameters=(plane,),
    source=PROJECTED,
    cases=[
        _case("another false easting", (3200000, 6700000), 30000, (-3000050, -2800)),
        _case("around the origin", (-5000, -3000), 2000, (12, -7)),
    ],
    notes=[_READING, _FALLBACK],
)
def cartesian_by_tin(s: Sheet, E: Expr, N: Expr) -> Results:
    s.x, s.y = triangle_map(E, N, tin=plane)
    return s.x, s.y


@method(
    1145,
    parameters=(degrees,),
    target=GEOGRAPHIC,
    cases=[
        _case("in the north", (5, 58), 1.5, (0.004, -0.001)),
        _case("in the south, across 180", (177, -48), 2, (-0.002, 0.003)),
    ],
    notes=[_READING, _FALLBACK],
)
def geographic_by_tin(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.x, s.y = triangle_map(lon * 180 / pi, lat * 180 / pi, tin=degrees)
    return s.y * pi / 180, s.x * pi / 180
