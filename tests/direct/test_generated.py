from tests.direct.agree import check_seeds


def test_well_moded_programs_give_the_machines_answers():
    failures, counts = check_seeds(range(40))
    assert not failures, failures[0]
    assert counts["direct"] > 0.7 * counts["goals"]
    assert counts["answered"] > 0.35 * counts["goals"]
    assert counts["raised"]
