"""The only kernel that `qswitch-edu lab` offers: the Python in which the course is installed."""

from importlib import import_module

from ipykernel.kernelspec import RESOURCES, get_kernel_dict
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager


class OwnKernel(KernelSpecManager):
    """It reads no installed kernel. With one on offer, JupyterLab gives it to every notebook."""

    def find_kernel_specs(self) -> dict[str, str]:
        return {"python3": RESOURCES}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(resource_dir=RESOURCES, **get_kernel_dict([f"--ext={__name__}"]))


def load_ipython_extension(shell: object) -> None:
    """IPython calls this as the kernel starts, so that even its first NameError is explained."""
    import_module("qswitch_edu.course")
