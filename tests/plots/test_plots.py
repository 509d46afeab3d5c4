import matplotlib.style
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import qswitch_edu as qs
from qswitch_edu import plots
from qswitch_edu.plots.canvas import axes, is_dark, legend, offscreen
from qswitch_edu.scenarios import five_users, seven_users, three_users
from qswitch_edu.scheduling import described

from ..cases import AWKWARD, always, oldest


@pytest.fixture
def ax():
    return plots.axes(figure=offscreen())


def texts(ax):
    return [text for text in ax.figure.findobj(Text) if text.get_text()]


def test_registers_draws_a_box_for_each_one_allocated(ax):
    trace = qs.record(five_users(), qs.mma, 30, seed=1)
    assert plots.registers(trace, ax) is ax
    assert len(ax.collections[0].get_paths()) == (trace.scheduled @ trace.switch.size).sum()


def test_trajectories_are_the_traces_ages(ax):
    trace = qs.record(five_users(), qs.smw, 30, seed=1)
    plots.trajectories(trace, ax, requests=[(3, 1)])
    assert (ax.lines[0].get_ydata() == trace.age[:, 1]).all()


def test_the_request_sweep_has_intervals_and_a_right_axis(ax):
    result = qs.sweep([seven_users(2), seven_users(3)], [qs.smw], 0.05, seed=1)
    plots.request_sweep(result, ax, bound=True)
    bars = np.array(ax.containers[0][2][0].get_segments())[:, :, 1]
    assert bars == pytest.approx(result.mean + result.halfwidth * [-1, 1])
    assert list(ax.figure.axes[1].lines[0].get_ydata()) == [21, 56]


@pytest.mark.filterwarnings("ignore::qswitch_edu.ConvergenceWarning")
@pytest.mark.parametrize(
    ("plot", "make"),
    [
        (plots.memory_sweep, lambda s, p: qs.sweep([s], [p], slots=200, runs=2)),
        (plots.ages_by_request, lambda s, p: qs.estimate(s, p, slots=200, runs=2)),
        (plots.comparison, lambda s, p: qs.compare(s, [p], slots=200, runs=2)),
        (plots.scoreboard, lambda s, p: qs.scoreboard(p, switches={"mine": s}, slots=200, runs=2)),
    ],
)
def test_an_unconverged_result_is_marked(ax, plot, make):
    result = make(three_users(), always(0))
    plot(result, ax)
    assert any("not converged" in text.get_text() for text in texts(ax))
    assert "so far *" in repr(result)


@pytest.mark.parametrize(
    ("plot", "make"),
    [
        (plots.trajectories, qs.record),
        (plots.registers, qs.record),
        (plots.running_mean, qs.record),
        (plots.ages_by_request, qs.record),
        (plots.memory_sweep, lambda s, p, seed: qs.sweep([s], [p], 0.1, seed)),
        (plots.comparison, lambda s, p, seed: qs.compare(s, [p], precision=0.1, seed=seed)),
    ],
)
def test_names_appear_as_typed_and_every_plot_has_alternative_text(ax, plot, make):
    switch = three_users().replace(names=[AWKWARD, r"$\nonsense$", "_c"])
    plot(make(switch, described(AWKWARD)(lambda *args: oldest(*args)), seed=1), ax)
    assert ax.figure.png().startswith(b"\x89PNG")
    typed = [text for text in texts(ax) if AWKWARD in text.get_text()]
    assert typed
    assert not any(text.get_parse_math() for text in typed)
    assert len(ax.figure.alt) > 20


@pytest.mark.parametrize("name", sorted({*plots.__all__} - {"axes", "describe"}))
def test_the_wrong_kind_of_result_is_told_how_to_make_the_right_one(ax, name):
    with pytest.raises(ValueError, match=r"Make \w+ with qs\."):
        getattr(plots, name)(three_users(), ax)


@pytest.mark.parametrize("name", ["Observatory", "A laboratory with a very long name " * 3])
@pytest.mark.parametrize(
    ("plot", "make"),
    [
        (plots.trajectories, qs.record),
        (plots.running_mean, qs.record),
        (plots.ages_by_request, qs.record),
        (plots.comparison, lambda s, p, seed: qs.compare(s, precision=0.1, seed=seed)),
    ],
)
def test_long_names_leave_room_for_the_picture(ax, plot, make, name):
    switch = five_users(8).replace(names=[f"{name} {i}" for i in range(5)])
    policy = described(name if plot is plots.running_mean else "mine")(lambda *args: oldest(*args))
    plot(make(switch, policy, seed=1), ax).figure.png()
    assert min(ax.get_position().size) > 0.45
    named = [text for text in texts(ax) if name[:11] in text.get_text() and text.get_visible()]
    boxes = [text.get_window_extent() for text in named]
    assert boxes
    for box in boxes:
        assert ax.figure.bbox.count_contains(box.corners()) == 4
        assert box.count_overlaps(boxes) == 1


