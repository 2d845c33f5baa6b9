import io
from fractions import Fraction

import numpy as np
import pytest

from geoproof import GeoproofError, units
from geoproof.registry.axes import LATITUDE, LONGITUDE, Axis
from geoproof.tables.lines import LONGEST_LINE
from geoproof.tables.options import Group, Options
from geoproof.tables.reader import open_table
from geoproof.tables.writer import cell

GEOGRAPHIC = LATITUDE, LONGITUDE
PLANE = tuple(Axis(name, "metre", name, units.LENGTH) for name in ("easting", "northing"))
CLEAN = "name,lat,lon\nCafé,50.5,-1.25\nB,-33.75,18.5\n"
POINTS = [[50.5, -1.25], [-33.75, 18.5]]
GRID = [[400123.5, -1200.25], [5.0, 6.0]]


def read(content, *axes, **options):
    """The good points, the problems by line, the rows and the notes."""
    groups = [x if isinstance(x, Group) else Group("point", x) for x in axes or [GEOGRAPHIC]]
    source, notes = io.BytesIO(content.encode() if isinstance(content, str) else content), []
    with open_table(source, groups, Options(**options), notes.append) as table:
        blocks = list(table.blocks())
    rows = [row for block in blocks for row in block.rows]
    values = [point for block in blocks for point in np.transpose(sum(block.values, [])).tolist()]
    good = [point for point, row in zip(values, rows, strict=True) if not row.problem]
    return good, {row.line: row.problem for row in rows if row.problem}, rows, notes


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, end):
    points, problems, rows, notes = read(CLEAN.replace("\n", end).encode(encoding))
    assert (points, problems) == (POINTS, {})
    assert [(row.line, row.cells[0]) for row in rows] == [(2, "Café"), (3, "B")]
    assert bool(notes) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "text",
    [
        "50.5,-1.25\n-33.75,18.5",
        "50.5, -1.25\n-33.75, 18.5\n\x1a",
        "  50.5   -1.25\n-33.75\t18.5 # a remark\n",
        "50,5 -1,25\n-33,75 18,5",
        "A 50,5 -1,25\nB -33,75 18,5",
        "50,5;-1,25\n-33,75;18,5",
        "50,500\t-1,250\n-33,750\t18,500",
        '"50,5","-1,25"\n"-33,75","18,5"',
        "S1|50.5|−1.25\nS2|−33.75|18.5",
        "50.5 -1.25 100\n-33.75 18.5 200",
        "sep=;\nlat;lon\n50.5;-1.25\n-33.75;18.5",
        "LONGITUDE,Id,Latitude\n-1.25,1,50.5\n18.5,2,-33.75",
        "Latitude (°) Longitude [deg]\n50.5 -1.25\n-33.75 18.5",
        "decimalLongitude,decimalLatitude,lat_error\n-1.25,50.5,1\n18.5,-33.75,1",
        "X,Y\n-1.25,50.5\n18.5,-33.75",
        "# made today\n# lon lat\n-1.25 50.5\n18.5 -33.75",
        "Survey of 2024,,\nLatitude and longitude,,\n,,\nid,lat,lon,\n\n1,50.5,-1.25,\n# gap\n,,\n2,-33.75,18.5,\n",
        "Control points\n\n50.5,-1.25\n-33.75,18.5",
        "lat,lon\ndeg,deg\n50.5,-1.25\n-33.75,18.5",
        "lat   lon\n---   ---\n５０.５ -1.25\n-33.75 18.5",
        "lat,lon\n50.5,-1.25\n\ufefflat,lon\n-33.75,18.5",
        'lat,lon,note\n50.5,-1.25,"two\n\n# lines, ""quoted"""\n-33.75,18.5',
        "Point name  Lat  Lon  Height\nA 50.5 -1.25 7\nB -33.75 18.5 8",
        "lat lon note\n50.5 -1.25 by the gate\n-33.75 18.5",
        "50°30'00\"N,1°15'00\"W\n33°45'S,18°30'E",
        '"50°30\'00""N","1°15\'00""W"\n33.75s,e18.5',
        "50 30 00,0 N;1 15 00,0 W\n33:45:00 S;18:30:00 E",
        "50 30 0,-1 15 0\n-33 45 0,18 30 0",
        "id lat lon\n1 50 30 00.0 N 1 15 00.0 W\n2 33 45 S 18 30 E",
        "N 50 30 W 1 15\nS33.75 E18.5",
        "50° 30' 00\" N  1° 15' 00\" W\n-33° 45′ 00″  18° 30′ 00″",
        "50d30'N\t1d15'W 0.000\n33d45'S\t18d30'E 0.000",
        "50.5 N 1.25 W 100\n33.75 S 18.5 E 200",
        "lat,ns,lon,ew\n50.5,N,1.25,W\n33.75,S,18.5,E",
    ],
)
def test_ways_to_write_the_same_points(text):
    assert read(text)[:2] == (POINTS, {})


