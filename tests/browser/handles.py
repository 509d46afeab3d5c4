"""What one press should do on each of an explorer's handles. presses.py runs these."""

from playwright.sync_api import expect

from .hands import Finger, Mouse, point_in


def handle(widget, name):
    return widget[f'[data-handle="{name}"]']


def one_change(widget, action, words, anything):
    """It is listed, and its × takes it back."""
    widget.does(action, changes=anything)
    (listed,) = widget.state["changes"]
    assert words in listed
    widget.press(widget[".qs-list button:last-child"], changes=[])


def luck(widget, anything):
    hand = widget.hand
    for part, words in (".qs-block .qs-register", "link"), (".qs-verdict", "{"):
        one_change(widget, lambda part=part: hand.press(widget[part].first), words, anything)
    if hand.points:
        one_change(widget, lambda: hand.press(widget[".qs-grip circle"].first), "link", anything)


def sliders(widget, anything):
    hand = widget.hand
    for position in 0, -1:  # a p and a q
        slider, before = widget[".qs-slider input"].nth(position), widget.state["sliders"]
        if hand.points:
            start, end = (point_in(slider, across) for across in (0.85, 0.3))
            if isinstance(hand, Finger):  # scrolling the page moves no slider
                widget.does(lambda a=start: hand.drag(widget.page, a, (a[0], a[1] - 60)))
                start, end = (point_in(slider, across) for across in (0.85, 0.3))
            widget.does(lambda a=start, b=end: hand.drag(widget.page, a, b), sliders=anything)
        else:
            widget.does(lambda slider=slider: slider.press("ArrowLeft"), sliders=anything)
        reading = f"{float(slider.input_value()):.0%}"
        expect(widget[".qs-slider b"].nth(position)).to_have_text(reading)
        assert sum(a != b for a, b in zip(before, widget.state["sliders"])) == 1
        widget.does(lambda: handle(widget, "Undo").press("Enter"), sliders=before)  # the whole drag


def memory(widget, _):
    before, clicks = widget.state["memory"], widget.hand.clicks  # each click counts
    for name in "Add a register", "Remove a register", "Add a register":
        after = before + clicks * name.startswith("Add")
        widget.press(handle(widget, name), memory=after)
    widget.press(handle(widget, "Undo"), memory=before)


def requests(widget, anything):
    hand, count = widget.hand, widget.state["requests"]
    one_change(widget, lambda: hand.press(widget[".qs-pick"].first), "you schedule", anything)

    def type_an_age():
        box = widget[".qs-layer .qs-box"].first
        hand.press(box) if hand.points else box.focus()
        widget.page.keyboard.type("12\n")

    one_change(widget, type_an_age, "has age 12", anything)
    widget.press(handle(widget, "Drop {1,2}"), requests=count - 1)
    widget.press(handle(widget, "+ request"), opened=1)
    widget.press(handle(widget, "User 1"))
    widget.press(widget[".qs-user"].nth(1) if hand.points else handle(widget, "User 2"))
    widget.press(handle(widget, "Add"), opened=0, requests=count)


def policies(widget, anything):
    (first,) = widget.state["policies"]
    widget.does(lambda: handle(widget, "policy").select_option("MMA"), policies=["MMA"])
    widget.press(handle(widget, "+ compare"), policies=["MMA", first])
    widget.press(handle(widget, "Take away MMA"), policies=[first])


def commands(widget, _):
    seed = widget.state["sandbox_seed"]
    widget.press(handle(widget, "New luck"), sandbox_seed=seed + 1)
    widget.press(handle(widget, "Copy as Python"), opened=1)
    assert f"seed={seed + 1}" in widget[".qs-code textarea"].input_value()
    widget.press(handle(widget, "Close"), opened=0)
    widget.press(handle(widget, "fold"), opened=1)
    box = widget[".qs-fold [type=checkbox]"]
    (policy,) = widget.state["policies"]
    widget.press(box, reuse=True, policies=[f"{policy} with reuse"])
    widget.does(lambda: Mouse().press(handle(widget, "fold")), opened=0)


HANDLES = {
    ".qs-sandbox .qs-scene [role=button]": luck,
    ".qs-slider input": sliders,
    ".qs-round.qs-repeats": memory,
    ".qs-layer :is(.qs-pick, .qs-cross-out, .qs-box), .qs-foot .qs-add": requests,
    ".qs-policy :is(select, button)": policies,
    ".qs-commands button, .qs-fold *": commands,
}
