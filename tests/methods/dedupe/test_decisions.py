import fedlink
from tests.support.decisions import write_decisions
from tests.support.worlds import A, towns


def test_decisions_join_and_part_clusters(tmp_path):
    graph = towns().source
    for predicate, value in list(graph.predicate_objects(A.town1)):
        graph.add((A.copy, predicate, value))
    duplicates, strangers = (str(A.copy), str(A.town1)), (str(A.town2), str(A.town3))
    assert list(map(tuple, fedlink.dedupe(graph, cache_dir=tmp_path).clusters)) == [duplicates]
    write_decisions(tmp_path / "decisions.json", [strangers], [duplicates])
    decided = fedlink.dedupe(graph, cache_dir=tmp_path, decisions=tmp_path / "decisions.json")
    assert list(map(tuple, decided.clusters)) == [strangers]