@pytest.mark.parametrize(
    "text",
    [
        "N,E\n-1200.25,400123.5\n6,5",
        "Point;Easting (m);Northing (m)\nA;400.123,5;-1.200,25\nB;5;6",
        'x,y\n"400,123.5","-1,200.25"\n5,6',
        "E;N\n400\u00a0123,5;-1 200,250\n5;6",
        "E;N\n400'123.5;-1'200.25\n5;6",
        "east_km,north_mm\n400.1235,-1200250\n0.005,6e3",
        "400123.5 m,-1.20025 km\n+5,6.",
    ],
)
def test_ways_to_write_lengths(text):
    assert read(text, PLANE)[:2] == (GRID, {})


@pytest.mark.parametrize(
    ("text", "axes", "message", "options", "point"),
    [
        ("E;N\n1,234;5,678", PLANE, "line 2.*1.234 or 1234.*--decimal", {"decimal": "comma"}, [1.234, 5.678]),
        ("E;N\n1,234;5,678", PLANE, "line 2.*--decimal", {"decimal": "point"}, [1234, 5678]),
        ("E;N\n1.234;5.678", PLANE, "line 2.*--decimal", {"decimal": ","}, [1234, 5678]),
        ("lat,Latitude,lon\n1,2,3", GEOGRAPHIC, "line 1.*could each.*--columns", {"columns": "latitude,LON"}, [2, 3]),
        ("\n7,50.5,1.5", GEOGRAPHIC, "line 2.*no header.*--columns", {"columns": [2, 3]}, [50.5, 1.5]),
        ("a,b\n1,2", PLANE, "line 1.*--columns", {"columns": "b,a"}, [2, 1]),
        ("x,y\n1,2", PLANE[::-1], "line 1.*--columns", {"columns": "1,2"}, [1, 2]),
        ("lat,2020\n1,2", GEOGRAPHIC, "line 1.*--header", {"header": True, "columns": "1,2"}, [1, 2]),
        ("3,4\nlat,lon\n1,2", GEOGRAPHIC, "line 1.*--skip 1", {"skip": 1}, [1, 2]),
        ("50,5 1", GEOGRAPHIC, "line 1.*--delimiter", {"delimiter": "space"}, [50.5, 1]),
        ("50 30 0 -0 15 0", GEOGRAPHIC, "line 1.*--columns", {"columns": "1+2+3,4+5+6"}, [50.5, -0.25]),
        ("lat_deg,lat_min,lon\n5,30,1", GEOGRAPHIC, "line 1.*--columns", {"columns": "1+2,lon"}, [5.5, 1]),
        ("5.5 1.5 W", GEOGRAPHIC, r"line 1.*--columns 1,2\+3", {"columns": "1,2+3"}, [5.5, -1.5]),
        ("5.5 1.5 W", GEOGRAPHIC, "line 1.*hemisphere", {"columns": "1,2"}, [5.5, 1.5]),
        ("10:30:15,5.5,1.5", GEOGRAPHIC, "line 1.*--columns", {"columns": "2,3"}, [5.5, 1.5]),
        ("7,x,1.5", GEOGRAPHIC, "line 1.*number the points", {"columns": "1,3"}, [7, 1.5]),
        ("My id lat lon h\nA 5 1 9", GEOGRAPHIC, "line 1.*--skip 1", {"columns": "2,3", "skip": 1}, [5, 1]),
        ("lat,lon,a,b\n5,1,S,W", GEOGRAPHIC, r"line 1.*--columns 1\+3,2\+4", {"columns": "1+3,2+4"}, [-5, -1]),
    ],
)
def test_an_ambiguity_names_its_line_and_the_flag_that_settles_it(text, axes, message, options, point):
    with pytest.raises(GeoproofError, match=message):
        read(text, axes)
    assert read(text, axes, **options)[:2] == ([point], {})


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("A,abc,1", "not a number"),
        ("A,,1", "empty"),
        ("A,nan,1", "not a number"),
        ("A,1_0,1", "not a number"),
        ("A,1e999,1", "too large"),
        ("A,5 E,1", "cannot be E"),
        ("A,N,1", "not a number"),
        ("A,-5 S,1", "both a sign"),
        ("A,5 61 0,1", "below 60"),
        ("A,5 m,1", "unit of angle"),
        ("A,50,5,1,5", "5 cells where the header has 3"),
        ("A,50", "2 cells"),
        ('"A,50,1', "quotation mark"),
        ("A,5\0,1", "NUL"),
        pytest.param("A" * LONGEST_LINE + ",1,2", "longer than 65,536", id="long"),
    ],
)
def test_a_bad_row_is_reported_by_line_and_spares_the_others(line, cause):
    points, problems, _, _ = read(f"name,lat,lon\nA,50.5,-1.25\n\n{line}\nB,-33.75,18.5\n")
    assert points == POINTS
    assert list(problems) == [4]
    assert cause in problems[4]
    assert list(read(f"name,lat,lon\n{line}\nA,50.5,-1.25\nB,-33.75,18.5\n")[1]) == [2]


