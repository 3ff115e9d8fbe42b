from fedlink.core.terms import LABEL, XSD
from tests.support.datasets import EX, PREFIXES, REDIRECT, ex, short
from tests.support.replay import Replay, Reply

PEOPLE = """
:ann :name "Ann", "Anna"@de, "Annie"@en-GB ; :knows :bob ; :wikiLink :bob ; :metaId 7 ; :see <urn:junk:1> .
:bob :name "Bob"^^xsd:string .
"""
BLANKS = """
:a :address [ :street "High St" ; :in [ :name "Ely" ; :in [ :name "UK" ; :in [ :name "too deep" ] ] ] ] .
:paper :authorship [ :author :a ; :role "editor" ; :at [ :name "MIT" ] ] .
:plain :name "no blanks" .
"""
REDIRECTS = """
:nyc a :City ; rdfs:label "New York City" .
:apple rdfs:label "Big Apple" ; dbo:wikiPageRedirects :nyc .
:gotham rdfs:label "Gotham" ; dbo:wikiPageRedirects :apple .
:ann :born :apple . :bob :born :gotham .
:x dbo:wikiPageRedirects :y . :y dbo:wikiPageRedirects :x . :cy :born :x .
"""
HUBS = (
    ':hub :name "Hub" ; :small :s1, :s2 .\n'
    + "".join(f':hub :big :o{n} ; :alias "n{n % 40}" .\n' for n in range(320))
    + "".join(f":i{n} :in :popular .\n" for n in range(101))
    + "".join(f":i{n} :in :modest .\n" for n in range(100))
    + ':popular :name "Popular" .'
)


def test_edges_come_in_both_directions(dataset_of):
    found = short(dataset_of(PEOPLE).describe(ex("bob", "nobody")))
    assert found == {"bob": {"^knows": ("ann",), "^wikiLink": ("ann",), "name": ('"Bob"',)}, "nobody": {}}


def test_noise_and_other_languages_never_come_back(dataset_of):
    dataset = dataset_of(
        PEOPLE, noise_properties=ex("wikiLink", "meta*"), noise_values=["urn:junk:"], languages=["en"]
    )
    assert short(dataset.values(ex("ann"), EX + "name")) == {"ann": ('"Ann"', '"Annie"@en-gb')}
    assert short(dataset.describe(ex("ann", "bob"))) == {
        "ann": {"knows": ("bob",), "name": ('"Ann"', '"Annie"@en-gb')},
        "bob": {"^knows": ("ann",), "name": ('"Bob"',)},
    }
    assert short(list(dataset.profile(ex("ann", "bob")).properties)) == ["^knows", "knows", "name"]


def test_numbers_booleans_and_old_dates_keep_their_values(dataset_of):
    dataset = dataset_of(
        ':a :double "52.520008123456"^^xsd:double ; :float "13.404954"^^xsd:float ; :flag true ;'
        ' :date "-0044-03-15"^^xsd:date ; :point [ :lat "9.9512345"^^xsd:double ] .'
    )
    double = f'"52.520008123456"^^{XSD}double'
    assert dataset.values(ex("a"), EX + "double") == {EX + "a": (double,)}
    assert [hit.value for hit in dataset.scan(EX + "double")] == [double]
    assert short(dataset.describe(ex("a")))["a"] == {
        "date": (f'"-0044-03-15"^^{XSD}date',),
        "double": (double,),
        "flag": (f'"true"^^{XSD}boolean',),
        "float": (f'"13.404954"^^{XSD}float',),
        "point lat": (f'"9.9512345"^^{XSD}double',),
    }


def test_blank_nodes_fold_into_paths_in_both_directions(dataset_of):
    assert short(dataset_of(BLANKS).describe(ex("a")))["a"] == {
        "^author ^authorship": ("paper",),
        "^author at name": ('"MIT"',),
        "^author role": ('"editor"',),
        "address in in name": ('"UK"',),
        "address in name": ('"Ely"',),
        "address street": ('"High St"',),
    }


