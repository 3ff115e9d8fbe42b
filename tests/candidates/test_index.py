from fedlink.candidates.index import TextIndex


def test_mistyped_and_reordered_names_are_found_and_others_are_not():
    index = TextIndex.of(["Ada Lovelace", "Alan Turing", "Ñandú Śląski", "", "!!!"])
    queries = ["Lovelace, Ada", "Alan Turnig", "Nandu Slaski", "Grace Hopper", ""]
    asked, found, _ = index.nearest(queries, 3, 0.3)
    assert set(zip(asked.tolist(), found.tolist(), strict=True)) - {(4, 3)} == {(0, 0), (1, 1), (2, 2)}
