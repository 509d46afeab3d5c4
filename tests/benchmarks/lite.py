"""Every lesson's code in the browser edition, with the Pyodide of tests/browser/pyodide.py.

That Pyodide has no SciPy or matplotlib. A statement that needs one is counted as not tested, and so
is one that needs a name from such a statement. Any other error or warning makes this fail.
"""

import ast
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import nbformat
from playwright.sync_api import sync_playwright

from qswitch_edu.course import the_course

from ..browser.jupyter import Tab, launch_chromium
from ..browser.lite import host

RUN = """async (code) => {
  const run = jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({code});
  const faults = [];
  run.onIOPub = ({content}) => {
    if (content.ename) faults.push(`${content.ename}: ${content.evalue}`);
    if (content.name === 'stderr' && content.text.includes('Warning')) faults.push(content.text);
  };
  await run.done;
  return faults.join(' ');
}"""


def statements(path):
    cells = nbformat.read(path, as_version=4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    return map(ast.unparse, ast.parse(code).body)


def run_lesson(page, path):
    """How many statements ran, how many could not be tested, and the faults of the rest."""
    ran, untested, faults = 0, 0, []
    for code in statements(path):
        if not (fault := page.evaluate(RUN, code)):
            ran += 1
        elif any(x in fault for x in ("scipy", "matplotlib")) or untested and "NameError" in fault:
            untested += 1
        else:
            faults.append(f"{code}\n    {fault}")
    return ran, untested, faults


if __name__ == "__main__":
    failed = False
    with tempfile.TemporaryDirectory() as root, host(Path(root)) as site, sync_playwright() as play:
        browser = launch_chromium(play)
        for path in (lesson.path for lesson in the_course()):
            tab = Tab(browser, site, path.name)
            start = perf_counter()
            ran, untested, faults = run_lesson(tab.page, path)
            seconds = perf_counter() - start
            print(f"{path.stem}: {ran} statements ran in {seconds:.0f} s, {untested} not tested")
            print(*faults, sep="\n", end="\n" * bool(faults), flush=True)
            failed |= bool(faults)
            tab.page.close()
    sys.exit(failed)
