"""The Python side of the explorer, in which the learner takes hold of the switch.

setups.py    all that the learner has set, and the runs that it gives
edits.py     what each handle does to a setup
handles.py   what the page needs to draw the handles
code.py      a setup as lines of Python
"""
