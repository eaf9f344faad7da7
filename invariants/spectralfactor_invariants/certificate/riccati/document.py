"""The result file of a Riccati equation, as records. Reading it decides nothing about what it says."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from spectralfactor_invariants.certificate.document import Coordinates, FieldName, read_elements, read_field
from spectralfactor_invariants.certificate.header import SIDES, Header, read_header, read_witnesses
from spectralfactor_invariants.certificate.newton.matrices import sized
from spectralfactor_invariants.certificate.riccati.eigenvalues import Hint
from spectralfactor_invariants.certificate.source import Node
from spectralfactor_invariants.errors import InputError
from spectralfactor_invariants.limits import current_limits

_KEYS = (
    *("kind", "A", "B", "Q", "R", "S", "closed_loop", "rank", "eigenvalues"),
    *("X", "X_radius", "exact_X", "K", "K_radius", "exact_K", "K_nearest_to"),
)


@dataclass(frozen=True)
class Decimals:
    """The entries of X or of K, row by row, with their radii."""

    name: str
    width: int
    values: list[fmpq]
    radii: list[fmpq]


@dataclass(frozen=True)
class Eigenvalue:
    real: fmpq
    imag: fmpq
    radius: fmpq
    multiplicity: int
    is_unstable: bool
    hint: Hint


@dataclass(frozen=True)
class Document:
    """Exact matrices stay nodes of `top` and `witnesses`, since reading them takes the field."""

    top: Node
    witnesses: Node
    header: Header
    n: int
    m: int
    on_boundary: bool
    rank: int
    X: Decimals
    K: Decimals
    eigenvalues: list[Eigenvalue] | None
    field: FieldName | None
    radicals: list[Coordinates]

    @property
    def is_exact(self) -> bool:
        return self.top.get("exact_X") is not None or self.top.get("exact_K") is not None


def read_document(data: object) -> Document:
    """Raises `InputError` if this is no result with a certificate, and `LimitError` if it is too large."""
    top = Node(data)
    header, witnesses = read_header(top, _KEYS), read_witnesses(top)
    witnesses.only("newton", "free_inputs", "roots", "field", "radicals")
    top["kind"].option("riccati")
    top["time"].option("discrete", "continuous")
    if top["format"].integer() != 2:
        raise InputError("the solution of a Riccati equation is a file of format 2")
    if header.unchecked and (unknown := [key for key in header.unchecked if key != "repairs"]):
        raise InputError(f"the key {unknown[0][:40]!a} is unknown")
    n, m = len(top["A"].items()), len(top["R"].items())
    if not n or not m:
        raise InputError("A and R must have at least one row")
    current_limits().require("states", max(n, m), "the number of states or inputs")
    radicals = witnesses.get("radicals")
    document = Document(
        top=top,
        witnesses=witnesses,
        header=header,
        n=n,
        m=m,
        on_boundary=top["closed_loop"].option("stable", "boundary") == "boundary",
        rank=top["rank"].integer(),
        X=_decimals(top, "X", n, n),
        K=_decimals(top, "K", m, n),
        eigenvalues=_eigenvalues(top, witnesses, header) if top.get("eigenvalues") else None,
        field=read_field(witnesses) if witnesses.get("field") else None,
        radicals=read_elements(radicals) if radicals else [],
    )
    if document.eigenvalues is None and (document.is_exact or witnesses.get("newton") is None):
        raise InputError("the key eigenvalues is missing, and the proof of this result needs it")
    return document


def _decimals(top: Node, name: str, height: int, width: int) -> Decimals:
    values, radii = (
        [entry.number() for row in sized(top[key], height) for entry in sized(row, width)]
        for key in (name, f"{name}_radius")
    )
    return Decimals(name, width, values, radii)


def _eigenvalues(top: Node, witnesses: Node, header: Header) -> list[Eigenvalue]:
    stable, boundary, unstable = SIDES[header.continuous]
    listed, found = top["eigenvalues"].items(), []
    current_limits().require("states", len(listed), "the number of eigenvalues")
    for node, root in zip(listed, sized(witnesses["roots"], len(listed))):
        node.only("real", "imag", "radius", "side", "multiplicity")
        side = node["side"].option(stable, boundary, unstable)
        real, imag, radius = (node[key].number() for key in ("real", "imag", "radius"))
        x, y = (part.number() for part in sized(root, 2))
        hint = Hint(x, y, side == boundary)
        found.append(Eigenvalue(real, imag, radius, node["multiplicity"].integer(), side == unstable, hint))
    return found
