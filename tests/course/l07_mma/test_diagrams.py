import qswitch_edu as qs
from qswitch_edu.course.l07_mma.diagrams import turns
from qswitch_edu.plots.canvas import axes, offscreen


def test_the_turns_tell_a_failed_link_from_a_failed_swap():
    switch = qs.Switch([1, 1, 0.5, 0.25], 0.8, 4, [(1, 2), (1, 3), (1, 4)])
    trace, given = qs.record(switch, qs.mma, slots=80, seed=1), axes(figure=offscreen())
    assert turns(trace, "v", switch.v, given) is given
    rows = {line.get_label(): set(line.get_ydata()) for line in given.lines}
    assert rows["link failed"] == {1, 2}  # the first pair's links are perfect
    assert 0 in rows["swap failed"]
