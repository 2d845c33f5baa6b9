"""One module a format. Each has `NAME`, `recognises(source)` and `read(source)`."""

from importlib import import_module

import numpy as np

from geoproof.errors import GeoproofError
from geoproof.grids.contents import Contents
from geoproof.grids.source import Source

# Those with a signature come before those that are known only by a header, or a size, that makes sense.
_BINARY = "geotiff ntv2 ntv1 gravsoft_binary nadcon5 nadcon ngs_bin gtx byn egm2008 egm96"
_TEXT = "ntv2_text isg esri_ascii ign_gr3d ausgeoid ostn nadcon_text ign_mnt table gravsoft"


def read(source: Source) -> Contents:
    for name in (_BINARY if b"\0" in source.head[:512] else f"{_TEXT} {_BINARY}").split():
        reader = import_module(f"{__name__}.{name}")
        try:
            with np.errstate(all="ignore"):
                if reader.recognises(source):
                    return reader.read(source)
        except GeoproofError as error:
            raise GeoproofError(f"{source.path} looks like {reader.NAME}, but {str(error).rstrip('.')}") from None
    what = "is not a grid in any format that geoproof reads, or its header is damaged" if source.size else "is empty"
    raise GeoproofError(f"{source.path} {what}")
