"""The options that say at which points an operation is tested, for `vectors` and `audit`."""

from typing import Annotated

import typer

from geoproof.cli.operation_options import Chosen, pairs_of
from geoproof.errors import GeoproofError

Count = Annotated[int, typer.Option("--count", metavar="N", help="How many points.")]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="Another seed gives other points.")]
AreaOption = Annotated[
    str | None,
    typer.Option("--area", metavar="W,S,E,N", help="In degrees, in place of the area of use.", show_default=False),
]
Given = Annotated[
    list[str] | None,
    typer.Option("--given", metavar="NAME=VALUE", help="A further input, such as a well's depth.", show_default=False),
]


def keywords(chosen: Chosen, given: list[str] | None) -> dict[str, str | float]:
    from geoproof.registry.uniform import route_of

    route = route_of(chosen.operation)
    found = {name.replace("-", "_"): value for name, value in pairs_of(given or [], "--given")}
    if extra := [name for name in found if name not in [axis.name for axis in route.given]]:
        raise GeoproofError(f"{route} takes no {extra[0]}.")
    return {**chosen.given, **found}