def test_a_bad_first_row_is_not_taken_for_a_title():
    for line in ("50.5,abc", "5\0,1", "nan,nan", "50.5"):
        assert list(read(f"{line}\n1,2\n3,4")[1]) == [1]


def test_a_name_with_a_space_does_not_shift_the_columns():
    assert list(read("name lat lon\nA 1 2\nStation 12 50.5 0.5")[1]) == [3]


def test_a_doubtful_number_far_down_is_a_bad_row():
    problems = read("E;N\n" + "1;2\n" * 5000 + "1,234;2\n", PLANE)[1]
    assert list(problems) == [5002]
    assert "--decimal" in problems[5002]


def test_packed_angles_are_not_read_as_decimal_degrees():
    assert "sexagesimal" in read("lat (DD.MMSS),lon (DD.MMSS)\n50.3000,1.1500")[1][2]


def test_a_change_of_encoding_is_a_bad_row():
    assert "--encoding" in read(CLEAN.encode() + "é,1,2".encode("cp1252"))[1][4]
    assert read("name,lat,lon\nŁódź,1,2".encode("cp1250"), encoding="cp1250")[2][0].cells[0] == "Łódź"


@pytest.mark.parametrize(
    ("content", "message"), [(b"", "empty"), (b"# only\n\n", "empty"), (b"PK\x03\x04", "CSV"), (b"1\n2", "line 1")]
)
def test_what_is_not_a_table(content, message):
    with pytest.raises(GeoproofError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("text", "second"),
    [
        ("1 2 3 4", PLANE),
        ("N,E,lon,lat\n4,3,2,1", PLANE),
        ("lat,lon,x,y\n1,2,3,4", PLANE),
        ("lat,lon,lat,lon\n1,2,3,4", GEOGRAPHIC),
        ("lat_out,lon_out,lat,lon\n3,4,1,2", GEOGRAPHIC),
        ("target latitude,source latitude,lon2,lon1\n3,1,4,2", GEOGRAPHIC),
    ],
)
def test_several_groups(text, second):
    groups = Group("input", GEOGRAPHIC), Group("output", second), Group("back", GEOGRAPHIC, optional=True)
    assert read(text, *groups)[:2] == ([[1, 2, 3, 4]], {})


def test_a_result_may_be_missing_where_the_caller_allows_it():
    points, problems, _, _ = read("1 2 * *\n1 2 3 inf", GEOGRAPHIC, Group("output", PLANE, may_fail=True))
    np.testing.assert_array_equal(points, [[1, 2, np.nan, np.nan], [1, 2, 3, np.nan]])
    assert not problems


def test_numbers_are_exact_and_know_their_last_digit():
    text = io.StringIO("lat;lon;E (km);N\n50°30'00,01\"S;0,1000000000000000000001;1,50;2e3")
    with open_table(text, [Group("input", GEOGRAPHIC), Group("output", PLANE)]) as table:
        numbers = sum(table.exact(next(table.blocks()).rows[0]), [])
    expected = [-Fraction(101, 2) - Fraction(1, 360000), Fraction("0.1000000000000000000001"), 1500, 2000]
    assert [x.value.ratio for x in numbers] == expected
    assert [x.last_digit for x in numbers] == pytest.approx([1 / 360000, 1e-22, 10, 1000], rel=1e-12, abs=0)


def test_text_stays_text_and_numbers_stay_numbers():
    for text in ("=1+1", "+A1", "-2+3", "@SUM(A1)", "-cmd|x"):
        assert cell(text) == "'" + text
    for text in ("-1.5", "+3", "-1e-7", "-", "007", "a-b", "-50°30'"):
        assert cell(text) == text
    assert [cell('=A("b")'), cell("#1"), cell("-1,5")] == ['"\'=A(""b"")"', '"#1"', '"-1,5"']


def test_a_stray_byte_does_not_turn_utf8_into_another_encoding():
    _, problems, rows, _ = read("name,lat,lon\nFü".encode() + b"\xeb,1,2\n" + "Fü,1,2".encode())
    assert (list(problems), rows[1].cells[0]) == ([2], "Fü")


def test_what_may_not_be_meant_is_noted():
    assert "line 3" in read("id,lat,lon\nA,1,2\nTotal,1,2")[3][0]
    assert "line 2" in read("id,lat,lon\n#1,1,2\nB,1,2")[3][0]
