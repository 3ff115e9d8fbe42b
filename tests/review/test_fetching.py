"""What `--fetch` brings back, and which names it understands."""

import pytest

from fedlink.config import EndpointSettings
from fedlink.core.errors import SettingsError
from fedlink.datasets.dataset import Dataset, Selection
from fedlink.datasets.opening import open_dataset
from fedlink.files import FileOptions
from fedlink.review.fetched_values import MOST_VALUES, bare_id, literal_value
from fedlink.review.fetching import Fetcher, UnknownProperty, Value, check_spelling, title_of
from fedlink.sparql.session import Session
from tests.support.datasets import EX, PREFIXES
from tests.support.replay import Replay, Reply
from tests.support.services import Wikidata, full

DBO = "http://dbpedia.org/ontology/"
TURTLE = (
    PREFIXES
    + """
@prefix dbp: <http://dbpedia.org/property/> . @prefix o: <http://other.example/> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
:ada a :Person ; rdfs:label "Ada"@en, "Adah"@fr ; dbo:birthPlace :lutetia, :atlantis ; dbp:birthPlace "?" ;
    :p7 "1815-12-10T00:00:00Z"^^xsd:dateTime ; :motto "Вперёд"@ru ; dbo:abstract "Counts."@en, "Zählt."@de ;
    :address [ a :Address ; :city :paris ; :street "Rue Neuve" ], [ :city :lyon ; :street "Quai Bas" ] ;
    :teacher [ rdfs:label "Mary" ; :age 50 ] ; :size 10, 9, 2.5, "9" ; :code "a" ; o:code "b" ;
    <http://dbpedia.org/ontology/Person/height> 165 ; :p8 "x" ; xl:altLabel :term .
:term xl:literalForm "A. L."@en .
:bob a :Person ; rdfs:label "Bob"@en ; :motto "Onwards"@en, "Vorwärts"@de .
:p7 rdfs:label "date of birth"@en . :p8 rdfs:label "start/end"@en . :p9 rdfs:label "tonnage"@en .
:lutetia dbo:wikiPageRedirects :paris .
:paris rdfs:label "Paris"@en, "Parigi"@it ; dbo:country :france ; :population 2138551 .
:lyon :name "Lyon" . :france rdfs:label "France"@en, "Frankreich"@de . :gaul rdfs:label "Gallia"@la .
:ship :flag :gaul ; :p9 7.25e0 ; dbo:builder :ada .
"""
    + "".join(f":crowd :few {n} .\n" for n in range(MOST_VALUES + 3))
    + "".join(f":crowd :many {n} .\n" for n in range(950))
)
SETTINGS = {"languages": ["en"], "noise_properties": ["dbo:abstract"]}


def fetcher_at(url, session, **settings):
    target = Dataset(session.remote(EndpointSettings(name="test", url=url, **SETTINGS | settings)))
    return Fetcher(target, session.config, EX + "Person"), target


@pytest.fixture
def fetcher(serve, session):
    return fetcher_at(serve(TURTLE), session)[0]


def texts(fetcher, name, entity=EX + "ada"):
    wanted = fetcher.resolve(name)
    assert (wanted.name, wanted.title) == (name, title_of(name))
    return [value.text for value in fetcher.values(wanted, [entity])[entity]]


def test_a_property_goes_by_any_of_its_names(fetcher):
    for name in (EX + "p7", f"<{EX}p7>", "p7", "P7", "date of birth", " Date of Birth "):
        assert texts(fetcher, name) == ["1815-12-10"], name
    assert texts(fetcher, "start/end") == ["x"]
    assert texts(fetcher, "dbo:Person/height") == ["165"]
    assert texts(fetcher, "p7", EX + "bob") == []


def test_a_path_goes_through_redirects_and_blank_nodes(fetcher):
    for name in (
        "dbo:birthPlace/dbo:country",
        "dbo:birthPlace dbo:country",
        "birthPlace/country",
        "birth place / country",
        f"{DBO}birthPlace/{DBO}country",
        f"{DBO}birthPlace/dbo:country",
        f"<{DBO}birthPlace>/country",
        "address/city/country",
    ):
        assert texts(fetcher, name) == ["France"], name
    assert texts(fetcher, "address/street") == texts(fetcher, "street") == ["Quai Bas", "Rue Neuve"]
    assert texts(fetcher, "^builder/p9") == ["7.25"]
    assert texts(fetcher, "birthPlace/id") == ["atlantis", "paris"]
    assert texts(fetcher, "population", EX + "lutetia") == ["2138551"]


def test_entities_and_blank_nodes_come_in_words(fetcher):
    assert texts(fetcher, "birthPlace") == [EX + "atlantis", "Paris"]
    assert texts(fetcher, "address") == ["Lyon, Quai Bas", "Paris, Rue Neuve"]
    assert texts(fetcher, "teacher") == ["Mary"]
    assert texts(fetcher, "flag", EX + "ship") == ["Gallia"]
    assert texts(fetcher, "skosxl:altLabel") == ["A. L."]


