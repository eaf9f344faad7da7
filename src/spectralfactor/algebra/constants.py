"""Constant matrices, as the data of a model."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq

from spectralfactor.algebra.linear import Rows, transpose


class Constants:
    """An exact real matrix. One that came as doubles keeps them, and means their shortest decimals."""

    def __init__(self, shape: tuple[int, int], rows: Rows | None, doubles: Any) -> None:
        self.shape = shape
        self._rows = rows
        self._doubles = doubles

    @staticmethod
    def of(rows: Rows) -> Constants:
        return Constants((len(rows), len(rows[0]) if rows else 0), rows, None)

    @staticmethod
    def of_doubles(array: Any) -> Constants:
        """From a two-dimensional array of finite doubles, which is copied."""
        return Constants(array.shape, None, array.astype(float))

    @cached_property
    def rows(self) -> Rows:
        if self._rows is not None:
            return self._rows
        return [[fmpq(*Fraction(repr(x)).as_integer_ratio()) for x in row] for row in self._doubles.tolist()]

    @cached_property
    def T(self) -> Constants:
        if self._rows is None:
            return Constants.of_doubles(self._doubles.T)
        return Constants(self.shape[::-1], transpose(self._rows), None)
