import csv
import math

import pytest
from typer.testing import CliRunner

import fedlink
from fedlink.cli.main import app
from tests.support.worlds import World

EX = "http://example.org/"
PREFIXES = f"@prefix : <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
# Who wrote with whom in the six records of Guo's (2010) running example, under titles of our own.
RECORDS = {
    1: ("Object models for maps", "ACM-GIS", 1996, ["Silvia Nittel", "Jiong Yang", "Richard R. Muntz"]),
    2: ("Grids of statistics", "VLDB", 1997, ["W. Wang", "J. Yang", "Richard Muntz"]),
    3: ("Changes within streams", "ICDM", 2004, ["Jiong Yang", "Wei Wang"]),
    4: ("Subspaces by ontology", "KDD", 2004, ["Jinze Liu", "Wei Wang", "Jiong Yang"]),
    5: (
        "Probing contacts",
        "Conference on Mobile Computing and Networking",
        2007,
        ["W. Wang", "V. Srinivasan", "M. Motani"],
    ),
    6: ("Probing contacts", "MOBICOM", 2007, ["Wei Wang", "Vikram Srinivasan", "Mehul Motani"]),
}
AFFILIATIONS = {
    "yang1": "UCLA",
    "yang2": "University of California, Los Angeles",
    "yang3": "Case Western Reserve University",
    "wang3": "UNC",
}
# The thesis measures ambiguity on its whole collection, in which Wang and Wei are common.
NAMESAKES = [f"{given} Wang" for given in ("Weining", "Wenqiang", "Ke", "Haixun", "Min", "Shan", "Xiaoyang")]
NAMESAKES += [f"Wei {surname}" for surname in ("Fan", "Han", "Hong", "Sun", "Zhao", "Chen")]


def bibliography():
    lines = [f':other{n} a :Author ; :name "{name}" .' for n, name in enumerate(NAMESAKES)]
    for n, (title, venue, year, authors) in RECORDS.items():
        lines.append(f':paper{n} a :Paper ; :title "{title}" ; :year "{year}" ; :venue :venue{n} .')
        lines.append(f':venue{n} a :Venue ; :name "{venue}" .')
        for name in authors:
            author = f"{name.split()[-1].lower()}{n}"
            lines.append(f':paper{n} :creator :{author} . :{author} a :Author ; :name "{name}" .')
    for author, name in AFFILIATIONS.items():
        lines.append(f':{author} :affiliation :at-{author} . :at-{author} a :Place ; :name "{name}" .')
    return PREFIXES + "\n".join(lines)


AUTHORS = [
    ["motani5", "motani6"],
    ["muntz1", "muntz2"],
    ["srinivasan5", "srinivasan6"],
    ["wang2", "wang3", "wang4"],
    ["wang5", "wang6"],
    ["yang1", "yang2", "yang3", "yang4"],
]
PEOPLE = """name,born,town
Margaret Okafor,1971-03-02,Leeds
Margret Okafor,1971-03-02,Leeds
Tomasz Wielgosz,1985-11-23,Bristol
Ingrid Halvorsen,1990-07-14,Leeds
"HALVORSEN, Ingrid",1990-07-14,
Ingrid Marsh,1962-01-30,York
Pedro Okafor,2001-09-09,Bath
"""


def names(found):
    return sorted([iri.removeprefix(EX) for iri in members] for members in found.clusters)


