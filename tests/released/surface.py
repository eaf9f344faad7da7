"""The public surface as plain data. `python -m tests.released.surface` prints it, to pin a release."""

import argparse
import inspect
import json
from importlib import import_module

MODULES = ("spectralfactor", "spectralfactor.paper", "spectralfactor.strategies", "spectralfactor.testing")


def parameters(function):
    """Each as its name, its kind, and its default if it has one."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # an exception class with Python's own constructor
        return []
    return [[p.name, p.kind.name, *([] if p.default is p.empty else [repr(p.default)])] for p in found]


def members(name, value):
    yield name, parameters(value)
    if inspect.isclass(value):
        fields = getattr(value, "__dataclass_fields__", ())
        for key in sorted({*dir(value), *fields} - set(dir(Exception))):
            member = getattr(value, key, None)
            if not key.startswith("_") or key == "__call__":
                yield f"{name}.{key}", parameters(member) if inspect.isfunction(member) else []


def names():
    import spectralfactor as sf

    public = {
        f"{module}.{name}": getattr(import_module(module), name)
        for module in MODULES
        for name in import_module(module).__all__
    }
    result = sf.factorize("5 + 2z + 2/z")
    returned = [result.phi, result.phi[0, 0], result.poles[0], result.steps, result.steps.P, result.checks[0]]
    returned += [sf.verify(result.to_json(certificate=True))]
    public |= {f"returned.{type(value).__name__}": type(value) for value in returned}
    return dict(pair for name, value in public.items() for pair in members(name, value))


def flags():
    found = {}
    for command in import_module("spectralfactor.cli").COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"spectralfactor.cli.{command}").configure(parser)
        found[command] = sorted(flag for action in parser._actions for flag in action.option_strings)
    return found


if __name__ == "__main__":
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(value)}" for name, value in names().items())
    print(f'{{"flags": {json.dumps(flags())},\n"names": {{\n{lines}\n}}}}')