def test_paths_are_asked_only_for_entities_with_blank_nodes(dataset_at):
    with Replay(PREFIXES + BLANKS) as server:
        dataset_at(server.url).describe(ex("a", "plain"))
    paths = [request.query for request in server.requests if "isBlank(?b1)" in request.query]
    assert paths
    assert not any(EX + "plain" in query for query in paths)


def test_hubs_are_capped_whatever_their_batch(dataset_of):
    dataset = dataset_of(HUBS)
    found = short(dataset.describe(ex("hub", "popular", "modest")))
    assert {path: len(values) for path, values in found["hub"].items()} == {
        "alias": 40,
        "name": 1,
        "small": 2,
    }
    assert found["popular"] == {"name": ('"Popular"',)}
    assert len(found["modest"]["^in"]) == 100
    assert short(dataset.hubs) == {"hub", "popular"}
    assert len(dataset.values(ex("hub"), EX + "big")[EX + "hub"]) == 320


def test_only_gives_the_same_from_memory_as_from_the_server(dataset_of):
    dataset = dataset_of(BLANKS + PEOPLE)
    entities, only = ex("a", "bob"), [f"{EX}address {EX}street", f"^{EX}knows"]
    asked = dataset.describe(entities, only=only)
    assert short(asked)["bob"] == {"^knows": ("ann",)}
    assert sorted(short(asked)["a"]) == ["address in in name", "address in name", "address street"]
    dataset.forget()
    dataset.describe(entities)
    traffic = dataset.endpoint.requests, dataset.endpoint.cache_hits
    assert dataset.describe(entities, only=only) == asked
    assert short(dataset.values(entities, EX + "name")) == {"a": (), "bob": ('"Bob"',)}
    assert (dataset.endpoint.requests, dataset.endpoint.cache_hits) == traffic


def test_redirects_cost_no_depth(dataset_of):
    dataset = dataset_of(REDIRECTS)
    assert short(dataset.values(ex("bob"), EX + "born")) == {"bob": ("nyc",)}
    found = short(dataset.describe(ex("ann", "bob", "nyc", "apple", "cy")))
    assert found["ann"] == found["bob"] == {"born": ("nyc",)}
    assert found["nyc"]["^born"] == ("ann",)
    assert found["nyc"][LABEL] == ('"New York City"',)
    assert found["nyc"][f"^{REDIRECT} {LABEL}"] == ('"Big Apple"',)
    assert found["apple"] == found["nyc"]
    assert found["cy"] == {"born": ("x",)}


def test_an_iri_with_a_space_does_not_break_its_batch(dataset_of):
    assert short(list(dataset_of(PEOPLE).describe(ex("ann", "no body", "bob")))) == ["ann", "bob"]


def test_an_entity_that_always_fails_is_absent_and_reported(dataset_at):
    def refuse_bob(request):
        return Reply(400, b"no") if f"<{EX}bob>" in request.query else None

    with Replay(PREFIXES + PEOPLE, rule=refuse_bob) as server:
        dataset = dataset_at(server.url)
        assert short(list(dataset.describe(ex("ann", "bob", "cy")))) == ["ann", "cy"]
    assert list(dataset.endpoint.failures) == ex("bob")


def test_a_triple_in_two_graphs_counts_once(serve_virtuoso, dataset_at):
    first = serve_virtuoso(PREFIXES + PEOPLE)
    second = serve_virtuoso(PREFIXES + PEOPLE + ':cy :name "Cy" .')
    dataset = dataset_at(f"{first}&{second.partition('?')[2]}")
    assert short(dataset.describe(ex("bob"), incoming=False)) == {"bob": {"name": ('"Bob"',)}}
    assert dataset.count(EX + "name", at_most=100) == len(dataset.scan(EX + "name")) == 5
    assert dataset.profile(ex("bob")).properties[EX + "name"].triples == 1
