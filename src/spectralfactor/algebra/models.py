"""Spectra as people hold them: by their lags, or by a model. None is multiplied out until it must be."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from spectralfactor.algebra.constants import Constants
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.rational import Rational


@dataclass(frozen=True)
class Lags:
    """Phi = R[0] + the sum of (R[k] z^-k + R[k]^T z^k)."""

    R: tuple[Constants, ...]


@dataclass(frozen=True)
class Arma:
    """Phi = H cov H*, where H = (I + ar[1]/z + ...)^-1 (ma[0] + ma[1]/z + ...), and ar[0] is I."""

    ar: tuple[Constants, ...]
    ma: tuple[Constants, ...]
    cov: Constants


@dataclass(frozen=True)
class StateSpace:
    """Phi = G* cov G, or G cov G* if `dual`, where G = D + C (zI - A)^-1 B."""

    A: Constants
    B: Constants
    C: Constants
    D: Constants
    cov: Constants
    dual: bool


@dataclass(frozen=True)
class Popov:
    """Phi = G* Q G + G* S + S^T G + R, where G = (zI - A)^-1 B: the data of a Riccati equation."""

    A: Constants
    B: Constants
    Q: Constants
    R: Constants
    S: Constants


Model: TypeAlias = Lags | Arma | StateSpace | Popov


class ModelMatrix(Matrix):
    """The spectrum of a model. `expand` multiplies it out, when an entry is first asked for."""

    model: Model
    _expand: Callable[[], Matrix]

    def __init__(self, model: Model, size: int, expand: Callable[[], Matrix]) -> None:
        vars(self).update(model=model, width=size, _expand=expand)

    @cached_property
    def rows(self) -> tuple[tuple[Rational, ...], ...]:
        return self._expand().rows

    @property
    def shape(self) -> tuple[int, int]:
        return self.width, self.width
