"""The ways in which a person works a page. Each sends the browser's real input events."""

import time

TOUCH_SCREEN = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def point_in(part, across=0.5, down=0.5):
    part.evaluate("(part) => part.scrollIntoView({block: 'center', behavior: 'instant'})")
    box = part.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def press_in_cyrillic(page, letter):
    """The key of this Latin letter, in the Russian layout. Playwright knows only the US one."""
    session = page.context.new_cdp_session(page)
    key = {"key": dict(zip("frusn", "акгыт"))[letter], "code": f"Key{letter.upper()}"}
    for kind in "keyDown", "keyUp":
        session.send("Input.dispatchKeyEvent", {"type": kind, **key})
    session.detach()


class Mouse:
    points = True

    def __init__(self, clicks=1):
        self.clicks = clicks

    def press(self, control):
        control.click(click_count=self.clicks)

    def press_at(self, part, across=0.5, down=0.5):
        part.page.mouse.click(*point_in(part, across, down), click_count=self.clicks)

    def drag(self, page, start, end):
        page.mouse.move(*start)
        page.mouse.down()
        page.mouse.move(*end, steps=4)
        page.mouse.up()


class Finger:
    points = True
    clicks = 1

    def press(self, control):
        self._start_afresh(control.page)
        control.tap()

    def press_at(self, part, across=0.5, down=0.5):
        self._start_afresh(part.page)
        part.page.touchscreen.tap(*point_in(part, across, down))

    def double_tap(self, part, across=0.5, down=0.5):
        self._start_afresh(part.page)
        self._touch(part.page, point_in(part, across, down), ["touchStart", "touchEnd"] * 2)

    def _start_afresh(self, page):
        """Without a cancelled touch between them, two quick taps would make a double tap."""
        self._touch(page, (0, 0), ["touchStart", "touchCancel"])

    def _touch(self, page, point, kinds):
        """The events carry their own times, so a busy machine cannot stretch the gesture."""
        session, start = page.context.new_cdp_session(page), time.time()
        for i, kind in enumerate(kinds):
            points = [{"x": point[0], "y": point[1]}] if kind == "touchStart" else []
            event = {"type": kind, "touchPoints": points, "timestamp": start + 0.05 * i}
            session.send("Input.dispatchTouchEvent", event)
        session.detach()

    def drag(self, page, start, end):
        """Playwright has no such gesture, so this goes to Chromium's own protocol."""
        session = page.context.new_cdp_session(page)
        x, y = start
        far = {"xDistance": end[0] - x, "yDistance": end[1] - y, "speed": 2000}
        gesture = {"x": x, "y": y, "gestureSourceType": "touch", "preventFling": True}
        session.send("Input.synthesizeScrollGesture", gesture | far)
        session.detach()


class Keyboard:
    points = False
    clicks = 1

    def press(self, control):
        control.press("Space")


HANDS = {"mouse": Mouse(), "double click": Mouse(clicks=2), "touch": Finger(), "keys": Keyboard()}
