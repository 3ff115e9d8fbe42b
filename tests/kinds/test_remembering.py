from fedlink.core import remembering


def test_a_result_is_worked_out_once_until_too_many_are_held(monkeypatch):
    monkeypatch.setattr(remembering, "_MOST_RESULTS", 2)
    asked = []
    upper = remembering.remembered(lambda text: asked.append(text) or text.upper())
    assert list(map(upper, "abaca")) == list("ABACA")
    assert asked == list("abca")
