"""A result file of format 1, as records. Reading it decides nothing about the truth of what it says."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from spectralfactor_invariants.certificate.header import Region, read_header, read_region, read_witnesses
from spectralfactor_invariants.certificate.numerals import Rational
from spectralfactor_invariants.certificate.source import Node
from spectralfactor_invariants.errors import InputError
from spectralfactor_invariants.limits import current_limits

_KEYS = ["phi", "poles", "zeros", "form", "rank", "mcmillan_degree", "exact", "method"]
_KEYS += ["W", "W_poles", "W_zeros", "exact_W"]

T = TypeVar("T")
Coordinates: TypeAlias = list[Rational]  # a number, in descending powers of its field's generator


@dataclass(frozen=True)
class FieldName:
    """Q(t), where t is real root number `root` of `modulus`, from the left and from 0."""

    modulus: list[Rational]
    root: int


@dataclass(frozen=True)
class Decimals:
    """The numerator or the denominator of an entry of W, in descending powers of z."""

    where: str
    values: list[Rational]
    radii: list[Rational] | None


@dataclass(frozen=True)
class StatedPoint:
    """A pole or a zero of W. `value` holds the real and imaginary parts, and is None for infinity."""

    where: str
    value: tuple[Rational, Rational] | None
    side: str
    indices: tuple[int, ...]


@dataclass(frozen=True)
class Box:
    """The numbers whose real and imaginary parts are each within `radius` of these."""

    where: str
    real: Rational
    imag: Rational
    radius: Rational


@dataclass(frozen=True)
class ExactForm:
    """W = diag(sqrt(squares)) core over `field`, with the two witnesses that only an exact result has."""

    field: FieldName | None
    squares: list[Coordinates]
    core: list[list[list[list[Coordinates]]]]  # row, column, numerator or denominator, power
    embedding: Coordinates
    factors: list[list[Coordinates]]


@dataclass(frozen=True)
class Document:
    phi: list[list[Node]]
    poles: Region
    zeros: Region
    dual: bool  # the form is WW*
    rank: int
    mcmillan_degree: int
    exact: bool
    method: str
    digits: int
    unchecked: tuple[str, ...]
    W: list[list[list[Decimals]]]  # row, column, numerator or denominator
    W_poles: list[StatedPoint]
    W_zeros: list[StatedPoint]
    exact_W: ExactForm | None
    field: FieldName | None
    radicals: list[Coordinates]
    roots: list[Box]


def read_document(data: object) -> Document:
    """Raises `InputError` if this is no result with a certificate, and `LimitError` if it is too large."""
    top = Node(data)
    header, witnesses = read_header(top, _KEYS), read_witnesses(top)
    if header.continuous:
        raise InputError("continuous time is not read yet")
    phi = _matrix(top["phi"], lambda entry: entry)
    if {len(row) for row in phi} != {len(phi)}:
        raise InputError("phi must be a square matrix")
    return Document(
        phi=phi,
        poles=read_region(top["poles"]),
        zeros=read_region(top["zeros"]),
        dual=top["form"].option("W*W", "WW*") == "WW*",
        rank=top["rank"].integer(),
        mcmillan_degree=top["mcmillan_degree"].integer(),
        exact=top["exact"].flag(),
        method=top["method"].option("exact", "certified"),
        digits=header.digits,
        unchecked=header.unchecked,
        W=_matrix(top["W"], lambda entry: [_decimals(entry, part) for part in ("num", "den")]),
        W_poles=[_point(item) for item in top["W_poles"].items()],
        W_zeros=[_point(item) for item in top["W_zeros"].items()],
        exact_W=_exact(top["exact_W"], witnesses) if top.get("exact_W") or witnesses.get("factors") else None,
        field=_field(witnesses),
        radicals=_elements(witnesses["radicals"]),
        roots=[
            Box(box.where, *(box[key].number() for key in ("real", "imag", "radius")))
            for box in witnesses["roots"].items()
        ],
    )


def _matrix(node: Node, read: Callable[[Node], T]) -> list[list[T]]:
    rows = [row.items() for row in node.items()]
    current_limits().require("size", max([len(rows), *map(len, rows)]), f"the size of {node.where}")
    return [[read(entry) for entry in row] for row in rows]


def _polynomial(node: Node) -> Node:
    current_limits().require("degree", len(node.items()) - 1, f"the degree of {node.where}")
    return node


def _decimals(entry: Node, part: str) -> Decimals:
    radii = entry.get(f"{part}_radius")
    return Decimals(entry[part].where, _polynomial(entry[part]).numbers(), radii.numbers() if radii else None)


def _point(node: Node) -> StatedPoint:
    real, imag = node["real"], node["imag"].number()
    return StatedPoint(
        node.where,
        None if real.value == "inf" and not imag else (real.number(), imag),
        node["side"].option("inside", "circle", "outside"),
        tuple(item.integer() for item in node["indices"].items()),
    )


def _field(owner: Node) -> FieldName | None:
    node = owner.get("field")
    if node is None:
        return None
    modulus = node["modulus"].numbers()
    current_limits().require("field_degree", len(modulus) - 1, f"the degree of {node.where}")
    return FieldName(modulus, node["root"].integer())


def _elements(node: Node) -> list[Coordinates]:
    return [item.numbers() for item in node.items()]


def _exact(node: Node, witnesses: Node) -> ExactForm:
    return ExactForm(
        _field(node),
        _elements(node["squares"]),
        _matrix(node["core"], lambda entry: [_elements(_polynomial(entry[part])) for part in ("num", "den")]),
        witnesses["embedding"].numbers(),
        [_elements(item) for item in witnesses["factors"].items()],
    )
