"""A partner is found however it is written, on real servers and with no scan of the target."""

from collections import Counter

import pytest

from fedlink.datasets.search import rarest_word
from tests.support.targets import others, partners


@pytest.mark.parametrize(
    ("table", "habit", "partner"),
    [
        ("name\nOttilie Varga\n", '"{a}, {b}"', '"Varga, Ottilie"'),
        ('name\n"VARGA, OTTILIE"\n', '"{a} {b}"', '"Ottilie Varga"'),
        ('name\n"Varga, Ottilie, 1871-1940."\n', '"{a} {b}"', '"Ottilie Varga"'),
        ("name,born,died\nOttilie Varga,1871,1940\n", '"{a}, {b}, 1{n}-1190"', '"Varga, Ottilie, 1871-1940"'),
        ("given name,surname\nOttilie,Varga\n", '"{a} {b}"', '"Ottilie Varga"'),
        ("name\nHalden Optik GmbH\n", '"{a} {b}"', '"Halden Optik"'),
        ("name\nSt. Orla Univ.\n", '"{a} {b}"', '"Saint Orla University"'),
        ("name\nsalt marsh\n", '"{a} {b}"@en-GB', '"Salt marshes"@en-GB'),
        ("name\nOttilie Varga\n", '"{a} {b}"@mul', '"Ottilie Varga"@mul'),
        ("name\nCafé Orléans\n", '"{a}e\u0301 {b}"', '"Cafe\u0301 Orle\u0301ans"'),
    ],
)
def test_a_name_is_asked_for_as_the_target_writes_it(match, table, habit, partner):
    target = others(f"rdfs:label {habit}") + f"t:it rdfs:label {partner} ."
    assert partners(match(table, target)) == ["it"]


def test_a_name_is_found_within_an_affiliation(match):
    table = 'affiliation\n"Department of Plant Biology, University of Orlamund, 4 Mill Road, Norway"\n'
    target = others('rdfs:label "{a} {b}"') + 't:it rdfs:label "University of Orlamund" .'
    assert partners(match(table, target)) == ["it"]


def test_an_identifier_finds_its_holder_under_any_property(match, serve):
    target = others('rdfs:label "{a} {b}" ; t:number "9780000000{n}"') + 't:it t:number "9780306406157" .'
    assert partners(match("isbn\n0-306-40615-2\n", target, serve)) == ["it"]


def test_a_common_name_is_asked_for_with_what_narrows_it(match, serve):
    target = others('rdfs:label "Old Mill" ; t:town "{a}"', 260)
    target += 't:it rdfs:label "Old Mill" ; t:town "Orlamund" .'
    assert partners(match("name,town\nOld Mill,Orlamund\n", target, serve)) == ["it"]


def test_a_position_finds_a_candidate_whose_name_is_spelt_otherwise(match, serve):
    target = others('rdfs:label "{a}" ; geo:lat 1.{n} ; geo:long {n}.5')
    target += 't:it rdfs:label "Orlamunde" ; geo:lat 50.771 ; geo:long -11.522 .'
    assert partners(match("name,latitude,longitude\nOrlamund,50.77,-11.52\n", target, serve)) == ["it"]


def test_a_label_node_leads_to_its_concept(match, serve):
    target = others('a skos:Concept ; xl:prefLabel t:label{n} . t:label{n} xl:literalForm "{a} {b}"@en')
    target += 't:it a skos:Concept ; xl:prefLabel t:its . t:its xl:literalForm "salt marsh"@en .'
    assert partners(match("name\nsalt marsh\n", target, serve)) == ["it"]


def test_a_withdrawn_record_leads_to_its_replacement(match):
    target = others('rdfs:label "{a} {b}"') + 't:it rdfs:label "Halden Optik" .'
    target += 't:old rdfs:label "Halden Optik" ; owl:deprecated true ; dct:isReplacedBy t:it .'
    assert partners(match("name\nHalden Optik\n", target)) == ["it"]


def test_a_disambiguation_page_is_no_partner(match):
    target = others('rdfs:label "{a} {b}"') + 't:page a t:DisambiguationPage ; rdfs:label "Halden Optik" .'
    assert partners(match("name\nHalden Optik\n", target)) == []


def test_a_label_outweighs_the_alias_of_another(match):
    target = others('skos:prefLabel "{a} {b}" ; skos:altLabel "{b} {n}"')
    target += 't:it skos:prefLabel "Halden Optik" .'
    target += 't:rival skos:prefLabel "Brenna" ; skos:altLabel "Halden Optik" .'
    assert partners(match("name\nHalden Optik\n", target)) == ["it"]


def test_a_target_class_takes_in_its_subclasses(match, serve):
    target = others('a t:Body ; rdfs:label "{a} {b}"') + "t:Firm rdfs:subClassOf t:Body ."
    target += 't:it a t:Firm ; rdfs:label "Halden Optik" . t:ship a t:Ship ; rdfs:label "Halden Optik" .'
    assert partners(match("name\nHalden Optik\n", target, serve, target_class="http://t.example/Body")) == [
        "it"
    ]


@pytest.mark.parametrize(
    ("scan", "count", "scanned"),
    [("never", 40, False), ("auto", 40, True), ("auto", 10_050, False), ("always", 10_050, True)],
)
def test_a_mistyped_name_is_found_only_if_the_names_may_be_scanned(match, scan, count, scanned):
    target = others('rdfs:label "{a} {b}"', count) + 't:it rdfs:label "Ottilie Vargasson" .'
    findings = match("name\nOttilie Vargason\n", target, scan=scan).run.findings
    assert findings.scanned == ["label"] * scanned
    assert bool(findings.counts["candidate_pairs"]) == scanned


def test_a_source_with_nothing_to_look_up_says_so(match):
    findings = match("share\n0.5\n0.25\n", others('rdfs:label "{a} {b}"')).run.findings
    assert not findings.links
    assert "name" in findings.dry_stage


def test_a_name_whose_other_words_differ_is_searched_by_its_rarest(match, serve_virtuoso):
    table = "name\nOrlamund Production\nHalden Production\n"
    target = others('rdfs:label "{a} Power Plant"') + 't:it rdfs:label "Orlamund Gas Power Plant" .'
    run = match(table, target, serve_virtuoso).run
    found = [link.target for entity in run.entities for link in run.findings.candidates(entity)]
    assert found == ["http://t.example/it"]


@pytest.mark.parametrize(
    ("name", "word"),
    [("Halden Production", "halden"), ("Old Halden Mill", "halden"), ("Halden", ""), ("Old 1234 Plant", "")],
)
def test_the_word_that_is_searched_alone(name, word):
    assert rarest_word(name, Counter(production=9), common=["plant"]) == word
