"""The grid methods that move or translate points, and the pipelines, on grids made here."""

import pickle

import numpy as np
import pyproj
import pytest

import geoproof
from geoproof import GeoproofError, Grid
from geoproof.formulas.catalogue import definitions
from geoproof.runtime.operation import Operation
from geoproof.verify.subject import Subject

POINT = 4331297.35, 567555.63, 4633133.72
GRS80 = {"ellipsoid": "GRS 1980"}
NEU = {"north_velocity": 15, "east_velocity": -22, "up_velocity": 3}
XYZ = {"x_velocity": -16, "y_velocity": -10, "z_velocity": 20}


def uniform(bands, **place):
    place = place or {"south": 40, "west": 0, "spacing": 20}
    return Grid({name: np.full((2, 2), x) for name, x in bands.items()}, **place)


def near(point):
    return pytest.approx(point, abs=1e-8, rel=0)


def test_epochs_are_asked_for_only_where_the_parameters_leave_them_open():
    def between(source, target):
        return geoproof.operation(1159, {1050: uniform(XYZ), 1068: source, 1069: target}, **GRS80)

    wanted = near(np.add(POINT, [-0.16, -0.1, 0.2]))
    assert between(2010, 2020).forward(*POINT) == wanted
    assert between(-999, 2020).forward(*POINT, epoch=2010) == wanted
    assert pickle.loads(pickle.dumps(between(2010, -999))).forward(*POINT, target_epoch=2020) == wanted
    assert [float(x) for x in between(2010, 2020).reference().forward(*POINT)] == wanted
    assert between(2010, 2020).parameter_jacobian(*POINT)[0] == pytest.approx([0.016, -0.016])
    with pytest.raises(GeoproofError, match="needs epoch="):
        between(-999, 2020).forward(*POINT)
    with pytest.raises(GeoproofError, match="takes no epoch="):
        between(2010, 2020).forward(*POINT, epoch=2015)
    with pytest.raises(GeoproofError, match="an epoch is a year"):
        between(-99, 2020)


def gravsoft(path, value):
    path.write_text(f"40 60 0 20 20 20\n{f'{value} ' * 4}\n")
    return path


def test_three_files_that_do_not_say_what_they_hold(tmp_path):
    epochs = {"epoch": 2000, "target_epoch": 2010}
    velocity = {1055 + k: f"{x} mm/yr" for k, x in enumerate(NEU.values())}
    wanted = near(geoproof.operation(1146, velocity, **GRS80).forward(*POINT, **epochs))
    files = [gravsoft(tmp_path / name, x) for name, x in NEU.items()]
    assert geoproof.operation(1139, enumerate(files, 1072), **GRS80).forward(*POINT, **epochs) == wanted
    stated = [Grid.open(x, unit="0.1 mm/yr") for x in files]
    op = geoproof.operation(1139, enumerate(stated, 1072), **GRS80)
    assert op.forward(*POINT, epoch=2000, target_epoch=2100) == wanted
    displacements = [Grid.open(x, unit="cm") for x in files]
    assert geoproof.operation(1148, enumerate(displacements, 1065), **GRS80).forward(*POINT) == wanted


@pytest.mark.parametrize("code", [1079, 1086, 1113, 1141, 1147])
def test_a_geoid_is_no_velocity_or_translation(tmp_path, code):
    values = {geoproof.method(code).parameters[0].code: gravsoft(tmp_path / "geoid.gri", 45)}
    with pytest.raises(GeoproofError, match="holds one height a node"):
        geoproof.operation(code, values)


def test_frances_grid_is_entered_with_the_target_position():
    slope = {"x_translation": [[-168, -168], [-68, -68]], "y_translation": [[-60, 40]] * 2}
    grid = Grid(slope | {"z_translation": [[320] * 2] * 2}, south=48, west=2, spacing=1)
    shapes = {"ellipsoid": "Clarke 1880 (IGN)", "target_ellipsoid": "GRS 1980"}
    op = geoproof.operation(1087, {8727: grid}, **shapes)
    lat, lon = op.forward(48.5, 2.5)
    plain = geoproof.operation(9603, {8605: -168 + 100 * (lat - 48), 8606: -60 + 100 * (lon - 2), 8607: 320}, **shapes)
    assert plain.forward(48.5, 2.5) == pytest.approx((lat, lon), abs=1e-13, rel=0)
    # The shift is westward here: what counts at the edge is where the point arrives.
    assert np.isnan(op.forward(48.5, [2.0001, 2.002])[0]).tolist() == [True, False]


def test_epsgs_ostn_operations_run_from_the_national_grid(tmp_path):
    nodes = [(651, 313), (652, 313), (651, 314), (652, 314)]
    lines = [f"{i + 701 * j + 1},{i}000,{j}000,102.801,-78.236,44.2,1\n" for i, j in nodes]
    (tmp_path / "OSTN02_OSGM02_GB.txt").write_text("".join(lines))
    definition = {
        "type": "Transformation",
        "name": "British National Grid to ETRS89",
        "source_crs": pyproj.CRS(27700).to_json_dict(),
        "target_crs": pyproj.CRS(4258).to_json_dict(),
        "method": {"name": "Ordnance Survey National Transformation", "id": {"authority": "EPSG", "code": 9633}},
        "parameters": [{"name": "Easting and northing difference file", "value": "OSTN02_OSGM02_GB.txt"}],
    }
    found = geoproof.from_operation(definition, grids=tmp_path).forward(651409.804, 313177.450)
    assert found == pytest.approx((52 + 39 / 60 + 28.8282 / 3600, 1 + 42 / 60 + 57.8663 / 3600), abs=1e-8, rel=0)


@pytest.mark.parametrize(
    ("code", "first", "second"),
    [
        (1142, 1147, 1144),
        (1143, 1033, 1144),
        (1150, 9615, 9807),
        (1151, 9615, 9802),
        (1152, 9615, 1102),
        (1153, 9607, 9807),
        (1160, 9615, 9607),
        (1161, 1056, 1159),
    ],
)
def test_a_pipeline_is_its_two_methods_in_turn(code, first, second):
    trial = Subject(definitions()[code]).trials[0]
    whole, point = Operation(trial.binding), trial.points[0][: len(trial.source)]
    values = {p.code: x for p, x in whole.parameters.items()}
    given = {axis.name: 2012.5 for axis in trial.binding.given}
    wanted = whole.forward(*point, **given)
    for part in map(geoproof.method, (first, second)):
        shapes = trial.binding.ellipsoids[len(trial.binding.ellipsoids) - part.ellipsoids :]
        keywords = dict(zip(("ellipsoid", "target_ellipsoid"), shapes, strict=False))
        op = geoproof.operation(part, {p.code: values.get(p.code) for p in part.parameters}, **keywords)
        point = op.forward(*point, **given if part.given else {})
    assert trial.target_distance(point, wanted) < 2e-8
