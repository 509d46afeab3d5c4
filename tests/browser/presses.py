"""Working every control of every widget on a page, and seeing that one press does one thing.

No widget is listed. A control of a kind that has no routine in `KINDS` fails the test.
A double click is one press, except on a control that is meant to be pressed quickly many times.
"""

import time
from functools import partial

from playwright.sync_api import expect

from .handles import HANDLES
from .hands import Finger, Mouse, point_in, press_in_cyrillic

FRAMES = ".qs-panel, [data-qs-kind], figure.sliders"
CONTROLS = """button, input, select, textarea, summary, [role=slider], [role=button], svg[role],
  .qs-stepper, .qs-game, .qs-drill"""
PHASES = ["allocate", "link", "swap", "age"]
CHANGES = "anything else"  # as an expected value

# All that a person can see of a widget's state.
STATE = """(frame) => {
  const [one, all] = [(x) => frame.querySelector(x), (x) => [...frame.querySelectorAll(x)]];
  const pressed = (x) => all(x).flatMap((b, i) => (b.ariaPressed === "true" ? [i] : []));
  const settings = all(".qs-controls :is(select, input, [role=slider]), [data-values]");
  return {
    slot: Number(one(".qs-stepper, .qs-drill")?.dataset.slot ?? 0),
    phase: one(".qs-stepper")?.dataset.phase ?? null,
    playing: one(".qs-play")?.ariaLabel === "Pause",
    speed: one(".qs-speed")?.selectedIndex ?? null,
    follow: one(".qs-foot select")?.selectedIndex ?? null,
    choice: pressed(".qs-choices button"),
    weights: pressed(".qs-foot button[title*=weights]"),
    full_screen: document.fullscreenElement !== null,
    played: Number(one(".qs-game")?.dataset.played ?? 0),
    picked: pressed(".qs-card"),
    luck: one("[title^='Now on seed']")?.title ?? null,
    called: all(".qs-dots-done [data-verdict]").length,
    seed: one(".qs-drill")?.dataset.seed ?? null,
    answer: all(".qs-quiz input").findIndex((box) => box.checked),
    explained: Boolean(one(".qs-reply[data-right]")),
    unfolded: Boolean(one(".qs-reply details[open]")),
    settings: settings.map((x) => (x.type === "checkbox" ? x.checked
      : x.value ?? x.closest(".widget-slider").querySelector(".widget-readout").textContent)),
    figure: one(":is(.qs-picture, .sliders) img")?.src ?? null,
    changes: all(".qs-list button:first-child").map((x) => x.textContent),
    sliders: all(".qs-slider b").map((x) => x.textContent),
    memory: Number(one(".qs-sandbox .qs-rack title")?.textContent.match(/of (\\d+)/)[1] ?? 0),
    requests: one(".qs-sandbox") ? all(".qs-lane:first-child .qs-row").length : null,
    policies: all(".qs-menu .qs-title").map((x) => x.textContent),
    sandbox_seed: one(".qs-fold .qs-box")?.valueAsNumber ?? null,
    reuse: one(".qs-fold [type=checkbox]")?.checked ?? null,
    opened: all(".qs-fold[open], .qs-code:not([hidden]), .qs-choosing").length,
  };
}"""
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


class Widget:
    """`settle` returns once Python, if there is any, has dealt with all that the page has sent."""

    def __init__(self, frame, hand, settle=lambda: None):
        self.page, self.hand, self.settle = frame.page, hand, settle
        # Playwright would search the whole page for the frame again in every call.
        self.element = frame.element_handle()
        name = self.element.evaluate("(frame) => (frame.id ||= `frame${Math.random()}`)")
        self.frame = self.page.locator(f"xpath=id('{name}')")

    def __getitem__(self, selector):
        return self.frame.locator(selector).locator("visible=true")

    @property
    def state(self):
        return self.element.evaluate(STATE)

    @property
    def is_on_a_slide(self):
        return self.element.evaluate("(frame) => frame.closest('.qs-slide') !== null")

    def does(self, action, ignoring=(), **effect):
        """The action has this effect and no other, and still has once the page is at rest."""
        before = self.state
        half_shown = before["phase"] in ("allocate", "link") and not self[".qs-phases"].count()
        if half_shown and "slot" in effect:  # with no phase buttons, a slot opens on its result
            effect = {"phase": "swap"} | effect
        action()

        def surprises():
            return {
                name: f"{str(before[name])[:50]} became {str(now)[:50]}"
                for name, now in self.state.items()
                if name not in ignoring and not _as_expected(now, before[name], effect.get(name))
            }

        deadline = time.monotonic() + 30
        while surprises() and time.monotonic() < deadline:
            self.page.wait_for_timeout(20)
        self.settle()
        self.page.evaluate(TWO_FRAMES)
        assert not (found := surprises()), f"Expected {effect}, but {found}"

    def press(self, control, ignoring=(), **effect):
        self.does(lambda: self.hand.press(control), ignoring, **effect)

    def key(self, key, ignoring=(), **effect):
        self.does(lambda: self.page.keyboard.press(key), ignoring, **effect)

    def go_to(self, key):
        """Home or End."""
        self[".qs-stepper"].focus()
        last = int(self[".qs-slot"].get_attribute("max"))
        self.key(key, slot=1 if key == "Home" else last)
        return last


