"""What `check_factor` returns."""

from __future__ import annotations

import math
import textwrap
from dataclasses import asdict, astuple, dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from spectralfactor.algebra.cayley import SIDE_NAMES, Time
from spectralfactor.crosscheck.judge.boundary import Boundary
from spectralfactor.crosscheck.judge.profile import Profile, Sides


@dataclass(frozen=True)
class Diagnosis:
    """`kind` is a fixed name, listed in docs/check.md. `message` is for people."""

    kind: str
    message: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Report:
    """The verdict on a candidate factor. It is true when `ok` is.

    The forward error is proved to lie within `error_bounds`. `forward_error` is the upper bound if that is
    finite, and else the largest error that was seen. `residual` is only measured. Both are infinite if no
    comparison is possible. `allowance` lists the bands of frequency, beside poles of W, where rounding is
    allowed for. `found` is proved for the candidate as written, and is None for samples and for a very large
    candidate. `proved` says that the candidate is an exact factor, so that the verdict needed no tolerance.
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
    error_bounds: tuple[float, float] = (0.0, math.inf)
    allowance: tuple[tuple[float, float], ...] = ()
    time: Time = "discrete"

    @property
    def verdict(self) -> str:
        """One of "accepted", "rejected" and "undecided"."""
        return "accepted" if self.ok else "undecided" if self.undecided else "rejected"

    @property
    def minimal(self) -> bool | None:
        """Whether the candidate, as written, has our factor's McMillan degree. None if that is not known."""
        if any(diagnosis.kind == "hidden_mode" for diagnosis in self.diagnoses):
            return False
        return None if self.found is None else self.found.mcmillan_degree == self.expected.mcmillan_degree

    def __bool__(self) -> bool:
        return self.ok

    def to_json(self) -> dict[str, object]:
        """Plain data. Whatever is infinite is null."""
        return {
            "format": 1,
            "verdict": self.verdict,
            **asdict(self),
            "forward_error": finite(self.forward_error),
            "residual": finite(self.residual),
            "worst_frequency": finite(self.worst_frequency),
            "error_bounds": list(map(finite, self.error_bounds)),
            "allowance": [list(map(finite, band)) for band in self.allowance],
            "diagnoses": [asdict(d) for d in self.diagnoses],
            "notes": list(self.notes),
            "minimal": self.minimal,
        }

    def __repr__(self) -> str:
        is_sampled = self.ok and self.error_bounds[1] == math.inf
        lines = [self.verdict + " (proved)" * self.proved + " at the given frequencies" * is_sampled]
        lines += [wrapped(f"{d.kind}: {d.message}") for d in self.diagnoses]
        lines += [*self._figures(), "", *self._profiles()]
        if self.notes:
            lines += ["", "notes", *map(wrapped, self.notes)]
        return "\n".join(line.rstrip() for line in lines)

    def _figures(self) -> list[str]:
        if not math.isfinite(self.forward_error):
            return []
        boundary, (lower, upper) = Boundary(self.time), self.error_bounds
        if not upper:
            error = "0, exactly"
        elif upper < math.inf:
            where = boundary.name + ", but for the allowance" * bool(self.allowance)
            error = f"at most {_outward(upper, 1)}, proved on all of {where}"
        else:
            error = f"{self.forward_error:.1e}"
            if self.worst_frequency is not None:
                error += f" at {boundary.frequency_text(self.worst_frequency)}"
            if lower > self.tolerance:
                error += f"; proved at least {_outward(lower, -1)} for every alignment"
        return [
            "",
            f"{'forward error':19}{error}",
            f"{'tolerance':19}{self.tolerance:g}",
            f"{'residual':19}{self.residual:.1e}, measured",
        ]

    def _profiles(self) -> list[str]:
        def text(value: object) -> str:
            if not isinstance(value, Sides) or self.time == "discrete":
                return str(value)
            return ", ".join(f"{n} {side}" for n, side in zip(astuple(value), SIDE_NAMES[self.time].values()))

        lines = [f"{'exact':19}{'our factor':32}{'the candidate as written' if self.found else ''}"]
        for key in ("rank", "mcmillan_degree", "poles", "zeros"):
            label = "McMillan degree" if key == "mcmillan_degree" else key
            lines.append(
                f"  {label:17}{text(getattr(self.expected, key)):31} {text(getattr(self.found, key, ''))}"
            )
        if self.found:
            word = "yes" if self.minimal else "to within the tolerance" if self.ok else "no"
            lines.append(f"  {'minimal':17}{'yes':32}{word}")
        return lines


def finite(x: float | None) -> float | None:
    """For JSON, which has no infinity."""
    return x if x is not None and math.isfinite(x) else None


def _outward(bound: float, direction: int) -> str:
    """Two digits, rounded up (1) or down (-1) so that it is still a bound."""
    context = Context(prec=2, rounding=ROUND_CEILING if direction > 0 else ROUND_FLOOR)
    return f"{float(context.create_decimal(bound)):.1e}"


def wrapped(text: str) -> str:
    return textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)
