"""Import an optional package, or say how to install it."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from spectralfactor.errors import MissingExtraError


def require(module: str, extra: str) -> Any:
    """The module, which the extra of this name installs."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module.partition('.')[0]}, which could not be imported ({error}); "
            f'install it with: pip install ".[{extra}]" in a clone of spectralfactor'
        ) from None
