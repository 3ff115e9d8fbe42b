import pytest

import fedlink
from tests.support.services import Service, decomposed, full
from tests.support.worlds import pairs

REGIONS = ("Highmoor", "Lowfield", "Eastmarch", "Westholm")


def dbpedia_towns():
    """Most bare names belong to a page that lists the towns. Some belong to the best known town."""
    dbpedia = Service()
    for region in REGIONS:
        dbpedia.add(f"dbr:{region}", f'rdfs:label "{region}"@en', "a owl:Thing, dbo:Place")

    def town(title, region):
        facts = (
            f'rdfs:label "{title}"@en',
            "a owl:Thing, dbo:Place, dbo:Town",
            f"dbo:subdivision dbr:{region}",
        )
        return dbpedia.add(f"dbr:T{dbpedia.number()}", *facts)

    for number in range(40):
        name, (here, there, yonder, _) = dbpedia.word(), dbpedia.random.sample(REGIONS, 4)
        if number % 4 == 0:
            dbpedia.row(town(name, here), town=name, region=here)
            continue
        partner = town(f"{name}, {here}", here) if number % 10 != 1 else None
        second = partner or town(f"{name}, {yonder}", yonder)
        page = f"{name} (disambiguation)" if number % 8 == 2 else name
        listed = [town(name if page != name else f"{name}, {there}", there), second]
        dbpedia.add(
            f"dbr:D{dbpedia.number()}",
            f'rdfs:label "{page}"@en',
            f"dbo:wikiPageDisambiguates {', '.join(listed)}",
        )
        dbpedia.row(partner, town=name, region=here)
    return dbpedia


def test_dbpedias_disambiguation_pages_lead_to_what_they_list(link):
    dbpedia = dbpedia_towns()
    assert pairs(link(dbpedia, "dbpedia")) == dbpedia.gold


def encyclopedias(typed):
    """The same countries and bands twice, after schema nodes and titles that sort first."""
    dbpedia, freebase, gold = Service(1), Service(2), set()
    for number in range(30):
        dbpedia.add(f"dbo:a{number}", "a owl:ObjectProperty", f'rdfs:label "property {number}"@en')
        freebase.add(
            f"fb:a.b{number}",
            "fb:type.object.type fb:type.property",
            f'fb:type.object.name "property {number}"@en',
        )
        dbpedia.add(f"dbr:A{number}", f'rdfs:label "A {number}"@en', "dbo:wikiPageDisambiguates dbr:B")
    for number in range(60):
        is_country = number % 2
        name, year = "!!! " * (not is_country) + dbpedia.word(), dbpedia.year()
        ours, theirs = f"<{full('dbr:')}{name.replace(' ', '_')}>", f"fb:m.0{freebase.number()}"
        dbpedia.add(ours, f'rdfs:label "{name}"@en', f'dbo:foundingYear "{year}"^^xsd:gYear')
        freebase.add(
            theirs,
            f'fb:type.object.name "{name}"@en',
            f'fb:location.dated_location.date_founded "{year}"^^xsd:gYear',
        )
        if typed:
            dbpedia.add(ours, "a owl:Thing" + ", dbo:Country" * is_country)
            freebase.add(theirs, "fb:type.object.type fb:common.topic" + ", fb:location.country" * is_country)
        gold |= {(full(ours), full(theirs))} if is_country else set()
    return dbpedia, freebase, gold


@pytest.mark.parametrize("typed", [True, False], ids=["as published", "a mirror with no classes"])
def test_with_no_class_things_are_linked_that_a_person_would_recognise(serve, point, typed):
    dbpedia, freebase, gold = encyclopedias(typed)
    point(dbpedia=serve(dbpedia.turtle), freebase=serve(freebase.turtle))
    assert pairs(fedlink.match("dbpedia", "freebase", limit=30, cache_dir="cache")) == gold
    assert pairs(fedlink.match("freebase", "dbpedia", limit=30, cache_dir="cache")) == {
        pair[::-1] for pair in gold
    }
    # Where there is room, oddly named things are taken too.
    assert len(fedlink.match("dbpedia", "freebase", cache_dir="cache").run.entities) == 60


