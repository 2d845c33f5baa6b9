"""The little of an IOGP P6/11 file that a GIGS test needs: its operation and its tolerances."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from geoproof.gigs_suite.files import lines_of


@dataclass(frozen=True)
class BinGrid:
    method: str
    parameters: dict[str, str]  # by EPSG code, each with its unit
    facts: dict[str, str]  # as a test file's header would give them


def find_bin_grid(paths: Iterable[Path], procedure: int) -> BinGrid | None:
    """From the first file that says it belongs to this test procedure."""
    for path in paths:
        method, parameters, facts = "", {}, {}
        for _, text, _ in lines_of(path):
            cells = [cell.strip() for cell in text.split(",")] + [""] * 10
            record, unit = ",".join(cells[:4]), cells[8 + (cells[0] == "HC")].replace("(bin)", "")
            if record == "HC,1,8,2":
                method = cells[6]
            elif record == "HC,1,8,4":
                parameters[cells[6]] = f"{cells[7]} {unit}".strip()
            elif record == "H1,0,2,0":
                facts[cells[4].lower()] = f"{cells[6]} {unit}".strip()
        if method and facts.get("gigs test procedure") == str(procedure):
            return BinGrid(method, parameters, facts)
    return None
