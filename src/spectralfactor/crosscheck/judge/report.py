"""What `check_factor` returns."""

from __future__ import annotations

import math
import textwrap
from dataclasses import asdict, dataclass

from spectralfactor.crosscheck.judge.profile import Profile


@dataclass(frozen=True)
class Diagnosis:
    """`kind` is a fixed name, listed in docs/crosscheck.md. `message` is for people."""

    kind: str
    message: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Report:
    """The verdict on a candidate factor. It is true when `ok` is.

    `forward_error` and `residual` are relative, and measured on a grid; they are infinite if no comparison
    is possible. `found` is proved for the candidate as written, and is None for samples and for a very
    large candidate. `proved` says that the verdict itself was reached in exact arithmetic.
    """

    ok: bool
    proved: bool
    forward_error: float
    residual: float
    tolerance: float
    worst_frequency: float | None
    expected: Profile
    found: Profile | None
    diagnoses: tuple[Diagnosis, ...]
    notes: tuple[str, ...]
    undecided: bool = False

    @property
    def verdict(self) -> str:
        """One of "accepted", "rejected" and "undecided"."""
        return "accepted" if self.ok else "undecided" if self.undecided else "rejected"

    @property
    def minimal(self) -> bool | None:
        """Whether the candidate, as written, has our factor's McMillan degree. None if that is not known."""
        return None if self.found is None else self.found.mcmillan_degree == self.expected.mcmillan_degree

    def __bool__(self) -> bool:
        return self.ok

    def to_json(self) -> dict[str, object]:
        """Plain data. An infinite error is null."""
        errors = {key: finite(getattr(self, key)) for key in ("forward_error", "residual")}
        lists = {"diagnoses": [asdict(d) for d in self.diagnoses], "notes": list(self.notes)}
        return {"format": 1, **asdict(self), **errors, "minimal": self.minimal, **lists}

    def __repr__(self) -> str:
        lines = [("accepted" if self.ok else "rejected") + " (proved)" * self.proved]
        lines += [_wrapped(f"{d.kind}: {d.message}") for d in self.diagnoses]
        if math.isfinite(self.forward_error):
            where = (
                "" if self.ok or not self.worst_frequency else f", worst at {self.worst_frequency:.3f} rad"
            )
            lines += [
                "",
                "measured on a grid",
                f"  forward error    {self.forward_error:.1e}  (tolerance {self.tolerance:g}{where})",
                f"  residual         {self.residual:.1e}",
            ]
        lines += ["", f"{'exact':19}{'our factor':32}{'the candidate as written' if self.found else ''}"]
        for key in ("rank", "mcmillan_degree", "poles", "zeros"):
            label = "McMillan degree" if key == "mcmillan_degree" else key
            lines.append(f"  {label:17}{getattr(self.expected, key)!s:31} {getattr(self.found, key, '')}")
        if self.found:
            word = "yes" if self.minimal else "to within the tolerance" if self.ok else "no"
            lines.append(f"  {'minimal':17}{'yes':32}{word}")
        if self.notes:
            lines += ["", "notes", *map(_wrapped, self.notes)]
        return "\n".join(line.rstrip() for line in lines)


def finite(x: float | None) -> float | None:
    """For JSON, which has no infinity."""
    return x if x is not None and math.isfinite(x) else None


def _wrapped(text: str) -> str:
    return textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)
