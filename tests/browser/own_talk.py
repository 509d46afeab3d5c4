"""A lecturer's own slides: views with their default parts, of every size."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

SET_UP = """import qswitch_edu as qs
names = ["Physics", "Chemistry", "Computing", "Hospital"]
requests = [(1, 2), (1, 3), (2, 4), (3, 4), (1, 2, 3)]
campus = qs.Switch([0.9, 0.8, 0.6, 0.5], 0.9, 5, requests, names=names)
eleven = qs.Switch([0.9, 0.8, 0.6, 0.5], 0.9, 5)
five = qs.scenarios.five_users(8)
THREE = qs.ssr, qs.smw, qs.mma

def runs(switch, *policies):
    return [qs.record(switch, policy, 30, seed=1) for policy in policies]
"""
VIEWS = {
    "three policies": "stepper(runs(campus, *THREE), slot=20)",
    "two policies": "stepper(runs(campus, qs.smw, qs.mma), slot=20)",
    "one policy": "stepper(runs(campus, qs.smw), slot=20)",
    "four policies": "stepper(runs(campus, *THREE, qs.whittle), slot=20)",
    "eleven rows": "stepper(runs(eleven, *THREE), slot=20, layout='rows')",
    "one overview": "stepper(runs(five, qs.smw), slot=20)",
    "two overviews": "stepper(runs(five, qs.smw, qs.mma), slot=20)",
    "three overviews": "stepper(runs(five, *THREE), slot=20)",
    "a game in rows": "game(campus, slots=8)",
    "a large game": "game(five, slots=8)",
    "a drill": "drill(campus, slots=3)",
    "a large drill": "drill(eleven, slots=3)",
}
TOO_LARGE_FOR_FULL_SIZE = {"eleven rows", "three overviews", "a large game", "a large drill"}


def write_talk(path):
    cells = [new_code_cell(SET_UP, metadata={"slideshow": {"slide_type": "skip"}})]
    for title, view in VIEWS.items():
        words = f"## {title}\n\nA line of words."
        cells.append(new_markdown_cell(words, metadata={"slideshow": {"slide_type": "slide"}}))
        folded = {"jupyter": {"source_hidden": True}}
        cells.append(new_code_cell(f"qs.widgets.{view}", metadata=folded))
    nbformat.write(new_notebook(cells=cells), path)