def test_a_crowded_axis_numbers_the_users_and_gives_a_key(ax):
    switch = three_users().replace(names=["Observatory", AWKWARD, "Café"])
    plots.ages_by_request(qs.record(switch, qs.smw, seed=1), ax)
    assert [text.get_text() for text in ax.get_xticklabels()][-2:] == ["{2,3}", "{1,2,3}"]
    assert ax.get_xlabel() == f"1 = Observatory · 2 = {AWKWARD} · 3 = Café"


@pytest.mark.parametrize(
    "plot", [plots.trajectories, plots.registers, plots.running_mean, plots.star]
)
def test_text_can_be_read_under_a_dark_style(plot):
    with matplotlib.style.context("dark_background"):
        ax = plot(qs.record(three_users(), qs.ssr, 9, seed=1), plots.axes(figure=offscreen()))
        ax.figure.png()
        for text in texts(ax):
            behind = (text.get_bbox_patch() or ax.figure).get_facecolor()
            assert is_dark(behind) and not is_dark(text.get_color())


def test_a_legend_leaves_room_for_the_power_of_ten_above_the_axis():
    ax = axes(figure=offscreen())
    legend(ax, ax.plot([0, 1e7]), ["SSR"])
    ax.figure.draw_without_rendering()
    power = ax.yaxis.get_offset_text()
    assert power.get_text() == "1e7"
    assert not power.get_window_extent().overlaps(ax.get_legend().get_window_extent())


def test_legends_and_labels_follow_the_font_size():
    def sizes(size):
        with matplotlib.rc_context({"font.size": size}):
            trace = qs.record(three_users(), qs.ssr, 9, seed=1)
            ax = plots.running_mean(trace, plots.axes(figure=offscreen()))
        parts = ax.get_legend().get_texts()[0], ax.xaxis.label, ax.get_xticklabels()[0]
        return np.array([text.get_fontsize() for text in parts])

    assert sizes(20) == pytest.approx(2 * sizes(10))


def test_the_long_run_line_is_named_after_its_policy(ax):
    plots.running_mean([qs.record(three_users(), p, 9, seed=1) for p in (qs.ssr, qs.smw)], ax)
    assert [x.get_text() for x in ax.get_legend().get_texts()] == ["SSR", "SSR, long run", "SMW"]


def test_a_sweep_is_drawn_against_the_users_own_values(ax):
    km = np.array([1, 2.5, 4])
    switches = [qs.Switch([p, p], 0.9, 2) for p in qs.physics.link_probability(km)]
    result = qs.sweep(switches, [qs.ssr, qs.smw], 0.1, seed=1)
    plots.sweep(result, ax, x=km, xlabel="fibre, in km")
    assert ax.get_xlabel() == "fibre, in km"
    assert "against fibre, in km" in ax.get_label()
    for curve, means in zip(ax.containers, result.mean.T, strict=True):
        assert curve[0].get_xydata().tolist() == np.c_[km, means].tolist()
    for x, message in [([1, 2], "2 values.*3 switches"), ([1, "far", 3], "entry of x is 'far'")]:
        with pytest.raises(ValueError, match=message):
            plots.sweep(result, ax, x=x)


def test_the_policies_of_one_switch_make_one_curve_against_their_parameter(ax):
    shares = [0.3, 0.5, 0.7]
    policies = [qs.policies.mma_with([(2,), (3,)], [x, 1 - x]) for x in shares]
    result = qs.sweep([three_users()], policies, 0.1, seed=1)
    plots.sweep(result, ax, bound=True, x=shares, xlabel="share of pairs")
    (curve,) = ax.containers
    assert curve[0].get_xydata().tolist() == np.c_[shares, result.mean[0]].tolist()
    assert list(ax.lines[-1].get_ydata()) == [qs.theory.lower_bound(three_users())] * 3
    with pytest.raises(ValueError, match="1 value.*policies, which number 3"):
        plots.sweep(result, ax, x=[1])


@pytest.mark.parametrize("plot", [plots.memory_sweep, plots.request_sweep])
def test_the_papers_figures_fit_a_journals_column(plot):
    switches = [seven_users(2, memory=6), seven_users(3, memory=8)]
    result = qs.sweep(switches, [qs.ssr, qs.smw, qs.mma], 0.2, seed=1)
    with matplotlib.rc_context({"font.size": 8}):
        figure = Figure(figsize=(3.5, 2.4), layout="constrained")
        ax = plot(result, figure.subplots(), bound=True)
        figure.draw_without_rendering()
    box = ax.get_legend().get_window_extent()
    assert box.height < 0.15 * figure.bbox.height
    assert box.x1 <= figure.bbox.x1
    assert ax.bbox.width > 0.7 * figure.bbox.width
    assert {text.get_fontsize() for text in texts(ax) if text.get_visible()} == {8}


def test_tab_offers_every_plot():
    assert set(plots.__all__) <= set(dir(plots))
