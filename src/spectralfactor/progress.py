"""Progress reports. They live with the checkers, so that `verify` can make them too."""

from spectralfactor_invariants.progress import listening, report

__all__ = ["listening", "report"]
