import json

import pytest

from fedlink.core.errors import InputError
from tests.files.saving import column

NAMES = ["id", "name", "town"]
ROWS = [["r1", "Ada", "Bath"], ["r2", "Bo", "York"]]
OBJECTS = [dict(zip(NAMES, row, strict=True)) for row in ROWS]
CLEAN = "id,name,town\nr1,Ada,Bath\nr2,Bo,York\n"
FIELDS = [{"id": name, "type": "text"} for name in NAMES]
SHAPES = {
    "fields and rows": {"fields": FIELDS, "records": ROWS},
    "CKAN": {"success": True, "result": {"fields": FIELDS, "records": OBJECTS, "_links": {"next": "/2"}}},
    "Socrata": {
        "meta": {
            "view": {
                "columns": [{"name": "id", "dataTypeName": "meta_data"}, *({"name": n} for n in NAMES)],
            }
        },
        "data": [[f"row-{number}", *row] for number, row in enumerate(ROWS)],
    },
    "columns and rows": {"rows": ROWS, "columns": NAMES},
    "result sets": {"resultSets": [{"name": "People", "headers": NAMES, "rowSet": ROWS}]},
    "rows under a header": {"range": "A1:C3", "values": [NAMES, *ROWS]},
    "page and records": [{"page": 1}, OBJECTS],
    "pandas split": {"columns": NAMES, "index": [0, 1], "data": ROWS},
    "pandas split by id": {"columns": NAMES[1:], "index": ["r1", "r2"], "data": [row[1:] for row in ROWS]},
    "pandas table": {"schema": {"fields": [{"name": n} for n in NAMES], "primaryKey": []}, "data": OBJECTS},
    "pandas index": dict(enumerate(OBJECTS)),
    "pandas columns": {name: {n: row[name] for n, row in enumerate(OBJECTS)} for name in NAMES},
    "pandas columns by id": {name: {row["id"]: row[name] for row in OBJECTS} for name in NAMES[1:]},
    "whole columns": {name: [row[name] for row in OBJECTS] for name in NAMES},
    "keyed": {key: {"name": name, "town": town} for key, name, town in ROWS},
    "keyed twice": {"total": 2, "people": {row["id"]: row for row in OBJECTS}},
}


@pytest.fixture
def read_json(read):
    return lambda document, notices=None, **options: read(json.dumps(document), notices, "a.json", **options)


@pytest.mark.parametrize("shape", SHAPES)
def test_json_as_it_is_published_equals_the_clean_table(read, read_json, shape):
    assert (read_json(SHAPES[shape], notices := []), notices) == (read(CLEAN, name="a.csv"), [])


@pytest.mark.parametrize(
    "keys", [("ada", "bo"), ("Q1", "Q2"), ("https://a.example/a", "https://a.example/b")]
)
def test_an_array_inside_a_keyed_record_is_not_the_table(read_json, keys):
    triples = read_json({key: {"name": "Ada", "works": [{"title": "Tides"}]} for key in keys})
    assert sorted({subject.rpartition("/")[2] for subject, _, _ in triples}) == [
        k.split("/")[-1] for k in keys
    ]
    assert column(triples, "works.title") == ["Tides", "Tides"]


def test_keys_that_may_be_rows_or_columns_are_named(read_json):
    document = {key: {"kunta": "Oulu", "nimi": key.title()} for key in ("ada", "bo", "cy")}
    assert column(read_json(document, notices := []), "nimi") == ["Ada", "Bo", "Cy"]
    assert "keys such as 'ada'" in notices[0]


def test_of_several_arrays_the_one_taken_is_named_and_another_can_be_chosen(read_json):
    document = {"library": {"rooms": [{"id": "x", "name": "Hall"}], "people": OBJECTS}}
    assert column(read_json(document, notices := []), "name") == ["Ada", "Bo"]
    assert "in 'library.people'. Use --sheet to choose from 'library.people', 'library.rooms'" in notices[0]
    assert column(read_json(document, sheet="Rooms"), "name") == ["Hall"]
    with pytest.raises(InputError, match=r"no table 'shelves'.*'library\.rooms'"):
        read_json(document, sheet="shelves")
    assert read_json(OBJECTS, sheet="of the other file") == read_json(OBJECTS)


