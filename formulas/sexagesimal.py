"""Invertible blocks that take a written angle apart: its sign, and its degrees, minutes and seconds."""

from collections.abc import Sequence

from sympy import Abs, And, Eq, Or, Rational, floor

from geoproof.formulas.language.functions import exactly, where
from geoproof.formulas.language.sheet import Block, Sheet, block
from geoproof.formulas.language.symbols import Expr

_LAST_PLACE = Rational(1, 2**52)  # of float64, as a share of the number
_BELOW_60 = 60 - Rational(1, 2**47)  # the float64 next below 60


def _minutes_and_seconds(s: Sheet, minutes: Expr) -> tuple[Expr, Expr]:
    # The float64 nearest to 10.1 degrees is a little less. It is still 10°06', and not 10°05'60".
    s.whole = exactly(floor(minutes), floor(minutes * (1 + _LAST_PLACE)))
    return s.whole, where(minutes > s.whole, (minutes - s.whole) * 60, 0)


@block("degrees, minutes and seconds", outputs=3)
def split_degrees(s: Sheet, adeg: Expr) -> tuple[Expr, Expr, Expr]:
    """The whole minutes are counted first, so that a carry reaches the degrees."""
    minutes, sec = _minutes_and_seconds(s, adeg * 60)
    s.ideg = floor((minutes + Rational(1, 2)) / 60)
    return s.ideg, minutes - 60 * s.ideg, sec


@split_degrees.inverse
def _(s: Sheet, ideg: Expr, imin: Expr, sec: Expr) -> tuple[Expr]:
    s.min = imin + sec / 60
    return (ideg + s.min / 60,)


@block("minutes and seconds", outputs=2)
def split_minutes(s: Sheet, minutes: Expr) -> tuple[Expr, Expr]:
    s.imin = floor(minutes)
    return s.imin, (minutes - s.imin) * 60


@split_minutes.inverse
def _(s: Sheet, imin: Expr, sec: Expr) -> tuple[Expr]:
    return (joined_minutes(imin, sec),)


def joined_minutes(imin: Expr, sec: Expr) -> Expr:
    """Below 60, as its parts are, even where float64 would round the sum up."""
    total = imin + sec / 60
    return exactly(total, where(total < 60, total, _BELOW_60))


def signed_fields(fields: Sequence[Expr], H: Expr) -> list[Expr]:
    """The sign goes on the first field that is not zero."""
    return [where(And(*(Eq(before, 0) for before in fields[:place])), H * x, x) for place, x in enumerate(fields)]


def unsigned(count: int, misprint: str | None = None) -> Block:
    """From `count` fields that carry a sign to their sizes and H, which is 1 or -1.

    `misprint` is the key of a published formula that reads the sign from the degrees alone.
    """

    @block("hemisphere", outputs=count + 1)
    def split_sign(s: Sheet, *fields: Expr) -> tuple[Expr, ...]:
        degrees, *rest = fields
        for place, x in enumerate(rest, 1):
            leads = And(*(Eq(before, 0) for before in fields[:place]))
            s.require((x >= 0) | leads, "only the first field that is not zero may be negative")
        negative = degrees < 0
        if rest:  # the reciprocal tells -0°30' from 0°30'
            negative = s.misprint(misprint or "", printed=negative, correct=Or(1 / degrees < 0, *(x < 0 for x in rest)))
        return *map(Abs, fields), where(negative, -1, 1)

    @split_sign.inverse
    def _(s: Sheet, *fields: Expr) -> Sequence[Expr]:
        return signed_fields(fields[:-1], fields[-1])

    return split_sign
