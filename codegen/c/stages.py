"""Statements as lines of C: for one value in the set-up, and for a block of points in a kernel.

A kernel is a row of short loops over the block, its stages. None has a loop inside it, so each can be vectorised:
an iteration repeats its stages until every point of the block has settled. Each library call is a stage of its
own, since the processor overlaps the points of a short loop and stalls on one long chain of dependent results.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from geoproof.codegen.c.printer import Assign, InPlace, Repeat, Statement

_NAME = re.compile(r"(?<![\w.])[A-Za-z_]\w*")


@dataclass
class _Iteration:
    header: Repeat
    body: list[_Part]


_Part = list[Assign] | InPlace | _Iteration


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"    {line}" for line in lines)


def _passes(repeat: Repeat, unsettled: str) -> str:
    return f"for (int pass = 0; pass < {repeat.limit}{f' && {unsettled}' if repeat.until else ''}; pass++) {{"


def scalar_lines(statements: Iterable[Statement], declared: set[str]) -> Iterator[str]:
    for statement in statements:
        if isinstance(statement, Repeat):
            yield _passes(statement, f"{statement.until} == 0")
            yield from _indented(scalar_lines(statement.body, declared))
            yield "}"
        else:
            assert isinstance(statement, Assign)
            yield f"{'long double ' * (statement.name not in declared)}{statement.name} = {statement.text};"
            declared.add(statement.name)


def _cut(statements: Iterable[Statement]) -> list[_Part]:
    parts: list[_Part] = []
    stage: list[Assign] = []
    for statement in statements:
        if not isinstance(statement, Assign):
            parts.append(_Iteration(statement, _cut(statement.body)) if isinstance(statement, Repeat) else statement)
            stage = []
            continue
        if not stage or stage[-1].calls or statement.calls:
            parts.append(stage := [])
        stage.append(statement)
    return parts


def _mentions(parts: Iterable[_Part]) -> Iterator[set[str]]:
    """The names that each stage reads or sets."""
    for part in parts:
        if isinstance(part, _Iteration):
            yield {part.header.until or ""}
            yield from _mentions(part.body)
        elif isinstance(part, InPlace):
            yield {part.name}
        else:
            yield {name for x in part for name in (x.name, *_NAME.findall(x.text))}


def _assigned(statements: Iterable[Statement]) -> Iterator[str]:
    for statement in statements:
        yield from _assigned(statement.body) if isinstance(statement, Repeat) else [statement.name]


def block_lines(statements: Sequence[Statement], outside: Sequence[str]) -> tuple[list[str], list[str]]:
    """The arrays, which carry values from stage to stage, and the lines. `outside` are loaded or stored."""
    parts = _cut(statements)
    stages = Counter(name for names in _mentions(parts) for name in names)
    arrays = dict.fromkeys([*outside, *(name for name in _assigned(statements) if stages[name] > 1)])

    def indexed(text: str) -> str:
        return _NAME.sub(lambda name: name[0] + "[i]" * (name[0] in arrays), text)

    def lines(parts: Iterable[_Part]) -> Iterator[str]:
        for part in parts:
            if isinstance(part, InPlace):
                yield f"{part.function}({part.name}, lanes);"
                continue
            if isinstance(part, _Iteration):
                yield _passes(part.header, f"zeros({part.header.until}, lanes)")
                yield from _indented(lines(part.body))
            else:
                yield "EACH_POINT {"
                for x in part:
                    yield f"    {'const double ' * (x.name not in arrays)}{indexed(x.name)} = {indexed(x.text)};"
            yield "}"

    return list(arrays), list(lines(parts))
