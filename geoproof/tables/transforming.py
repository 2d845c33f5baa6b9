"""`geoproof.transform`: a table of points through an operation, in constant memory."""

import codecs
import io
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO, Any

from geoproof.errors import GeoproofError
from geoproof.registry.route import Route
from geoproof.runtime.operation import Operation
from geoproof.tables import headers, writer
from geoproof.tables.job import Job
from geoproof.tables.layout import Layout
from geoproof.tables.numbers import as_plain
from geoproof.tables.options import Options
from geoproof.tables.reader import Source, open_table

KEPT_MESSAGES = 100
_PRECISE_BLOCK = 64  # rows: the reference is slow, and results should not be long in coming
_LOCAL_NUMBER = re.compile(r"[,−]|\d[\s'’]\d{3}\.")


@dataclass
class Summary:
    rows: int = 0
    bad: int = 0  # rows that could not be read
    failed: int = 0  # points that the operation has no result for
    messages: list[str] = field(default_factory=list)  # the first hundred

    @property
    def passed(self) -> bool:
        return not (self.bad or self.failed)


def transform(
    operation: Operation,
    source: Source,
    out: Source | None = None,
    *,
    reverse: bool = False,
    published: bool = False,
    digits: int | None = None,
    scale: bool = False,
    convergence: bool = False,
    uncertainty: bool = False,
    sigma: Any = None,
    keep_input: bool = False,
    epoch: Any = None,
    target_epoch: Any = None,
    columns: Sequence[str | int] | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    skip: int = 0,
    report: Callable[[str], None] | None = None,
) -> Summary:
    """Transform a table of points, and write it as CSV with the results in place of the coordinates.

    `source` and `out` are paths or open files; without `out`, standard output. The keywords are the options of
    `geoproof transform`. A row with no result keeps its place, with empty cells. `report` is called with a message
    for each such row, and for each choice made in reading; by default it prints to standard error.
    """
    epochs = {name: x for name, x in (("epoch", epoch), ("target_epoch", target_epoch)) if x is not None}
    job = Job(operation, reverse, published, digits, scale, convergence, uncertainty, sigma, epochs)
    options, summary = Options(delimiter, decimal, encoding, columns, header, skip), Summary()

    def say(message: str) -> None:
        if len(summary.messages) < KEPT_MESSAGES:
            summary.messages.append(message)
        (report or _to_standard_error)(message)

    out, inputs = sys.stdout if out is None else out, [source, *_grid_files(job.route)]
    writer.refuse_overwriting(out, inputs)
    with open_table(source, job.groups, options, say) as table, _opened(out) as stream:
        arrangement = _Arrangement(table.layout, job, keep_input)
        if names := table.layout.header:
            writer.write_rows(stream, [arrangement.header(names)])
            for name in job.given:
                if name.split("_") in (list(headers.heading(cell).words) for cell in names):
                    say(f"the table's {name.replace('_', ' ')} column is not used, since one value is given for all")
        for block in table.blocks(_PRECISE_BLOCK) if digits else table.blocks():
            results, failures = job.run(table, block)
            stream.write("".join(map(arrangement.line, (row.cells for row in block.rows), results)))
            summary.rows += len(block.rows)
            summary.failed += len(failures)
            for place, row in enumerate(block.rows):
                if row.problem or place in failures:
                    summary.bad += bool(row.problem)
                    say(f"line {row.line}: {row.problem or failures[place]}")
    return summary


class _Arrangement:
    """Where the results go among the cells that are kept: at the first coordinate's place, or after all."""

    def __init__(self, layout: Layout, job: Job, keep_input: bool) -> None:
        epochs = {axis.name for axis in job.route.given}
        spent = {
            place
            for group, columns in zip(job.groups, layout.columns, strict=True)
            for column in columns
            for place in column.places
            if not keep_input and group.name not in epochs
        }
        self._at = min((place for x in layout.columns[0] for place in x.places if place in spent), default=layout.width)
        self._kept = [place for place in range(layout.width) if place not in spent]
        self._before = sum(place < self._at for place in self._kept)
        self._titles, self._numeric, self._marks = job.titles, layout.numeric, layout.marks

    def header(self, names: list[str]) -> list[str]:
        kept = [names[place] for place in self._kept]
        taken, titles = {name.casefold() for name in kept}, self._titles
        while any(name.casefold() in taken for name in titles):
            titles = [f"output {name}" for name in titles]
        return [*kept[: self._before], *titles, *kept[self._before :]]

    def line(self, cells: list[str], results: Sequence[str]) -> str:
        kept = [self._cell(cells[place], place) for place in self._kept]
        kept[self._before : self._before] = results
        return (",".join(kept) or '""') + "\n"

    def _cell(self, text: str, place: int) -> str:
        """Other columns of numbers take the output's decimal mark and minus sign, and keep their digits."""
        if place in self._numeric and _LOCAL_NUMBER.search(text):
            text = as_plain(text, self._marks)
        return writer.cell(text)


def _to_standard_error(message: str) -> None:
    print(f"geoproof: {message}", file=sys.stderr)


def _grid_files(route: Route) -> list[Any]:
    return [path for step in route.steps for x in step.binding.values if (path := getattr(x, "path", None))]


@contextmanager
def _opened(out: Source) -> Iterator[IO[str]]:
    if isinstance(out, str | os.PathLike):
        with writer.output_file(out) as stream:
            yield stream
        return
    if not hasattr(out, "write"):
        raise GeoproofError(f"The output is a path or an open file, not {type(out).__name__}.")
    binary: Any = out
    wrapped = isinstance(out, io.RawIOBase | io.BufferedIOBase) or "b" in str(getattr(out, "mode", ""))
    text: Any = codecs.getwriter("utf-8")(binary) if wrapped else binary
    try:
        yield text
        text.flush()
    except BrokenPipeError:
        raise
    except (OSError, UnicodeEncodeError) as error:
        raise GeoproofError(f"Cannot write the output: {getattr(error, 'strerror', None) or error}.") from None