@pytest.fixture
def saved(tmp_path):
    def save(text, name="data.ttl"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


def test_the_two_wei_wangs_are_told_apart_by_their_co_authors(serve, tmp_path):
    options = {"source_class": EX + "Author", "cache_dir": tmp_path}
    found = fedlink.dedupe(serve(bibliography()), **options)
    assert names(found) == AUTHORS
    assert fedlink.dedupe(serve(bibliography()), offline=True, **options).links == found.links


def test_attributes_alone_merge_only_the_unambiguous_names(saved):
    found = names(fedlink.dedupe(saved(bibliography()), source_class=EX + "Author", attributes_only=True))
    assert ["srinivasan5", "srinivasan6"] in found and ["muntz1", "muntz2"] in found
    assert not any({"wang2", "wang5"} & set(members) for members in found)


def test_papers_venues_and_affiliations_are_resolved_with_the_authors(saved):
    classes = [EX + name for name in ("Author", "Paper", "Venue", "Place")]
    others = [["paper5", "paper6"], ["venue5", "venue6"], ["at-yang1", "at-yang2"]]
    assert names(fedlink.dedupe(saved(bibliography()), source_classes=classes)) == sorted(AUTHORS + others)


def test_co_authors_outside_the_selection_still_count(saved):
    chosen = [f"{EX}wang{n}" for n in range(2, 7)] + [f"{EX}other{n}" for n in range(len(NAMESAKES))]
    found = fedlink.dedupe(saved(bibliography()), source_iris=chosen)
    assert names(found) == [["wang2", "wang3", "wang4"], ["wang5", "wang6"]]


@pytest.mark.parametrize("stated", ["", ":wang3 owl:sameAs :other2 ."])
def test_the_evidence_for_a_link_adds_up_to_its_confidence(saved, stated):
    found = fedlink.dedupe(saved(bibliography() + stated), source_class=EX + "Author")
    parts = {link: found.run.findings.evidence(link.source, link.target) for link in found if not link.known}
    for link, evidence in parts.items():
        odds = math.exp(sum(part.weight for part in evidence))
        assert odds / (1 + odds) == pytest.approx(link.confidence, abs=1e-5)
    assert any("neighbours" in part.source_path for evidence in parts.values() for part in evidence)


def test_the_member_that_links_lead_to_is_explained_by_them(saved):
    found = fedlink.dedupe(saved(PEOPLE, "people.csv"))
    link = found.links[0]
    explanation = found.explain(link.target)
    assert (explanation.label, explanation.reason) == (link.target_label, "")
    best = explanation.candidates[0]
    assert (best.link.target, best.link.confidence, best.linked) == (link.source, link.confidence, True)
    assert (link.target_label,) in [part.source_values for part in best.evidence]


@pytest.mark.parametrize("types", [(":Firm", ":Ship"), (":Thing, :Firm", ":Thing, :Ship")])
def test_equal_records_of_different_classes_are_never_merged(saved, types):
    facts = ':name "Halden Star" ; :founded "1921-04-02" ; :home "Orlamund"'
    data = f":a a {types[0]} ; {facts} . :again a {types[0]} ; {facts} . :b a {types[1]} ; {facts} ."
    assert names(fedlink.dedupe(saved(PREFIXES + data + ":a owl:sameAs :b ."))) == [["a", "again"]]


def test_two_authors_of_one_paper_never_share_a_cluster(saved):
    twin = ':paper5 :creator :twin . :twin a :Author ; :name "M. Motani" .'
    found = names(fedlink.dedupe(saved(bibliography() + twin), source_class=EX + "Author"))
    [motanis] = [members for members in found if "motani6" in members]
    assert len(motanis) == 2


def test_different_from_holds_through_a_third_reference(saved):
    more = ':muntz9 a :Author ; :name "Richard Muntz" . :muntz1 owl:differentFrom :muntz2 .'
    found = names(fedlink.dedupe(saved(bibliography() + more), source_class=EX + "Author"))
    [muntzes] = [members for members in found if "muntz9" in members]
    assert len(muntzes) == 2


def test_a_stated_link_is_kept_and_marked_as_known(saved):
    found = fedlink.dedupe(saved(bibliography() + ":liu4 owl:sameAs :other2 ."), source_class=EX + "Author")
    assert [{link.source, link.target} for link in found if link.known] == [{EX + "liu4", EX + "other2"}]


def test_books_of_one_title_by_different_authors_stay_apart(saved):
    poets = ["Emily Dickinson", "Wilfred Owen", "Anna Akhmatova", "Pablo Neruda"]
    own_titles = ["Envelopes", "Trenches", "Requiem", "Odes"]
    books = [
        f':b{p}{t} a :Book ; :title "{title}" ; :author :p{p} . :p{p} :name "{poet}" .'
        for p, poet in enumerate(poets)
        for t, title in enumerate(["Poems", own_titles[p], own_titles[p][::-1]])
    ]
    data = saved(PREFIXES + " ".join(books) + ':again a :Book ; :title "Trenches." ; :author :p1 .')
    assert names(fedlink.dedupe(data, source_class=EX + "Book")) == [["again", "b11"]]


@pytest.mark.parametrize(
    "data", [':a a :T ; :name "x" .', ":a a :T . :b a :T .", ':a a :T ; :p "" . :b a :T ; :q 1 .']
)
def test_nothing_to_compare_gives_no_link_and_says_why(saved, data):
    found = fedlink.dedupe(saved(PREFIXES + data), source_class=EX + "T")
    assert not found.links and "compared" in found.run.findings.dry_stage


def test_the_command_writes_the_clusters_of_a_small_table(saved, tmp_path):
    outputs = [tmp_path / name for name in ("d.clusters.csv", "d.nt", "d.html", "d.candidates.tsv", "d.ttl")]
    flags = [f"--output={path}" for path in outputs] + [f"--table-output={tmp_path / 'linked.csv'}"]
    result = CliRunner().invoke(app, ["dedupe", f"--source={saved(PEOPLE, 'people.csv')}", *flags])
    assert result.exit_code == 0, result.output
    rows = csv.DictReader(outputs[0].read_text(encoding="utf-8-sig").splitlines())
    labels = {row["label"]: row["cluster"] for row in rows}
    assert (
        len(labels) == 4
        and labels["Margaret Okafor"] == labels["Margret Okafor"] != labels["Ingrid Halvorsen"]
    )


def test_the_command_refuses_to_overwrite_its_source(saved):
    source = saved(bibliography())
    result = CliRunner().invoke(app, ["dedupe", f"--source={source}", f"--output={source}"])
    assert result.exit_code == 1 and source.read_text() == bibliography()


def test_a_misspelt_class_among_several_is_named(saved):
    with pytest.raises(fedlink.InputError, match="Papr"):
        fedlink.dedupe(saved(bibliography()), source_classes=[EX + "Author", EX + "Papr"])


@pytest.mark.parametrize("heading", ['"{}, {}, {}-{}"', '"{}, {} ({}-{})"'])
def test_life_dates_in_headings_count_as_they_do_in_columns_of_their_own(saved, heading):
    world = World(5)
    lives = [(1801 + number, 1852 + number + number % 23) for number in range(130)]
    people = [(world.word(), world.word(), *life) for life in [*lives, *lives[:12]]]

    def clusters(header, layout):
        rows = "".join(f"{n},{layout.format(*person)}\n" for n, person in enumerate([*people, people[20]]))
        found = fedlink.dedupe(saved(f"id,{header}\n{rows}", "people.csv"))
        return sorted(sorted(iri.rpartition("/")[2] for iri in members) for members in found.clusters)

    tidy = clusters("name,born,died", '"{}, {}",{},{}')
    assert ["142", "20"] in tidy
    assert clusters("heading", heading) == tidy