@pytest.mark.parametrize("document", [{"fields": FIELDS, "records": []}, {"name": "Ada"}, {}])
def test_a_document_with_no_records_is_refused(read_json, document):
    with pytest.raises(InputError, match="no list of records"):
        read_json(document)


@pytest.mark.parametrize(
    ("parts", "dates"),
    [
        ([[1961, 11, 7]], ["1961-11-07"]),
        ([["1961", "11"]], ["1961-11"]),
        ([[1961]], ["1961"]),
        ([[1961, 21]], ["1961"]),
        ([[-44, 3, 15]], ["-0044-03-15"]),
        ([[1961, 1], [1963, 5]], ["1961/1963"]),
        ([[None]], []),
    ],
)
def test_the_parts_of_a_date_are_a_date(read_json, parts, dates):
    triples = read_json([{"id": "a", "title": "Tides", "issued": {"date-parts": parts}}])
    assert column(triples, "issued.date-parts") == dates


def test_milliseconds_at_the_start_of_a_day_are_a_date(read_json):
    records = [{"id": "a", "born": -4262112000000, "size": 86400000}, {"id": "b", "born": 1552521600000}]
    triples = read_json(records)
    assert (column(triples, "born"), column(triples, "size")) == (["1834-12-10", "2019-03-14"], ["86400000"])


def features(kind, coordinates, **more):
    geometry = kind and {"type": kind, "geometries" if kind.endswith("tion") else "coordinates": coordinates}
    feature = {"type": "Feature", "properties": {"name": "Bath"}, "geometry": geometry}
    return {"type": "FeatureCollection", "features": [feature], **more}


@pytest.mark.parametrize(
    ("kind", "coordinates"),
    [
        ("Point", [-2.36, 51.38]),
        ("Point", [-2.36, 51.38, 25]),
        ("LineString", [[-2.37, 51.38], [-2.35, 51.38]]),
        ("MultiPolygon", [[[[-2.37, 51.37], [-2.35, 51.37], [-2.36, 51.39], [-2.37, 51.37]]]]),
        ("GeometryCollection", [{"type": "Point", "coordinates": [-2.36, 51.38]}]),
    ],
)
def test_a_geometry_is_a_position_and_nothing_else(read_json, kind, coordinates):
    assert {value for _, _, value in read_json(features(kind, coordinates))} == {
        '"Bath"',
        '"POINT(-2.36 51.38)"',
    }


@pytest.mark.parametrize(
    ("document", "told"),
    [
        (features("Point", [375000, 164000]), "WGS 84"),
        (features("Point", [37, 16], crs={"properties": {"name": "urn:ogc:def:crs:EPSG::27700"}}), "WGS 84"),
        (features("LineString", [[179.9, 1], [-179.9, 1]]), "half a degree"),
        (features(None, None), "no id column"),
    ],
)
def test_a_geometry_that_gives_no_position_is_no_evidence(read_json, document, told):
    triples = read_json(document, notices := [])
    assert {value for _, _, value in triples} == {'"Bath"'}
    assert told in notices[0]


def test_a_feature_may_have_its_id_among_its_properties(read_json):
    document = features("Point", [-2.36, 51.38])
    document["features"][0]["properties"] |= {"id": 7, "ref": "b1"}
    assert {subject[-2:] for subject, _, _ in read_json(document)} == {"/7"}
    assert {subject[-3:] for subject, _, _ in read_json(document, id_column="ref")} == {"/b1"}


def test_a_record_without_an_id_is_named_by_its_values_as_written(read, read_json):
    as_written = "geometry.coordinates,geometry.type,properties.name,type\n-2.36 | 51.38,Point,Bath,Feature\n"
    names = [
        {s for s, _, _ in t}
        for t in (read_json(features("Point", [-2.36, 51.38])), read(as_written, name="a.csv"))
    ]
    assert names[0] == names[1]
