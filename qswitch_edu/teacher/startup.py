"""For IPython's startup folder, so that even a first NameError is explained. It leaves no names."""

if __import__("importlib.util").util.find_spec("qswitch_edu"):
    __import__("qswitch_edu.course")
