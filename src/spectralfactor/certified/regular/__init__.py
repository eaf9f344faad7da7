"""The regular route, for spectra that are positive definite on the circle. docs/regular.md has the proof."""
