"""The three ways in which a person works a page. Each sends the browser's real input events."""

TOUCH_SCREEN = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def point_in(part, across=0.5, down=0.5):
    part.evaluate("(part) => part.scrollIntoView({block: 'center', behavior: 'instant'})")
    box = part.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


class Mouse:
    points = True

    def press(self, control):
        control.click()

    def press_at(self, part, across=0.5, down=0.5):
        part.page.mouse.click(*point_in(part, across, down))

    def drag(self, page, start, end):
        page.mouse.move(*start)
        page.mouse.down()
        page.mouse.move(*end, steps=4)
        page.mouse.up()


class Finger:
    points = True

    def press(self, control):
        control.tap()

    def press_at(self, part, across=0.5, down=0.5):
        part.page.touchscreen.tap(*point_in(part, across, down))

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

    def press(self, control):
        control.press("Space")


HANDS = {"mouse": Mouse(), "touch": Finger(), "keys": Keyboard()}
