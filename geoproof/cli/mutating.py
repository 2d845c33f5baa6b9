"""`--mutate`, for `verify` and `report`."""

from collections.abc import Sequence
from typing import Annotated, Any

import typer

from geoproof.cli.work import definition_of, each
from geoproof.findings import MethodFindings, Mutation

Mutate = Annotated[
    bool, typer.Option("--mutate", help="Also plant faults in each step, and see whether independent checks notice.")
]
Job = tuple[Any, Mutation | None]  # a method's key, and its formula's score


def _score(key: Any) -> Mutation:
    from geoproof.verify.mutation.run import mutate

    return mutate(definition_of(key))


def jobs(keys: Sequence[Any], mutate: bool) -> list[Job]:
    """A formula is mutated once, however many methods share it."""
    if not mutate:
        return [(key, None) for key in keys]
    roots = [definition_of(key).root for key in keys]
    firsts = {root: keys[roots.index(root)] for root in roots if not root.undefined}
    scores = dict(zip(firsts, each(_score, list(firsts.values()), "Mutating"), strict=True))
    return [(key, scores.get(root)) for key, root in zip(keys, roots, strict=True)]


def verified(job: Job, backend: str = "numpy") -> MethodFindings:
    from geoproof.verify.run import verify

    method, mutation = definition_of(job[0]), job[1]
    found = verify(method, backend)
    if mutation:
        from geoproof.verify.mutation.run import enter

        enter(method, found, mutation)
    return found
