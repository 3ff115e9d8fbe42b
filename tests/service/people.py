"""Invented people and ships, with namesakes and awkward IRIs."""

from tests.support.services import Service

EX = "http://example.org/"
ELDER, YOUNGER, SHIP, RARE = (EX + name for name in ("elder", "younger", "ship", "rare"))
AWKWARD = EX + "a?b=1&c=%2F+é#it"
MARKUP = "<script>alert(1)</script>"


def _turtle():
    data = Service()
    data.lines.append(f"@prefix ex: <{EX}> .")

    def person(iri, name, born, *facts):
        date = f'schema:birthDate "{born}-03-04"^^xsd:date'
        data.add(f"<{iri}>", "a ex:Person", f'rdfs:label "{name}"', date, *facts)

    towns = [data.add(f"ex:town{n}", "a ex:Town", f'rdfs:label "{data.word()}"') for n in range(30)]
    for number in range(120):
        facts = f"schema:birthPlace {data.random.choice(towns)}", f'ex:orcid "{data.orcid()}"'
        person(f"{EX}person{number}", f"{data.given_name()} {data.word()}", data.year(), *facts)
    data.add("ex:Person", 'rdfs:label "Mensch"@de, "human being"@en')
    data.add("ex:wexcombe", "a ex:Town", 'rdfs:label "Wexcombe"')
    person(ELDER, "Tilda Marrow", 1701, "a ex:Painter", "schema:birthPlace ex:wexcombe")
    person(YOUNGER, "Tilda Marrow", 1902, "schema:birthPlace ex:town1", 'ex:orcid "0000-0002-1825-0097"')
    data.add("ex:ship", "a ex:Ship", 'rdfs:label "Tilda Marrow"')
    person(
        RARE,
        "Xaver Quillfeldt",
        1850,
        'schema:description "engraver"',
        "schema:birthPlace ex:wexcombe",
        'ex:mixed 7, 1.5, true, 12345678901234567890, "INF"^^xsd:double, "1850"^^xsd:gYear',
        "wdt:P31 wd:Q5",
    )
    person(AWKWARD, f"Odile {MARKUP}", 1800, f'schema:description "{MARKUP}"', f'ex:motto "{MARKUP}"')
    return data.turtle


TURTLE = _turtle()
