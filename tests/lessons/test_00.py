import qswitch_edu as qs


def test_an_lle_for_1_4_fails_in_slot_12():
    trace = qs.record(qs.scenarios.five_users(8), qs.smw, 100, seed=67)
    r = trace.switch.requests.index((1, 4))
    assert len(trace.switch.requests) == 26
    assert trace.scheduled[11, r] and trace.linked[11, r].sum() == 1
    assert trace.age[12, r] == trace.age[11, r] + 1