def test_freebases_aliases_are_names(link):
    freebase = Service()
    for number in range(40):
        name, alias, year = freebase.word(), freebase.word(), freebase.year()
        topic = freebase.add(
            f"fb:m.0{freebase.number()}",
            "fb:type.object.type fb:common.topic",
            f'fb:type.object.name "{name}"@en',
            f'fb:common.topic.alias "{alias}"@en',
            f'fb:location.dated_location.date_founded "{year}"^^xsd:gYear',
        )
        freebase.row(topic, name=name if number % 20 else alias, founded=year)
    assert pairs(link(freebase, "freebase")) == freebase.gold


def gnd_record(gnd, cls, kind, name, *facts):
    number = gnd.number()
    preferred = f'gndo:preferredNameForThe{kind} "{decomposed(name)}"'
    return gnd.add(f"gnd:{number}", f"a gndo:{cls}", f'gndo:gndIdentifier "{number}"', preferred, *facts)


def gnd_people(rows):
    gnd = Service()
    for number in range(250):
        given, surname, born = gnd.given_name(), gnd.word("aeiouäöü"), gnd.year()
        particle = ("", "", " von", " van der")[number % 4]
        facts = [f'gndo:dateOfBirth "{born}"^^xsd:gYear' if number < 200 else 'gndo:dateOfBirth "[16XX]"']
        name = f"{given}{particle} {surname}"
        if number % 10 == 5:
            variant, name = gnd.word("aeiouäöü"), given
            kind = ("variantNameForThePerson", "pseudonymNameOfThePerson")[number % 20 == 5]
            facts.append(f'gndo:{kind} "{decomposed(f"{variant}, {given}")}"')
            name += f" {variant}"
        cls = "DifferentiatedPerson" if number % 6 else "RoyalOrMemberOfARoyalHouse"
        person = gnd_record(gnd, cls, "Person", f"{surname}, {given}{particle}", *facts)
        if number < rows:
            gnd.row(person, name=name, born=born)
    return gnd


@pytest.mark.parametrize("cls", [None, "gndo:Person"])
def test_gnd_people_are_found_decomposed_inverted_and_by_their_variants(link, cls):
    gnd = gnd_people(40)
    assert pairs(link(gnd, "gnd", target_class=cls)) == gnd.gold


@pytest.mark.parametrize(
    ("cls", "kind", "variant"),
    [
        ("Company", "CorporateBody", "abbreviated"),
        ("SubjectHeadingSensoStricto", "SubjectHeading", "variant"),
        ("MusicalWork", "Work", "variant"),
        ("ConferenceOrEvent", "ConferenceOrEvent", "variant"),
    ],
)
def test_gnds_other_kinds_are_found_by_their_variants(link, cls, kind, variant):
    gnd = gnd_people(0)
    for number in range(40):
        name, other = (f"{gnd.word('aeiouäöü')} {gnd.word()}" for _ in range(2))
        facts = [f'gndo:{variant}NameForThe{kind} "{decomposed(other)}"'] * (number % 10 == 0)
        gnd.row(gnd_record(gnd, cls, kind, name, *facts), name=other if facts else name)
    assert pairs(link(gnd, "gnd")) == gnd.gold


def test_a_source_class_of_the_gnd_holds_its_subclasses(serve_oxigraph, point):
    point(gnd=serve_oxigraph(gnd_people(0).turtle))
    assert len(fedlink.dedupe("gnd", source_class="gndo:Person", cache_dir="cache").run.entities) == 250


def test_yagos_classes_hold_their_subclasses(link):
    yago = Service()
    yago.add("yago:Port_city", "rdfs:subClassOf yago:City")
    yago.add("yago:City", "rdfs:subClassOf schema:Place")
    for number in range(30):
        name = yago.word()
        yago.add(f"yago:{name}_film", "a schema:Movie", f'rdfs:label "{name}"@en')
        cls = ("yago:City", "yago:Port_city")[number % 2]
        yago.row(yago.add(f"yago:{name}", f"a {cls}", f'rdfs:label "{name}"@en'), name=name)
    assert pairs(link(yago, "yago", target_class="schema:Place")) == yago.gold


def ulan_artist(getty, name, born):
    concept = f"ulan:{getty.number()}"
    getty.add(f"{concept}-agent", "a schema:Person", f"gvp:biographyPreferred {concept}-bio")
    getty.add(f"{concept}-bio", f'gvp:estStart "{born}"^^xsd:gYear', f'gvp:estEnd "{born + 70}"^^xsd:gYear')
    return getty.add(
        concept, "a gvp:PersonConcept", f'skos:prefLabel "{name}"', f"foaf:focus {concept}-agent"
    )


