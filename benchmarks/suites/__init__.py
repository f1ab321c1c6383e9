"""Each module here is a suite: it lists its JOBS."""

from importlib import import_module
from pkgutil import iter_modules

SUITES = {
    module.name: import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)
}
