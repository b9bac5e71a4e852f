from random import Random

from prolog_ib import Prolog
from prolog_ib.explain.tree.shortening import shortened


def test_the_part_that_differs_is_kept():
    texts = [f"move([a, b, c, d, e, f, g, h, i, j], {way}, [k, l, m, n])" for way in ("up", "down")]
    assert list(shortened(texts, 24).values()) == [
        "move([a, b, c, d…down…])",
        "move([a, b, c, d, e…up…)",
    ]


def test_a_value_keeps_its_name():
    texts = [f"A = red, B = green, C = red, D = {colour}, E = red" for colour in ("blue", "green")]
    assert "D = blue" in shortened(texts, 24)[texts[0]]


def test_texts_that_differ_in_one_place_stay_apart():
    random = Random(1)
    for _ in range(40):
        items = [str(random.randrange(100)) for _ in range(25)]
        at = random.randrange(25)
        texts = [f"p([{', '.join([*items[:at], str(n), *items[at:]])}])" for n in range(8, 14)]
        short = shortened(texts, 36).values()
        assert len(set(short)) == len(texts)
        assert max(map(len, short)) <= 36


def test_a_tabled_call_is_one_unit_in_any_module():
    prolog = Prolog(":- table p/1. p(X) :- p(X). p(1). p(2). m:q(1). m:q(2). m:q(3). q(7).")
    events = []
    assert prolog.once("p(X), m:q(X), X > 1", trace=events.append)["X"] == 2
    assigned = [(each.predicate, each.label) for each in events if each.kind == "assign"]
    assert assigned == [("p/1", "p(1)"), ("m:q/1", "q(1)"), ("p/1", "p(2)"), ("m:q/1", "q(2)")]
    assert "<title>q(3)</title>" in prolog.tree("m:q(X), fail, X = 0", "backjump").html
