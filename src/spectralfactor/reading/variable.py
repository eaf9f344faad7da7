"""The kind of time of an input. Its parts, and the user, must agree on it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from spectralfactor.algebra.cayley import Time
from spectralfactor.errors import InputError


@dataclass
class Variable:
    """`time` is None until something says which. `symbol` is sympy's, and whether it is the frequency."""

    time: Time | None = None
    because: str = ""
    symbol: tuple[Any, bool] | None = None

    def meet(self, time: Time, because: str) -> None:
        """`because` is a clause, such as "the variable is s"."""
        if self.time is None:
            self.time, self.because = time, because
        elif self.time != time:
            other = (
                f"{self.because}, which means {self.time} time"
                if self.because
                else f"{self.time} time is wanted here"
            )
            raise InputError(f"{because}, which means {time} time, but {other}; the two do not mix")