def test_the_users_languages_come_first(serve, session):
    fetcher, _ = fetcher_at(serve(TURTLE), session, languages=["de", "en"])
    assert texts(fetcher, "birthPlace/country") == ["Frankreich"]
    assert texts(fetcher, "label") == ["Ada"]
    assert texts(fetcher, "motto") == ["Вперёд"]


def test_noise_and_rare_properties_are_fetched(fetcher):
    assert texts(fetcher, "abstract") == texts(fetcher, "dbo:abstract") == ["Counts."]
    assert texts(fetcher, "motto", EX + "bob") == ["Onwards"]
    assert texts(fetcher, "p9", EX + "ship") == texts(fetcher, "tonnage", EX + "ship") == ["7.25"]


def test_values_are_sorted_distinct_and_bounded(fetcher):
    [sizes] = fetcher.values(fetcher.resolve("size"), [EX + "ada"]).values()
    assert sizes == [Value("2.5", 2.5), Value("9", 9), Value("10", 10)]
    assert texts(fetcher, "few", EX + "crowd") == [*map(str, range(MOST_VALUES)), "… and 3 more"]
    assert texts(fetcher, "many", EX + "crowd") == ["… too many to list"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("date of brith", "Did you mean 'date of birth'.*Give --fetch an IRI"),
        ("dbo:birthPlce", "does not use the property.*Did you mean 'birthPlace'"),
        ("foaf:motto", f"Did you mean <{EX}motto>"),
        ("birthPlace/contry", "after dbo:birthPlace.*Did you mean 'country'"),
        ("code", f"Several properties.*<{EX}code>, <http://other.example/code>"),
        ('"} \0 {', "No property"),
    ],
)
def test_an_unknown_or_ambiguous_name_is_refused_with_choices(fetcher, name, message):
    with pytest.raises(UnknownProperty, match=message):
        fetcher.resolve(name)


def test_a_file_gives_up_a_rare_property_of_any_namespace(session, tmp_path):
    (path := tmp_path / "data.ttl").write_text(TURTLE + ":ship <http://far.example/v#draught> 3 .")
    fetcher = Fetcher(open_dataset(path, session), session.config, EX + "Person")
    assert texts(fetcher, "draught", EX + "ship") == ["3"]
    assert texts(fetcher, "birthPlace/country") == ["France"]


@pytest.mark.parametrize("broken", ["ada", "paris", "france"])
def test_an_entity_whose_values_failed_is_absent(session, broken):
    def refuse(request):
        return Reply(400, b"no") if f"<{EX}{broken}>" in request.query else None

    with Replay(TURTLE) as server:
        fetcher, target = fetcher_at(server.url, session)
        wanted = fetcher.resolve("dbo:birthPlace/dbo:country")
        server.rule = refuse
        assert fetcher.values(wanted, [EX + "ada", EX + "bob"]) == {EX + "bob": []}
    assert EX + "ada" in target.endpoint.failures


@pytest.fixture(scope="module")
def wikidata():
    data = Wikidata().with_people(0, others=400)
    town = data.item("Delft", "wd:Q486972", P17=data.item("Holland", "wd:Q6256"))
    data.painter = full(data.person("Jan", 1632, P19=town))
    # Not a person, so that no sample of people holds these properties.
    data.guild = full(data.item("Guild", "wd:Q43229", P245='"500032927"', P1128='"+0120"'))
    data.add("wd:P569", 'rdfs:label "date of birth"@en')
    data.add("wd:P1128", 'rdfs:label "employees"@en')
    return data


def wikidata_fetcher(url, session):
    changes = {"url": url, "search_url": "", "requests_per_second": None}
    target = Dataset(session.remote(session.config.endpoint("wikidata").model_copy(update=changes)))
    return Fetcher(target, session.config, full("wd:Q5")), target


def test_wikidata_is_fetched_under_its_preset(wikidata, serve, session):
    fetcher, _ = wikidata_fetcher(serve(wikidata.turtle), session)
    statement = f"<{full('p:P569')}>/<{full('ps:P569')}>"
    for name in ("P569", "wdt:P569", "date of birth", statement):
        assert texts(fetcher, name, wikidata.painter) == ["1632-01-01"], name
    assert texts(fetcher, "P19/P17", wikidata.painter) == ["Holland"]
    assert texts(fetcher, "name", wikidata.painter) == ["Jan"]
    assert texts(fetcher, "P570", wikidata.painter) == []
    assert texts(fetcher, "P245", wikidata.guild) == texts(fetcher, "ulan", wikidata.guild) == ["500032927"]
    assert texts(fetcher, "p1128", wikidata.guild) == texts(fetcher, "employees", wikidata.guild) == ["+0120"]
    for name, message in (("P99999", "No property"), ("wd:P569", "Did you mean wdt:P569")):
        with pytest.raises(UnknownProperty, match=message):
            fetcher.resolve(name)