def _as_expected(now, before, expected):
    if expected is CHANGES:
        return now != before
    return now == (before if expected is None else expected)


def stepper_keys(widget, root):
    if widget.hand.points:
        return
    last = widget.go_to("End")
    widget.key("ArrowLeft", slot=last - 1)
    widget.key("Home", slot=1)
    widget.key("ArrowRight", slot=2)
    phase = widget.state["phase"]
    widget.key("ArrowDown", ["slot"], phase=PHASES[(PHASES.index(phase) + 1) % 4])
    widget.key("ArrowUp", slot=2, phase=phase)
    for playing in True, False:
        widget.key("Space", ["slot", "phase"], playing=playing)


def stop_in_mid_slot(widget):
    """As a pause can, but at a moment that does not depend on a clock."""
    while (phase := PHASES.index(widget.state["phase"])) > 1:
        widget.key("ArrowUp", phase=PHASES[phase - 1])


def play(widget, button):
    widget.go_to("Home")
    for playing in True, False:
        widget.press(button, ["slot", "phase"], playing=playing)


def slot_slider(widget, slider):
    last = widget.go_to("Home")
    stop_in_mid_slot(widget)
    if widget.hand.points:
        widget.does(lambda: widget.hand.press_at(slider, across=0.99), slot=last)
    else:
        widget.does(lambda: slider.press("ArrowRight"), slot=2)


def phase_buttons(widget, _):
    previous, *tabs, following = widget[".qs-phases button"].all()
    for tab, phase in zip(reversed(tabs), reversed(PHASES)):
        widget.press(tab, phase=phase)
    widget.press(following, phase=PHASES[widget.hand.clicks])  # each click counts
    widget.press(previous, phase="allocate")


def choices(widget, _):
    for position, button in enumerate(widget[".qs-choices button"].all()):
        widget.press(button, choice=[position])


def weights(widget, button):
    for pressed in [0], []:
        widget.press(button, weights=pressed)


def full_screen(widget, button):
    widget.press(button, full_screen=True)
    if not widget.hand.points:
        widget.does(lambda: press_in_cyrillic(widget.page, "f"), full_screen=False)
        widget.key("f", full_screen=True)
    widget.press(button, full_screen=False)


def next_option(widget, menu):
    """An open menu belongs to the browser and not to the page, so only keys can reach into it."""
    arrow = "ArrowUp" if menu.evaluate("(menu) => menu.selectedIndex") else "ArrowDown"
    if not widget.hand.points:
        return menu.press(arrow)
    (Mouse() if widget.hand.clicks > 1 else widget.hand).press(menu)  # a second click shuts it
    widget.page.keyboard.press(arrow)
    return widget.page.keyboard.press("Enter")


def menu_of(name):
    def work(widget, menu):
        chosen = widget.state[name]
        widget.does(lambda: next_option(widget, menu), **{name: chosen - 1 if chosen else 1})

    return work


def timeline(widget, picture):
    hand = widget.hand
    if not hand.points:
        return
    last = widget.go_to("End")
    stop_in_mid_slot(widget)
    start, end = (point_in(picture, across, 0.6) for across in (0.7, 0.3))
    if not (isinstance(hand, Finger) and widget.is_on_a_slide):  # where a swipe turns the slide
        widget.does(lambda: hand.drag(widget.page, start, end), slot=CHANGES)
    if isinstance(hand, Finger):  # scrolling the page is no press
        widget.does(lambda: hand.drag(widget.page, start, (start[0], start[1] - 60)))
    if widget[".qs-row"].count():
        widget.go_to("End")
        mark = picture.locator(f"[data-outcome]:not([data-slot='{last}'])").last
        widget.does(lambda: hand.press_at(mark), slot=int(mark.get_attribute("data-slot")))


