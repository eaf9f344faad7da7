"""Check a result of the regular route again, with none of the solver. docs/regular.md gives each proof."""

from spectralfactor_invariants.certificate.regular.verifier import verify_regular

__all__ = ["verify_regular"]
