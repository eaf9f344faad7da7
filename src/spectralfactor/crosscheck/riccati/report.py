"""What `check_riccati` returns."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from decimal import ROUND_CEILING, Context

from spectralfactor.crosscheck.judge.report import Diagnosis, finite, wrapped


@dataclass(frozen=True)
class Entry:
    """The entry with the largest error. Rows and columns count from 1, and the values are decimals."""

    matrix: str
    row: int
    column: int
    found: str
    expected: str

    def __str__(self) -> str:
        return f"{self.matrix}({self.row}, {self.column})"


@dataclass(frozen=True, kw_only=True, repr=False)
class RiccatiReport:
    """The verdict on a candidate X, or K, or both. It is true when `ok` is.

    `forward_error` is a proved upper bound on the error of every entry, each relative to its own size. It
    is infinite if no comparison is possible. `residual` is measured in doubles, and decides nothing.
    """

    ok: bool
    undecided: bool = False
    forward_error: float = math.inf
    residual: float = math.inf
    tolerance: float
    worst_entry: Entry | None = None
    closed_loop: str | None = None
    diagnoses: tuple[Diagnosis, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        """One of "accepted", "rejected" and "undecided"."""
        return "accepted" if self.ok else "undecided" if self.undecided else "rejected"

    @property
    def proved(self) -> bool:
        """Every verdict but "undecided" is."""
        return not self.undecided

    def __bool__(self) -> bool:
        return self.ok

    def to_json(self) -> dict[str, object]:
        """Plain data. An infinite error is null."""
        errors = {key: finite(getattr(self, key)) for key in ("forward_error", "residual")}
        lists = {"diagnoses": [asdict(d) for d in self.diagnoses], "notes": list(self.notes)}
        head = {"format": 1, "kind": "riccati", "verdict": self.verdict, "proved": self.proved}
        return {**head, **asdict(self), **errors, **lists}

    def __repr__(self) -> str:
        lines = [self.verdict + " (proved)" * self.proved]
        lines += [wrapped(f"{d.kind}: {d.message}") for d in self.diagnoses]
        if entry := self.worst_entry:
            bound = float(Context(2, ROUND_CEILING).create_decimal(self.forward_error))
            error = f"at most {bound:.1e} in each entry" if self.ok else f"{self.forward_error:.1e}"
            lines += ["", f"forward error    {error}  (tolerance {self.tolerance:g})"]
            if not self.ok:
                lines.append(f"worst entry      {entry} is {entry.found}, and should be {entry.expected}")
            if math.isfinite(self.residual):
                lines.append(f"residual         {self.residual:.1e}, measured in doubles")
        if self.notes:
            lines += ["", "notes", *map(wrapped, self.notes)]
        return "\n".join(lines)