def bars(widget, picture):
    if widget.hand.points:
        follow = widget.state["follow"]
        other = 0 if follow else 1
        bar = picture.locator(".qs-bar").nth(other)
        widget.does(lambda: widget.hand.press_at(bar), follow=None if follow is None else other)


def blank_corner(widget, picture):
    if widget.hand.points:
        widget.does(lambda: widget.hand.press_at(picture, across=0.99, down=0.02))


def pick(widget, action, request):
    """Where only one request fits, picking it is the whole move."""
    if widget[".qs-game .qs-primary"].count():
        widget.does(action, picked=sorted({*widget.state["picked"]} ^ {request}))
    else:
        widget.does(action, played=widget.state["played"] + 1)


def make_a_move(widget):
    played = widget.state["played"]
    if 0 not in widget.state["picked"]:  # a request whose qubits wait stays picked
        pick(widget, lambda: widget.hand.press(widget[".qs-card"].first), 0)
    if widget.state["played"] == played:
        widget.press(widget[".qs-game .qs-primary"], ["picked"], played=played + 1)


def fresh_game(widget):
    widget.press(widget["button:text-is('Restart')"], played=0, picked=[])


def cards(widget, _):
    fresh_game(widget)
    for _ in range(2):  # to pick it, and to drop it
        pick(widget, lambda: widget.hand.press(widget[".qs-card"].nth(1)), 1)


def game_rows(widget, picture):
    if widget.hand.points:
        fresh_game(widget)
        row = picture.locator(".qs-band").nth(1)
        for _ in range(2):
            pick(widget, lambda: widget.hand.press_at(row, across=0.6), 1)


def move_then(**effect):
    def work(widget, button):
        fresh_game(widget)
        make_a_move(widget)
        widget.press(button, played=0, picked=[], **effect)

    return work


def undo(widget, button):
    fresh_game(widget)
    for _ in range(2):
        make_a_move(widget)
    widget.press(button, ["picked"], played=2 - widget.hand.clicks)  # each click counts


def run_the_slot(widget, _):
    fresh_game(widget)
    make_a_move(widget)


def game_keys(widget, root):
    if widget.hand.points:
        return
    fresh_game(widget)
    widget[".qs-card"].first.focus()
    widget.key("ArrowRight")
    pick(widget, lambda: widget.page.keyboard.press("Space"), 1)
    if not widget.state["played"]:
        widget.key("r", ["picked"], played=1)
    widget.key("u", played=0, picked=[])
    if widget[".qs-game .qs-primary"].count():
        widget.does(lambda: press_in_cyrillic(widget.page, "r"), played=1)
    else:
        make_a_move(widget)
    widget.does(lambda: press_in_cyrillic(widget.page, "u"), played=0)


def drill(widget, _):
    hand, cards = widget.hand, widget[".qs-card"]
    other, main = widget[".qs-answer button"].first, widget[".qs-answer .qs-primary"]
    for picked in [0], []:
        widget.press(cards.first, picked=picked)
    if hand.points:
        widget.does(lambda: hand.press_at(widget[".qs-band"].nth(1), across=0.6), picked=[1])
    else:
        widget.key("ArrowDown")
        widget.key("Space", picked=[1])
    widget.press(main, called=1)  # Check
    widget.press(main, slot=2, picked=[])  # Next slot
    widget.press(other, called=2)  # Show me
    slider = widget[".qs-slot"]
    back = (
        partial(hand.press_at, slider, 0.01) if hand.points else partial(slider.press, "ArrowLeft")
    )
    widget.does(back, slot=1, picked=[1])
    widget.press(other, seed=CHANGES, called=0, picked=[])  # New run
    if hand.clicks > 1:  # after the last Check, the same button starts a new run
        slots = int(slider.get_attribute("max"))
        for slot in range(1, slots):
            widget.press(other, called=slot)
            widget.press(main, slot=slot + 1)
        widget.press(cards.first, picked=[0])
        widget.press(main, called=slots)
        widget.press(main, seed=CHANGES, slot=1, called=0, picked=[])


def prediction(widget, _):
    widget.press(widget[".qs-quiz input"].nth(1), answer=1)
    widget.press(widget[".qs-quiz .qs-primary"], explained=True)
    if widget.is_on_a_slide:
        return  # a slide shows the reply alone
    widget.press(widget[".qs-reply summary"], unfolded=True)
    widget.press(widget[".qs-reply button"], answer=-1, explained=False, unfolded=False)


