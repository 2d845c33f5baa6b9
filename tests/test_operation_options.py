"""The OPERATION options that several commands share."""

import pyproj
import pytest
import typer

import geoproof
from geoproof.cli.operation_options import Chosen, with_operation

BRITISH = ["--method", "9807", "--param", "8801=49°N", "--param", "lon0=-2", "--param", "k0=0.9996012717"]
BRITISH += ["--param", "False easting=400 km", "--param", "false_northing=-100000"]


def run(*arguments):
    app, seen = typer.Typer(), []

    @app.command()
    @with_operation
    def command(chosen: Chosen, count: int = 3) -> None:
        seen.extend([chosen, count])

    app(list(arguments), standalone_mode=False)
    return seen


def test_three_ways_to_name_one_operation(tmp_path):
    (tmp_path / "grid.prj").write_text(pyproj.CRS(27700).to_wkt(), encoding="utf-8")
    expected = geoproof.from_crs(27700).forward(50.5, 0.5)
    for arguments in (
        ["--crs", "27700"],
        ["--crs", str(tmp_path / "grid.prj")],
        ["--operation", "EPSG:19916"],
        [*BRITISH, "--ellipsoid", "Airy 1830"],
        [*BRITISH, "--ellipsoid", "a=6377563.396, rf=299.3249646"],
    ):
        assert run(*arguments)[0].operation.forward(50.5, 0.5) == expected
        assert run(*arguments, "--always-xy")[0].operation.forward(0.5, 50.5) == expected


def test_the_epoch_and_the_commands_own_options():
    chosen, count = run("--operation", "5900", "--epoch", "2010.5", "--count", "7")
    assert (chosen.given, chosen.definition, count) == ({"epoch": 2010.5}, "EPSG:5900", 7)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "exactly one"),
        (["--crs", "27700", "--method", "9807"], "exactly one"),
        (["--crs", "27700", "--param", "k0=1"], "--param goes with --method"),
        (["--crs", "27700", "--ellipsoid", "WGS 84"], "--ellipsoid goes with --method"),
        (["--crs", "27700", "--epoch", "2000"], "takes no --epoch"),
        (["--crs", ""], "defines no CRS"),
        (["--operation", "5900", "--epoch", "soon"], "--epoch"),
        (["--method", "9807", "--param", "k0"], "KEY=VALUE"),
        ([*BRITISH, "--ellipsoid", "a=1,e=0.1"], "An ellipsoid is"),
    ],
)
def test_mistakes(arguments, message):
    with pytest.raises(geoproof.GeoproofError, match=message):
        run(*arguments)
