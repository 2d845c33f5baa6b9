"""Parameter sets for the polynomials. The real ones are operations of the EPSG dataset, owned by IOGP."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from geoproof.formulas import LATITUDE, LONGITUDE, Case, Expr
from geoproof.formulas.polynomials import Powers

Terms = Mapping[Powers, Expr]
Coefficients = Mapping[Powers, Fraction]

_DEGREES = LATITUDE, LONGITUDE


def _table(text: str, factor: Fraction = Fraction(1)) -> Coefficients:
    """Each entry is the power of U, the power of V, a colon and the coefficient."""
    return {(int(entry[0]), int(entry[1])): Fraction(entry[3:]) * factor for entry in text.split()}


# Operation 1041, TM75 to ETRS89 (1), in arc-seconds.
_IRELAND = (
    _table("""00:0.763 10:-4.487 01:0.123 20:0.215 11:-0.515 02:0.183 30:-0.265 21:-0.57 12:0.414 03:-0.374
        31:2.852 22:5.703 13:13.11 32:-61.678 23:113.743 33:-265.898"""),
    _table("""00:-2.81 10:-0.341 01:-4.68 20:1.196 11:-0.119 02:0.17 30:-0.887 21:4.877 12:3.913 03:2.163
        31:-46.666 22:-27.795 13:18.867 32:-95.377 23:-284.294 33:-853.95"""),
)
# Operation 15753, ED50 to ED87 (1), in degrees.
_NORTH_SEA = (
    _table("""00:-5.56098e-6 10:-1.55391e-6 01:-4.0262e-7 20:-5.09693e-7 11:-8.19775e-7 02:-2.47592e-7
        30:1.36682e-7 21:1.86198e-7 12:1.2335e-7 03:5.68797e-8
        40:-2.32217e-9 31:-7.69931e-9 22:-7.86953e-9 13:-6.12216e-9 04:-4.01382e-9"""),
    _table("""00:1.48944e-5 10:2.68191e-6 01:2.4529e-6 20:2.944e-7 11:1.5226e-6 02:9.10592e-7
        30:-3.68241e-7 21:-8.51732e-7 12:-5.66713e-7 03:-1.85188e-7
        40:2.84312e-8 31:6.84853e-8 22:5.00828e-8 13:4.15937e-8 04:7.62236e-9"""),
)
# Operation 1052, ED50 to WGS 84 (35). Its coefficients give arc-seconds, and are brought to the formula's m degrees.
_EUROPE_SCALE = Fraction("0.05235988")
_EUROPE = (
    _table(
        """00:-2.65261 10:2.06392 01:0.77921 20:0.26743 11:0.10706 30:0.76407 21:-0.9543 40:0.17197 41:1.04974
        52:-0.22899 08:-0.05401 90:-0.78909 27:-0.10572 19:0.05283 39:0.02445""",
        _EUROPE_SCALE / 3600,
    ),
    _table(
        """00:-4.13447 10:-1.50572 01:1.94075 20:-1.376 11:1.98425 02:0.30068 30:-2.31939 40:-1.70401 13:-5.48711
        50:7.41956 23:-1.61351 14:5.92933 05:-1.97974 60:1.57701 33:-6.52522 24:16.85976 15:-1.79701 70:-3.08344
        61:-14.32516 44:4.49096 81:9.9875 72:7.80215 27:-2.26917 09:0.16438 46:-17.45428 92:-8.25844 83:5.28734
        57:8.87141 94:-3.48015 49:0.71041""",
        _EUROPE_SCALE / 3600,
    ),
)
_NORTH_SEA_AREA = (51, 62), (-2, 8)
_GRID_AREA = (400000, 600000), (6900000, 7100000)


def _values(tables: Sequence[Coefficients], terms: Sequence[Terms]) -> list[Fraction]:
    """The coefficients that a method has. Those of a higher degree are left off."""
    return [table.get(powers, Fraction(0)) for table, part in zip(tables, terms, strict=True) for powers in part]


def _made_up(terms: Sequence[Terms], scale: Fraction = Fraction(1)) -> list[Fraction]:
    """Coefficients that all differ, and give a metre or less for U and V of up to `1 / scale`."""
    powers = [sum(x) for part in terms for x in part]
    return [Fraction((-1) ** place * (place + 7), 100 * (n + 1)) * scale**n for place, n in enumerate(powers)]


def general(*terms: Terms) -> list[Case]:
    # From links to metres, turned by 110 degrees, with an offset far larger than the area.
    turned = {(0, 0): 1800000, (1, 0): -107000, (0, 1): 19000}, {(0, 0): 3700000, (1, 0): -19000, (0, 1): -107000}
    linear = _values([{powers: Fraction(x) for powers, x in table.items()} for table in turned], terms)
    grid: list[Any] = [2 * (x + y) for x, y in zip(linear, _made_up(terms), strict=True)]
    ireland = "53.5", "-7.7", "53.5", "-7.7", "0.1", 3600, *_values(_IRELAND, terms)
    return [
        Case("Ireland", ireland, ((51.4, 55.4), (-10.6, -5.3)), ordinates=_DEGREES),
        Case("a turned grid", (500000, 7000000, 1000, -2000, "1e-5", 2, *grid), _GRID_AREA),
    ]


def general_unscaled(*terms: Terms) -> list[Case]:
    return [
        Case("the North Sea", (55, 0, 55, "0.001", *_values(_NORTH_SEA, terms)), _NORTH_SEA_AREA, ordinates=_DEGREES),
        Case("a grid", (500000, 7000000, 1000, -2000, *_made_up(terms, Fraction(1, 10**5))), _GRID_AREA),
    ]


def reversible(*terms: Terms) -> list[Case]:
    if max(map(sum, terms[0])) > 4:
        real = Case(
            "Europe", (52, 10, _EUROPE_SCALE, *_values(_EUROPE, terms)), ((42, 58), (-2, 16)), ordinates=_DEGREES
        )
    else:
        real = Case("the North Sea", (55, 0, 1, *_values(_NORTH_SEA, terms)), _NORTH_SEA_AREA, ordinates=_DEGREES)
    return [real, Case("a grid", (500000, 7000000, "1e-5", *(x / 10**5 for x in _made_up(terms))), _GRID_AREA)]


def reversible_unscaled(*terms: Terms) -> list[Case]:
    return [
        Case("the North Sea", (55, 0, *_values(_NORTH_SEA, terms)), _NORTH_SEA_AREA, ordinates=_DEGREES),
        Case("a grid", (500000, 7000000, *_made_up(terms, Fraction(1, 10**5))), _GRID_AREA),
    ]


def complex_(degree: int, scaled: bool) -> list[Case]:
    """After operations 1048 and 1044. The Belgian terms of degree 4 are made up."""
    belgium = "-71.3747", "1858.8407", "-5.4504", "-16.9681", "4.0783", "0.2193", "0.05", "-0.03"
    netherlands = "-51.681", "3290.525", "20.172", "1.133", "2.075", "0.251", "0.075", "-0.012"
    return [
        Case(
            "Belgium",
            (0, 0, "449681.702", "5460505.326", *("1e-5", 1) * scaled, *belgium[: 2 * degree]),
            ((15000, 300000), (20000, 250000)),
        ),
        Case(
            "the Netherlands" + ", rescaled" * scaled,
            (155000, 463000, "663395.607", "5781194.380", *("2e-5", 3) * scaled, *netherlands[: 2 * degree]),
            ((0, 290000), (300000, 630000)),
        ),
    ]
