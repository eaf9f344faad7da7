"""JSON from a file, and typed access to it that names the place of each fault."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from spectralfactor_invariants.certificate.numerals import Rational, brief, height, rational
from spectralfactor_invariants.errors import InputError, LimitError
from spectralfactor_invariants.limits import current_limits


def load(path: str | os.PathLike[str]) -> object:
    """A JSON file in UTF-8, UTF-16 or UTF-32; `-` is standard input. Numbers keep their digits, as text."""
    limits, data = current_limits(), bytearray()
    try:
        with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as file:
            while block := file.read(2**20):
                data += block
                limits.require("file_bytes", len(data), f"the length of {path}, so far,")
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    try:
        return json.loads(data, parse_float=str, parse_int=str, object_pairs_hook=_without_repeats)
    except (json.JSONDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"{path} is not JSON: {error}") from None
    except RecursionError:
        raise LimitError(f"the depth of brackets in {path} is {limits.advice('nesting')}") from None


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """Readers differ on which of two equal keys counts, so a file that has them is refused."""
    found: dict[str, object] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {brief(key)} appears twice")
        found[key] = value
    return found


def spelling(key: object) -> str:
    """Keys are told apart by neither their case nor the spaces around them."""
    return str(key).strip().lower()


class Budget:
    """A few characters, such as 1e9999, can stand for a long number. This bounds their total."""

    def __init__(self) -> None:
        self._bits = 0

    def spend(self, numbers: Iterable[Rational]) -> None:
        self._bits += sum(map(height, numbers))
        current_limits().require("file_bytes", self._bits // 8, "the length of the numbers, once worked out,")


@dataclass(frozen=True)
class Node:
    """A JSON value and its place in the document. Keys and options may be in any letter case."""

    value: object
    where: str = ""
    budget: Budget = field(default_factory=Budget)

    def get(self, key: str) -> Node | None:
        """A member of an object, or None if it is missing or null."""
        found = self._members.get(key.lower())
        return None if found is None else Node(found, self._member(key), self.budget)

    def keys(self) -> list[str]:
        """The keys of an object, in their `spelling`."""
        return list(self._members)

    def only(self, *keys: str) -> Node:
        """This object, which may have no other keys than these."""
        for key in self._members.keys() - map(str.lower, keys):
            known = ", ".join(keys)
            raise InputError(
                f"{self.where or 'a result'} has the unknown key {brief(key)}; its keys are {known}"
            )
        return self

    def __getitem__(self, key: str) -> Node:
        node = self.get(key)
        if node is None:
            raise InputError(f"the key {self._member(key)} is missing")
        return node

    def items(self) -> list[Node]:
        if not isinstance(self.value, list | tuple):
            raise self._expected("a list")
        return [Node(value, f"{self.where}[{k}]", self.budget) for k, value in enumerate(self.value)]

    def text(self) -> str:
        """A string, or the digits of a number."""
        if isinstance(self.value, str):
            return self.value
        if type(self.value) not in (int, float):
            raise self._expected("a string or a number")
        return str(Decimal(self.value) if isinstance(self.value, int) else self.value)

    def number(self) -> Rational:
        value = rational(self.text(), self.where)
        self.budget.spend([value])
        return value

    def numbers(self) -> list[Rational]:
        """A list of at least one number."""
        items = self.items()
        if not items:
            raise self._expected("a list of at least one number")
        return [item.number() for item in items]

    def integer(self) -> int:
        value = self.number()
        if value.denominator != 1:
            raise self._expected("a whole number")
        return int(value.numerator)

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            raise self._expected("true or false")
        return self.value

    def option(self, *options: str) -> str:
        for option in options:
            if isinstance(self.value, str) and self.value.strip().lower() == option.lower():
                return option
        raise self._expected(" or ".join(f'"{option}"' for option in options))

    @cached_property
    def _members(self) -> dict[str, object]:
        if not isinstance(self.value, Mapping):
            raise self._expected("an object")
        found: dict[str, object] = {}
        for name, value in self.value.items():
            if (key := spelling(name)) in found:
                raise InputError(f"the key {self._member(ascii(key[:40])[1:-1])} appears twice")
            found[key] = value
        return found

    def _member(self, key: str) -> str:
        return f"{self.where}.{key}".removeprefix(".")

    def _expected(self, what: str) -> InputError:
        return InputError(f"{self.where or 'a result'} must be {what}")
