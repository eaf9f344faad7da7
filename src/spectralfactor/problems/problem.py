"""A problem: a spectrum, the regions and the form."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.regions import INSIDE, Region

Form: TypeAlias = Literal["W*W", "WW*"]


@dataclass(frozen=True)
class Problem:
    """`repairs` lists, as JSON objects, the changes that the user asked for and that gave this `phi`."""

    phi: Matrix
    poles: Region = INSIDE
    zeros: Region = INSIDE
    form: Form = "W*W"
    repairs: tuple[dict[str, str], ...] = ()

    def to_json(self) -> dict[str, object]:
        return {
            "phi": [[str(x) for x in row] for row in self.phi.rows],
            "poles": region_json(self.poles),
            "zeros": region_json(self.zeros),
            "form": self.form,
        }


def region_json(region: Region) -> object:
    if not region.flip and not region.strict:
        return region.side
    flip = {"flip": [point.text for point in region.flip]} if region.flip else {}
    return {"side": region.side, **flip, **({"strict": True} if region.strict else {})}
