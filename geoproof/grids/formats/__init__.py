"""One module a format. Each has `NAME`, `recognises(source)` and `read(source)`."""

from importlib import import_module

from geoproof.errors import GeoproofError
from geoproof.grids.contents import Contents
from geoproof.grids.source import Source

# Those with a signature come before those that are known only by a header that makes sense.
_MODULES = ("ntv2", "gtx")


def read(source: Source) -> Contents:
    """By the first format that recognises the content and reads it. If none does, the first complaint is raised."""
    complaints = []
    for name in _MODULES:
        reader = import_module(f"{__name__}.{name}")
        try:
            if reader.recognises(source):
                return reader.read(source)
        except GeoproofError as error:
            complaints.append(f"{source.path} looks like {reader.NAME}, but {str(error).rstrip('.')}")
    what = "is empty" if not source.size else "is not a grid in any format that geoproof reads"
    raise GeoproofError(complaints[0] if complaints else f"{source.path} {what}")
