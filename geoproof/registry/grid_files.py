"""Finding the files that an operation names, in the user's folder. Nothing is ever downloaded."""

import os
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

from geoproof.errors import GeoproofError
from geoproof.registry.database import proj_grid_names

# Files that PROJ's table lists under another name: EPSG's later one for the first, and PROJ's own for the second.
_ALSO_KNOWN_AS = {"NAD83v60VG.gvb": "NAD83v6VG.gvb", "NKG_RF17vel.tif": "eur_nkg_nkgrf17vel.tif"}


class MissingGrid(GeoproofError):
    """A grid file is not at hand."""


def grid_folder(grids: Any) -> Path | None:
    if grids is None:
        return None
    if not isinstance(grids, str | os.PathLike) or not os.path.isdir(os.path.expanduser(grids)):
        raise GeoproofError(f"grids must be a folder, and {str(grids)!r} is not one.")
    return Path(grids).expanduser()


def find_grids(names: Sequence[str], folder: Path | None) -> tuple[list[Path], bool]:
    """A path for each of one operation's files, and whether they hold the opposite direction."""
    own = [in_folder(name, folder) or in_folder(name.removesuffix(".gz"), folder) for name in names]
    if all(own):
        return [path for path in own if path], False
    # PROJ puts the latitude and longitude shifts in one file, which it lists under the first one's name.
    first, opposite = _other_names(names[0])
    others = [_other_names(name)[0] or first for name in names]
    theirs = [next(filter(None, (in_folder(x, folder) for x in choices)), None) for choices in others]
    if all(theirs):
        return [path for path in theirs if path], opposite
    missing = " and ".join(name for name, path in zip(names, own, strict=True) if not path)
    renamed = [name for name in dict.fromkeys(x for choices in others for x in choices) if name not in names]
    also = f" (or PROJ's {' or '.join(renamed)})" if renamed else ""
    where = f"which is not in {folder}" if folder else "so give the folder that holds it as grids= (--grids)"
    raise MissingGrid(f"it needs the grid file {missing}{also}, {where}. Nothing is downloaded.")


def _other_names(name: str) -> tuple[list[str], bool]:
    alias = _ALSO_KNOWN_AS.get(name)
    names, opposite = proj_grid_names(alias or name)
    return [*names, *filter(None, [alias])], opposite


def in_folder(name: str, folder: Path | None) -> Path | None:
    """The file of this name, in any letter case. A definition may also give a whole path."""
    if os.path.isabs(name) and os.path.isfile(name):
        return Path(name)
    if folder is None:
        return None
    wanted = PureWindowsPath(name).name
    try:
        found = [x for x in os.listdir(folder) if x.casefold() == wanted.casefold() and (folder / x).is_file()]
    except OSError as error:
        raise GeoproofError(f"Cannot read the folder {folder}: {error.strerror}.") from None
    return folder / (wanted if wanted in found else min(found)) if found else None
