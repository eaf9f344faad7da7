"""The former home of these two."""

from spectralfactor.algebra.scalars import exact_number, is_instance

__all__ = ["exact_number", "is_instance"]
