"""New Zealand's deformation model, after LINZ's "NZGD2000 Deformation Model Format" and "ITRF to NZGD2000"."""

from typing import Any

from sympy import Abs, cos, pi

from geoproof.formulas import AT_EPOCH, FILE, GEOGRAPHIC_3D, Case, Expr, Results, Sheet, method, parameter
from geoproof.formulas.geodesy import meridian_radius, prime_vertical_radius
from geoproof.formulas.interpolation import interpolate
from geoproof.formulas.methods.geoid import grs80
from geoproof.formulas.methods.velocity_grids import SAMPLE_NEU
from geoproof.formulas.sample_grids import INLAND, Place
from geoproof.grids.deformation import BANDS, DATUM_EPOCH, open_model

model = parameter(1050, "model", FILE, opener="geoproof.grids.deformation:open_model", bands=list(BANDS))


def _with_an_earthquake() -> Any:
    def component(place: Place, size: float, kind: str, **timing: str) -> dict[str, Any]:
        bands = {"east_offset": (-size, size / 2), "north_offset": (size, size / 4), "vertical_offset": (0, size)}
        return {
            "displacement_type": "3d",
            "extent": extent,
            "spatial_model": {"interpolation_method": "bilinear", "filename": place.grid(bands)},
            "time_function": {"type": kind, "parameters": timing},
        }

    extent = {"parameters": {"bbox": [176, -48, 185, -40.5]}}
    patch = Place("", -46.9, 177.3, (0.7, 0.9), (8, 7))
    return open_model(
        {
            "file_type": "deformation_model_master_file",
            "extent": extent,
            "time_extent": {"first": "1900-01-01", "last": "2050-01-01"},
            "components": [
                component(INLAND[1], 0.03, "velocity", reference_epoch="2001-07-01"),
                component(patch, 2, "reverse_step", step_epoch="2016-11-14"),
            ],
        }
    )


_HEIGHTS_AND_EPOCHS = (-100, 4000), (1990, 2030)


@method(
    1079,
    parameters=(model,),
    source=GEOGRAPHIC_3D,
    target=GEOGRAPHIC_3D,
    given=AT_EPOCH,
    cases=[
        Case("velocities alone", [INLAND[0].grid(SAMPLE_NEU)], (*INLAND[0].area, *_HEIGHTS_AND_EPOCHS)),
        Case("an earthquake, across 180", [_with_an_earthquake()], (*INLAND[1].area, *_HEIGHTS_AND_EPOCHS)),
    ],
    unconfirmed=(
        "dlat dlon d[enu] h_p p[enu] p[enu]_? vu vu_?",
        "The example has horizontal velocities alone, and small ones. Nothing confirms the vertical motion or the"
        " displacements of earthquakes, or pins down the radii of curvature.",
    ),
    notes=[
        "The forward goes from ITRF96 at epoch= to NZGD2000, on GRS 1980. The model's nodes are NZGD2000 positions,"
        " so the forward iterates.",
        f"The file is the model's JSON master file, or one grid of velocities that count from {DATUM_EPOCH}.0. LINZ's"
        " zip archives are not read.",
        "The model's components are summed in float64, also for the reference: into a steady velocity (v), and the"
        " rest of the displacement at the epoch (p).",
    ],
)
def new_zealand_deformation(s: Sheet, lat: Expr, lon: Expr, h: Expr, t: Expr) -> Results:
    shape, sense = grs80(s), s.misprint("1079 sign", printed=1, correct=-1)
    first, last = s.look_up(model, "time_extent", (), ["t_first", "t_last"])
    s.require((first <= t) & (t <= last), "the epoch is outside the model's span of time")
    s.require(Abs(lat) < pi / 2, "north and east have no meaning at a pole")
    with s.iterate(lat_p=lat, lon_p=lon, h_p=h):
        interpolate(s, model, s.lat_p, s.lon_p, "ve", "vn", "vu", "pe", "pn", "pu", at=(t,))
        s.de = (t - DATUM_EPOCH) * s.ve + s.pe
        s.dn = (t - DATUM_EPOCH) * s.vn + s.pn
        s.du = (t - DATUM_EPOCH) * s.vu + s.pu
        s.dlat = s.dn / meridian_radius(s.lat_p).xreplace(shape)
        s.dlon = s.de / (prime_vertical_radius(s.lat_p).xreplace(shape) * cos(s.lat_p))
        s.lat_p, s.lon_p, s.h_p = lat + sense * s.dlat, lon + sense * s.dlon, h + sense * s.du
    return s.lat_p, s.lon_p, s.h_p