def test_few_requests_are_sent_and_all_are_cached(wikidata, serve_oxigraph, session):
    url = serve_oxigraph(wikidata.turtle)
    fetcher, target = wikidata_fetcher(url, session)
    for name in ("id", "P245", "wdt:P245", "viaf", "label"):
        fetcher.resolve(name)
    assert target.endpoint.requests == 0
    fetcher.resolve("P569")
    assert target.endpoint.requests <= 2
    people = target.select(Selection(classes=(full("wd:Q5"),)))
    before = target.endpoint.requests
    places = fetcher.values(fetcher.resolve("P19"), people)
    assert len(places) == 401
    assert all(places.values())
    assert target.endpoint.requests - before <= 10
    with Session(session.config, session.cache_dir, offline=True) as offline:
        fetcher, _ = wikidata_fetcher(url, offline)
        assert fetcher.values(fetcher.resolve("P19"), people) == places


@pytest.mark.parametrize("base_iri", [None, "https://museum.example/object_"])
def test_a_table_gives_its_cells_and_ids_as_written(session, tmp_path, base_iri):
    (path := tmp_path / "things.csv").write_text(
        "id,name,Height/cm,dwc:code,note\nA 1/é%,Vase,12 cm,007,=1+1\n,Bowl,9 cm,,\nhttp://x.example/Q9,Cup,,,\n"
    )
    files = FileOptions(columns={"note": "ignore"}, base_iri=base_iri)
    table = open_dataset(path, session, files)
    fetcher, rows = Fetcher(table, session.config, None, files), table.select(Selection())
    names = ("NAME", "id", "height/cm", "dwc:code", "dwc code", "note")
    assert sorted([texts(fetcher, name, row) for name in names] for row in rows) == [
        [["Bowl"], [], ["9 cm"], [], [], []],
        [["Cup"], ["Q9"], [], [], [], []],
        [["Vase"], ["A 1/é%"], ["12 cm"], ["007"], ["007"], ["=1+1"]],
    ]
    with pytest.raises(UnknownProperty, match="Did you mean 'name'"):
        fetcher.resolve("nmae")


def test_a_list_in_a_table_gives_its_items(session, tmp_path):
    (path := tmp_path / "t.json").write_text('[{"id": "a", "name": "Vase", "tags": ["red", "old"]}]')
    table = open_dataset(path, session)
    assert texts(Fetcher(table, session.config, None), "tags", *table.select(Selection())) == ["old", "red"]


@pytest.mark.parametrize(
    "name",
    [
        "",
        " ",
        "dbx:name",
        "dbo:",
        "P19/",
        "/P19",
        "P19//P17",
        "^",
        "<http://a",
        "<a b>",
        "http://a/b c",
        "http://a/%zz",
        "P19/dbx:name",
        "a/" * 9 + "a",
    ],
)
def test_what_can_be_no_property_is_refused(session, name):
    with pytest.raises(SettingsError):
        check_spelling(name, session.config)


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("population", "population"),
        ("id", "id"),
        ("wdt:P569", "P569"),
        ("P19/P17", "P19_P17"),
        ("date of birth", "date_of_birth"),
        ("dbo:birthPlace/dbo:country", "birthPlace_country"),
        ("<http://www.geonames.org/ontology#population>", "population"),
        ("http://wiki.example/Special:URIResolver/Born", "Born"),
        ("^dbo:author", "author_of"),
        ("Note: größe (cm)", "Note_größe_cm"),
        ("=%", "value"),
    ],
)
def test_a_title_is_a_short_word(session, name, title):
    check_spelling(name, session.config)
    assert title_of(name) == title


@pytest.mark.parametrize(
    ("iri", "bare"),
    [
        ("http://www.wikidata.org/entity/Q90", "Q90"),
        ("https://sws.geonames.org/2988507/", "2988507"),
        ("http://dbpedia.org/resource/AC/DC", "AC/DC"),
        ("https://doi.org/10.1000/a%3Cb", "10.1000/a<b"),
        ("https://pleiades.example/places/579885#this", "579885"),
        ("https://x.example/terms#T1", "T1"),
        ("https://x.example/show?id=12", "12"),
        ("urn:isbn:0451450523", "0451450523"),
    ],
)
def test_the_bare_identifier(iri, bare):
    assert bare_id(iri) == bare


@pytest.mark.parametrize(
    ("text", "datatype", "value"),
    [
        ("+2138551", "decimal", Value("2138551", 2138551)),
        ("1.5E3", "double", Value("1500", 1500)),
        ("-0.25", "float", Value("-0.25", -0.25)),
        ("0", "nonNegativeInteger", Value("0", 0)),
        ("007", "integer", Value("007")),
        ("1234567890123456", "long", Value("1234567890123456")),
        ("0.12345678901234567891", "decimal", Value("0.12345678901234567891")),
        ("INF", "double", Value("INF")),
        ("1_0", "integer", Value("1_0")),
        ("12", "string", Value("12")),
        ("1850", "gYear", Value("1850")),
        ("-0500-01-01T00:00:00Z", "dateTime", Value("-0500-01-01")),
        ("1850-03-04+02:00", "date", Value("1850-03-04")),
        ("1850-03-04T12:30:00Z", "dateTime", Value("1850-03-04T12:30:00Z")),
    ],
)
def test_a_literal_is_a_number_only_if_nothing_is_lost(text, datatype, value):
    assert literal_value(f'"{text}"^^http://www.w3.org/2001/XMLSchema#{datatype}') == value
