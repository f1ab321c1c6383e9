"""The compiled core. Its names come from the kernel set in use; `__init__.pyi` lists them."""

from aligncli.native.selection import kernel_module


def __getattr__(name: str) -> object:
    if name.startswith("__"):
        raise AttributeError(name)
    return getattr(kernel_module(), name)
