"""From the name of a model to the model. PyTorch is imported only for ESM-2."""

from aligncli.core.errors import UsageError
from aligncli.engines.context.models import BUILTIN, NO_MODEL, BuiltinModel, ContextModel


def load_model(name: str) -> ContextModel | None:
    """The model for a value of the option `model`."""
    if name.lower() in (BUILTIN, NO_MODEL) and not name.islower():
        raise UsageError(f"there is no model {name}; write {name.lower()}")
    if name in (BUILTIN, NO_MODEL):
        return BuiltinModel() if name == BUILTIN else None
    from aligncli.engines.context.esm import EsmModel

    return EsmModel(name)