def test_gettys_life_dates_tell_namesakes_apart_and_withdrawn_subjects_are_passed_over(link):
    getty = Service()
    for number in range(40):
        given, surname, born = getty.given_name(), getty.word(), getty.year()
        heading = f"{surname}, {given}"
        partner = (
            ulan_artist(getty, f"{getty.word()}, {given}" if number == 1 else heading, born)
            if number % 8
            else None
        )
        if number % 2 == 0 and number % 16:
            ulan_artist(getty, heading, born - 120)
        if number % 16 == 0 or number == 1:
            merged = [f"dct:isReplacedBy {partner}"] * bool(partner)
            getty.add(
                f"ulan:{getty.number()}", "a gvp:ObsoleteSubject", f'skos:prefLabel "{heading}"', *merged
            )
        getty.row(partner, artist=f"{given} {surname}", born=born)
    linkset = link(getty, "getty")
    candidates = linkset.run.findings.candidates
    merged = next(pair for pair in getty.gold if pair[0] == getty.rows[1]["id"])
    assert pairs(linkset) | {merged} == getty.gold
    assert [pair.target for pair in candidates(merged[0])] == [merged[1]]
    assert not candidates(getty.rows[16]["id"])


def test_gettys_positions_tell_namesakes_apart(link):
    getty = Service()

    def place(name):
        concept, at = f"tgn:{getty.number()}", [round(getty.random.uniform(-60, 60), 3) for _ in range(2)]
        getty.add(f"{concept}-place", f"geo:lat {at[0]}", f"geo:long {at[1]}")
        getty.add(
            concept, "a gvp:AdminPlaceConcept", f'skos:prefLabel "{name}"', f"foaf:focus {concept}-place"
        )
        return concept, at

    for _ in range(30):
        place(name := getty.word())
        concept, (latitude, longitude) = place(name)
        getty.row(concept, name=name, latitude=round(latitude, 2), longitude=round(longitude, 2))
    assert pairs(link(getty, "getty", depth=1)) == getty.gold


def dblp_records():
    dblp, papers, people = Service(), [], []
    for number in range(260):
        title = f"{dblp.word()}: {dblp.random.choice(['Fast', 'Lazy'])} Joins of {dblp.word()} Graphs"
        title += "?" * (number % 10 == 0)
        doi, year = f"10.1145/{dblp.word().lower()}.{number}", dblp.random.randrange(1990, 2026)
        facts = (
            f'dblp:title "{title}{"." * (title[-1] != "?")}"',
            f"dblp:doi <https://doi.org/{doi.upper()}>",
            f'dblp:yearOfPublication "{year}"^^xsd:gYear',
        )
        papers.append(
            (dblp.add(f"<https://dblp.org/rec/{dblp.number()}>", "a dblp:Article", *facts), title, year, doi)
        )
    for _ in range(30):
        name, orcid = f"{dblp.given_name()} {dblp.word()}", dblp.orcid()
        facts = f'dblp:primaryCreatorName "{name}"', f"dblp:orcid <https://orcid.org/{orcid}>"
        people.append((dblp.add(f"<https://dblp.org/pid/{dblp.number()}>", "a dblp:Person", *facts), orcid))
    return dblp, papers[:30], people


@pytest.mark.parametrize("key", ["title", "doi", "orcid"])
def test_dblp_is_found_by_bare_titles_and_identifiers(link, key):
    dblp, papers, people = dblp_records()
    for paper, title, year, doi in papers if key != "orcid" else ():
        dblp.row(paper, **({"title": title, "year": year} if key == "title" else {"doi": doi}))
    for person, orcid in people if key == "orcid" else ():
        dblp.row(person, orcid=orcid)
    assert pairs(link(dblp, "dblp")) == dblp.gold


def test_the_review_page_shows_dbpedias_comments_though_they_are_noise(link):
    dbpedia = dbpedia_towns()
    town = min(dbpedia.gold)[1]
    dbpedia.add(f"<{town}>", 'rdfs:comment "A market town on the river."@en')
    [page] = link(dbpedia, "dbpedia").write("page.html")
    assert "A market town on the river." in page.read_text()
