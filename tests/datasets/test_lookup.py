from fedlink.core.terms import XSD, literal
from fedlink.datasets import reader
from tests.support.datasets import EX, ex, short, things

NAME = EX + "name"
ODD = ['say "hi"', "back\\slash", "line\nbreak", "\\u0022", "{ } #", "Zürich", "北京", "O'Brien", " "]
PLACES = r"""
:paris a :City ; :name "Paris", "Paris"@fr ; :code 75 ; :in :france .
:hilton a :Person ; :nick "Paris"^^xsd:string .
:lutetia :name "Lutetia" ; dbo:wikiPageRedirects :paris .
[] :name "Paris" .
:odd :name 'say "hi"', "back\\slash", "line\nbreak", "\\u0022", "{ } #", "Zürich", "北京", "O'Brien", " " .
"""


def test_plain_and_typed_strings_are_one_but_languages_differ(dataset_of):
    typed = f'"Paris"^^{XSD}string'
    found = short(dataset_of(PLACES).look_up(['"Paris"', typed, '"Paris"@fr', '"Paris"@en']))
    assert found['"Paris"'] == found[typed] == [("hilton", "nick", '"Paris"'), ("paris", "name", '"Paris"')]
    assert found['"Paris"@fr'] == [("paris", "name", '"Paris"@fr')]
    assert found['"Paris"@en'] == []


def test_a_predicate_or_a_class_narrows_the_hits(dataset_of):
    dataset = dataset_of(PLACES)
    assert [hit.entity for hit in dataset.look_up(['"Paris"'], predicate=NAME)['"Paris"']] == ex("paris")
    assert [hit.entity for hit in dataset.look_up(['"Paris"'], cls=EX + "Person")['"Paris"']] == ex("hilton")


def test_iris_and_numbers_are_looked_up_beside_text(dataset_of):
    found = dataset_of(PLACES).look_up([EX + "france", f'"075"^^{XSD}integer', '"Paris"@fr'])
    assert [[hit.entity for hit in hits] for hits in found.values()] == [ex("paris")] * 3


def test_odd_labels_are_found_and_break_no_batch(dataset_of):
    terms = [literal(text) for text in ODD]
    found = short(dataset_of(PLACES).look_up([*terms, EX + "a space", '"\ud800"', '"\0"'], predicate=NAME))
    assert {term: hits for term, hits in found.items() if hits} == {t: [("odd", "name", t)] for t in terms}


def test_a_redirect_gives_its_destination_within_the_class(dataset_of):
    dataset = dataset_of(PLACES)
    for cls, expected in ((None, ex("paris")), (EX + "City", ex("paris")), (EX + "Person", [])):
        assert [hit.entity for hit in dataset.look_up(['"Lutetia"'], cls=cls)['"Lutetia"']] == expected


def test_a_value_that_too_many_share_finds_none_unless_the_class_narrows_it(dataset_of):
    dataset = dataset_of("".join(f':e{n} :name "same" .\n' for n in range(201)) + ":e7 a :Rare .")
    assert dataset.look_up(['"same"']) == {'"same"': []}
    assert short(dataset.look_up(['"same"'], cls=EX + "Rare")) == {'"same"': [("e7", "name", '"same"')]}


def test_counts_stop_at_their_bound(dataset_of):
    dataset = dataset_of(things(2300))
    assert dataset.count(NAME, at_most=10_000) == dataset.count(None, cls=EX + "Thing", at_most=2301) == 2300
    assert dataset.count(NAME, cls=EX + "Thing", at_most=50) == 50
    assert dataset.count(EX + "absent", at_most=50) == 0


def test_a_very_large_class_is_not_joined_for_a_count(dataset_of, monkeypatch):
    turtle = things(10) + ':other :rare "x" .'
    assert dataset_of(turtle).count(EX + "rare", cls=EX + "Thing", at_most=5) == 0
    monkeypatch.setattr(reader, "LARGE_CLASS", 8)
    assert dataset_of(turtle).count(EX + "rare", cls=EX + "Thing", at_most=5) == 1


def test_a_scan_gives_the_literals_of_a_class(dataset_of):
    hits = dataset_of(PLACES, languages=["en"]).scan(NAME, cls=EX + "City")
    assert short(hits) == [("paris", "name", '"Paris"')]