def settings(widget, _):
    """Each control of a slider figure changes its own value, and no other."""
    controls = widget[".qs-controls :is(select, input, [role=slider]), [data-values]"]
    for position, control in enumerate(controls.all()):
        before = widget.state
        # What a later control changes may not be in the picture yet, as at a swap's first step.
        ignoring = ["figure"] if position or not before["figure"] else []
        widget.does(partial(_nudge, widget, control), ignoring, settings=CHANGES, figure=CHANGES)
        values = zip(before["settings"], widget.state["settings"])
        changed = [i for i, (old, new) in enumerate(values) if old != new]
        assert changed == [position]


def _nudge(widget, control):
    kind = control.evaluate("(x) => x.role ?? x.type")
    if kind == "select-one":
        next_option(widget, control)
    elif kind == "checkbox":
        widget.hand.press(control)
    elif kind == "number":
        control.press("ArrowUp")
    else:
        low = control.evaluate("""(x) => x.role
            ? 2 * x.ariaValueNow < Number(x.ariaValueMin) + Number(x.ariaValueMax)
            : 2 * x.value < x.max""")
        track = control.locator("xpath=../..") if kind == "slider" else control
        if widget.hand.points:
            widget.hand.press_at(track, across=0.97 if low else 0.03)
        else:
            control.press("ArrowRight" if low else "ArrowLeft")


def each_handle(work):
    """An explorer's routine, from the first slot and with no change made."""

    def routine(widget, _):
        widget.go_to("Home")
        work(widget, CHANGES)
        reset = widget["[data-handle=Reset]"]
        if reset.is_enabled():
            widget.press(reset, ignoring=[*widget.state])
        expect(reset).to_have_attribute("aria-disabled", "true")

    return routine


# A control is of the first kind that it matches.
NEED_PYTHON = {kind: each_handle(work) for kind, work in HANDLES.items()}
KINDS = NEED_PYTHON | {
    ".qs-drill, .qs-drill :is(.qs-card, .qs-answer button, .qs-slot, svg)": drill,
    ".qs-stepper": stepper_keys,
    ".qs-play": play,
    ".qs-slot": slot_slider,
    ".qs-phases button": phase_buttons,
    ".qs-choices button": choices,
    ".qs-speed": menu_of("speed"),
    ".qs-foot select": menu_of("follow"),
    ".qs-foot button[title*=weights]": weights,
    ".qs-stepper .qs-timeline": timeline,
    ".qs-stepper .qs-bars": bars,
    ".qs-game": game_keys,
    ".qs-card": cards,
    ".qs-game.qs-in-rows .qs-timeline": game_rows,
    ".qs-scene, .qs-game .qs-timeline": blank_corner,
    ".qs-game .qs-primary": run_the_slot,
    ".qs-game .qs-repeats": undo,
    "button[title^='Start again']": move_then(),
    "button[title^='Now on seed']": move_then(luck=CHANGES),
    ".qs-expand": full_screen,
    ".qs-quiz :is(input, .qs-primary)": prediction,
    ".qs-controls *, [data-values]": settings,
}
KINDS_IN = """(frame, [controls, kinds]) => [...frame.querySelectorAll(controls)]
  .filter((x) => x.checkVisibility())
  .map((x) => kinds.find((kind) => x.matches(kind)) ?? x.cloneNode().outerHTML)"""
LOOK = """(frame) => [frame.querySelector(".qs-view")?.className,
  ...new Set([...frame.querySelectorAll("input, select")].map((x) => x.type))].join()"""


def work_every_widget(page, hand, seen, settle=lambda: None):
    """Those on show, but for any with the layout and the kinds of control of one in `seen`."""
    for frame in page.locator(FRAMES).locator("visible=true").all():
        kinds = set(frame.evaluate(KINDS_IN, [CONTROLS, list(KINDS)]))
        assert kinds, "A widget has no control."
        assert kinds <= set(KINDS), "Add a routine for each new kind of control to KINDS."
        if (signature := (frame.evaluate(LOOK), frozenset(kinds))) in seen:
            continue
        if hand.clicks > 1:  # the layout makes no difference to a second click
            kinds -= kinds_worked(seen)
        seen.add(signature)
        widget = Widget(frame, hand, settle)
        for kind in filter(kinds.__contains__, KINDS):
            try:
                KINDS[kind](widget, widget[kind].first)
            except AssertionError as error:
                press = f"{type(hand).__name__} × {hand.clicks}"
                error.add_note(f"{press} on {kind}, in {signature[0]}, on {page.url}")
                raise


def kinds_worked(seen):
    return {kind for _, kinds in seen for kind in kinds}
