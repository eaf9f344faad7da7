"""What `verify` found: each claim of the file, as proved, consistent or false."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Literal

from spectralfactor_invariants.certificate.numerals import brief


class Refuted(Exception):
    """The claim under test is false, or its witness does not support it. The message says how."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Refuted(otherwise)


@dataclass(frozen=True)
class Claim:
    """One statement of the file. "consistent" means that it was neither proved nor refuted."""

    name: str
    status: Literal["proved", "consistent", "false"]
    statement: str
    detail: str = ""


@dataclass(frozen=True)
class Report:
    """The claims in the order checked. Those that rest on a false one are left out.

    `unchecked` names the keys of the file about which nothing was proved.
    """

    claims: tuple[Claim, ...]
    unchecked: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether the file is accepted: no claim is false."""
        return all(claim.status != "false" for claim in self.claims)

    def __bool__(self) -> bool:
        return self.ok

    def to_json(self) -> dict[str, object]:
        unchecked = {"unchecked": list(self.unchecked)} if self.unchecked else {}
        return {"ok": self.ok, "claims": [asdict(claim) for claim in self.claims], **unchecked}

    def __str__(self) -> str:
        lines = []
        for claim in self.claims:
            lines.append(f"{claim.status:<12}{claim.statement}")
            if claim.detail:
                lines.append(f"{'':<14}{claim.detail}")
        if self.unchecked:
            lines.append(f"{'not checked':<12}{', '.join(map(brief, self.unchecked))}")
        statuses = [claim.status for claim in self.claims]
        counts = ", ".join(f"{statuses.count(status)} {status}" for status in dict.fromkeys(statuses))
        return "\n".join([*lines, f"{'Accepted' if self.ok else 'Rejected'}: {counts}."])
