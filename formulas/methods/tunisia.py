"""The Tunisia Mining Grid: so many grads to the kilometre, with no ellipsoid."""

from sympy import pi

from geoproof.formulas import Case, Expr, Results, Sheet, exact, maps, method, where, wrap
from geoproof.formulas.parameters import EF, NF, latF, lonF

GRAD_PER_KM = pi / 200 / 1000
NORTHWARDS, SOUTHWARDS, EASTWARDS = exact("0.010015"), exact("0.01002"), exact("0.012185")


@method(
    9816,
    parameters=(latF, lonF, EF, NF),
    unconfirmed=(
        "A",
        "The example runs from the grid, and the grid's limits are in whole kilometres. Nothing confirms the northing"
        " factor that the forward takes on each side of the origin.",
    ),
    notes=[
        "The text calls the way from the grid to latitude and longitude the forward. Here, as for every projection,"
        " the forward goes to the grid. Its coordinates are in metres, not the kilometres of a grid reference."
    ],
    cases=[
        Case("Tunisia Mining Grid", ("36.5964 grad", "7.83445 grad", "270 km", "360 km"), ((30, 37.5), (5, 9.5))),
        Case("southern, across the antimeridian", (-20, 178, 1000, 2000), ((-25, -15), (173, 185))),
    ],
)
def tunisia_mining_grid(s: Sheet, lat: Expr, lon: Expr) -> Results:
    s.A = where(lat > latF, NORTHWARDS, SOUTHWARDS)
    return EF + wrap(lon - lonF) / (EASTWARDS * GRAD_PER_KM), NF + (lat - latF) / (s.A * GRAD_PER_KM)


@tunisia_mining_grid.published_reverse
def tunisia_mining_grid_reverse(s: Sheet, E: Expr, N: Expr) -> Results:
    s.A = where(N > NF, NORTHWARDS, SOUTHWARDS)
    return latF + (N - NF) * s.A * GRAD_PER_KM, lonF + (E - EF) * EASTWARDS * GRAD_PER_KM


tunisia_mining_grid.claim(maps((latF, lonF), (EF, NF)))
