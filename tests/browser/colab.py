"""An environment with the versions that Colab pins, for the tests that run the tour under them.

python -m tests.browser.colab
"""

import subprocess
import sys
from pathlib import Path

FOLDER = Path(sys.prefix) / "colab"
PYTHON = FOLDER / "bin" / "python"
PINS = [
    "ipython==7.34.0",
    "ipykernel==6.17.1",
    "ipywidgets==7.7.1",
    "jupyter-client==7.4.9",
    "traitlets==5.7.1",
]

if __name__ == "__main__":
    project = Path(__file__).parents[2]
    subprocess.run([sys.executable, "-m", "venv", FOLDER], check=True)
    install = [PYTHON, "-m", "pip", "install", "-q", "-e", project, "nbclassic", *PINS]
    subprocess.run(install, check=True)
