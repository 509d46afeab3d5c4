"""What the kernel and the page hold, before and after heavy use of an explorer."""

from playwright.sync_api import expect

CELL = "import qswitch_edu as qs\nqs.widgets.explorer(qs.scenarios.five_users(8), slots=50)"
CENSUS = """
import gc, ipywidgets, psutil
gc.collect()
print(len(ipywidgets.widgets.widget._instances), psutil.Process().memory_info().rss // 2**20)
"""


def leaks(tab, *rounds):
    """A census after each round of (reruns, moves)."""
    page, devtools = tab.page, tab.page.context.new_cdp_session(tab.page)

    def use(reruns, moves):
        for _ in range(reruns):
            tab.run_cell(0)
            expect(page.locator(".qs-stepper[data-phase]")).to_have_count(1)
        for move in range(moves):
            verb = "Remove" if move % 2 else "Add"
            page.get_by_role("button", name=f"{verb} a register").press("Enter")
            expect(page.locator(".qs-register")).to_have_count(8 if move % 2 else 9)
        widgets, megabytes = map(int, tab.python(CENSUS).split())
        page.wait_for_timeout(1000)
        for _ in range(3):
            devtools.send("HeapProfiler.collectGarbage")
        counters = devtools.send("Memory.getDOMCounters")
        return {
            "widgets": widgets,
            "MB": megabytes,
            "listeners": counters["jsEventListeners"],
            "nodes": counters["nodes"],
        }

    return [use(*counts) for counts in rounds]
