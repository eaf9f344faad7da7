"""Problems in continuous time: graded families, and two published examples."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from spectralfactor.algebra.continuous import ContinuousMatrix
from spectralfactor.crosscheck.vectors.recipe import Recipe
from spectralfactor.reading.matrices import to_matrix

_MIX = "[2, 1/(s + 1); 1, 3]"


def _read(text: str) -> ContinuousMatrix:
    return ContinuousMatrix(to_matrix(text.replace("s", "z")))


def _of(name: str, G: str, *flags: str, mixed: bool = False) -> Recipe:
    core = _read(f"[{G}, 0; 0, 1]").core @ _read(_MIX).core if mixed else _read(G).core
    phi = ContinuousMatrix(ContinuousMatrix(core).star().core @ core)
    comment = f"G* G for G = diag({G}, 1) {_MIX}" if mixed else f"G* G for G = {G}"
    return Recipe(f"continuous-{name}", comment, phi, flags, poles="left", zeros="left")


def continuous_families() -> Iterator[Recipe]:
    for name, G in {
        "constant": "3",
        "degree-1": "2*s - 3",
        "degree-2": "s^2 + s + 3",
        "degree-3": "(s - 1)*(s^2 + 3*s + 5)",
        "degree-4": "s^4 - 2*s^3 + 3*s + 5",
        "lead-lag": "(s - 2)/(s + 3)",
        "biquad": "(s^2 - s + 4)/(s^2 + 3*s + 1)",
        "low-pass": "2/(s^2 + 2*s + 2)",
        "matrix": "[2, 1/(s + 2); (s - 1)/(s + 1), 3]",
        "matrix-polynomial": "[s + 2, 1; -1, s - 3]",
    }.items():
        yield _of(f"easy-{name}", G, "easy")
    for k in range(4, 25, 4):
        yield _of(f"near-zero-real-{k:02}", f"(s + 1/2^{k})*(s + 1)")
        yield _of(f"near-zero-complex-{k:02}", f"s^2 + s/2^{k} + 1")
        yield _of(f"near-zero-matrix-{k:02}", f"(s^2 + s/2^{k} + 1)/(s + 1)^2", mixed=True)
        yield _of(f"near-pole-{k:02}", f"(s + 2)^2/(s^2 + s/2^{k} + 1)")
    for m in range(1, 5):
        yield _of(f"axis-zero-origin-{m}", f"s^{m}*(s + 2)")
        yield _of(f"axis-zero-complex-{m}", f"(s^2 + 1)^{m}*(s + 2)")
        yield _of(f"axis-pole-origin-{m}", f"(s + 2)^{m}/s^{m}")
        yield _of(f"repeated-zero-{4 * m:02}", f"(s + 2)^{4 * m}")
    yield _of("axis-zero-matrix", "(s^2 + 4)/(s + 1)^2", mixed=True)
    yield _of("axis-pole-matrix", "(s + 1)^2/(s^2 + 4)", mixed=True)
    yield _of("infinity-zero-matrix", "1/(s + 2)^2", mixed=True)
    yield _of("infinity-pole-and-zero", "[s + 1, 1; 0, 1/(s + 2)]")
    yield _of("rank-1-of-2", "[s - 1, 1/(s + 2)]")
    yield _of("rank-2-of-3", "[1, 1/(s + 1), 2; (s - 2)/(s + 3), 0, 1]")
    for order in (4, 8, 16, 24):
        phi, comment = _read(f"1 + s^{2 * order}"), "Its factor is a Butterworth polynomial"
        yield replace(_of(f"butterworth-{order:02}", "1"), phi=phi, comment=comment)
    for k in (10, 20):
        yield _of(f"scale-stiff-{k}", f"(s + 2^{k // 2})*(s + 1)*(s + 1/2^{k // 2})", "bad_scaling")
        yield _of(f"scale-fast-{k}", f"s^2 + 2^{k}*s + 4^{k}", "bad_scaling")
        yield _of(f"scale-channels-{k}", f"[2*2^{k}, 1/(2^{k}*(s + 2)); 2^{k}, 3/2^{k}]", "bad_scaling")
    G = "[(s - 3)/(s + 2), 1; 0, (s^2 + 2*s + 5)/(s + 1)^2]"
    for poles, zeros in list(product(("left", "right"), repeat=2))[1:]:
        yield replace(_of(f"regions-{poles}-{zeros}", G), poles=poles, zeros=zeros)
    yield replace(_of("regions-mixed", G), zeros={"side": "left", "flip": ["3"]})
    yield replace(_of("dual", G), form="WW*")
    for name, comment, text in (
        ("negative", "Negative everywhere", "s^2 - 1"),
        ("high", "Negative at high frequencies", "1 + s^2"),
        ("band", "Negative in a band", "s^4 + 5*s^2 + 4"),
        ("barely", "Negative by 2^-20, around s = i", "(s^2 + 1)^2 - 1/2^20"),
        ("rational", "Negative at low frequencies", "(1 + s^2)/(s^2 - 4)"),
        ("matrix", "A positive diagonal, indefinite at high frequencies", "[1, s; -s, 1]"),
    ):
        yield replace(_of(f"invalid-{name}", "1"), phi=_read(text), comment=comment)
    published = _of("slicot-sb08md", "s^3 - 3*s^2 - 6*s + 8", "published")
    yield replace(published, source="The example for SLICOT's SB08MD")
    G = "1000*(s + 1)*(s + 5)*(s^2 - 2*s + 5)/((s + 10)*(s + 100)*(s^2 - 2*s + 5))"
    yield replace(_of("matlab-spectralfact", G, "published"), source="An example for MATLAB's spectralfact")
