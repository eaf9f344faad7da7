"""Graded families of problems. Powers of two keep nearly all of them exact in doubles."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, product

from flint import fmpq

from spectralfactor.algebra.matrix import Matrix
from spectralfactor.crosscheck.vectors.recipe import Recipe, dense, gram
from spectralfactor.reading.matrices import to_matrix

_MIX = "[2, 1 + 1/z; 1/z, 3]"


def families() -> Iterator[Recipe]:
    for family in (
        _easy,
        _near_circle,
        _multiple,
        _deficient,
        _scaled,
        _growing,
        _rational,
        _options,
        _invalid,
    ):
        yield from family()


def _of(name: str, G: str, *flags: str) -> Recipe:
    return Recipe(name, f"G* G for G = {G}", gram(G), flags)


def _hidden(name: str, g: str, *flags: str) -> Recipe:
    """A scalar difficulty in one direction of a 2x2 spectrum."""
    G = to_matrix(f"[{g}, 0; 0, 1]") @ to_matrix(_MIX)
    return Recipe(name, f"G* G for G = diag({g}, 1) {_MIX}", gram(G), flags)


def _easy() -> Iterator[Recipe]:
    yield _of("easy-constant-1", "3", "easy")
    yield _of("easy-constant-2", "[2, 1; 1, 3]", "easy")
    for n, degree in (*product([1], range(1, 9)), *product([2, 3], [1, 2, 3]), (4, 1), (4, 2)):
        name = f"easy-{n}x{n}-degree-{degree}"
        G = dense(name, n, n, degree, 3) + Matrix.identity(n) * (4 + 3 * n * degree)
        yield Recipe(name, "G* G for a G with a dominant constant term", gram(G), ("easy",))


def _near_circle() -> Iterator[Recipe]:
    for k in range(2, 27, 2):
        yield _of(f"near-zero-real-{k:02}", f"1 - (1 - 1/2^{k})/z")
    for k in range(2, 25, 2):
        yield _of(f"near-zero-complex-{k:02}", f"1 - 1/z + (1 - 1/2^{k})/z^2")
    for k in range(2, 13):
        yield _of(f"near-zero-double-{k:02}", f"(1 + (1 - 1/2^{k})/z)^2")
    for k in range(2, 25, 2):
        yield _hidden(f"near-zero-matrix-{k:02}", f"1 - (1 - 1/2^{k})/z")
    for k in (10, 20, 30):
        yield _of(f"near-zero-decimal-{k}", f"1 - (1 - 1/10^{k})/z")
    for k in range(4, 25, 4):
        yield _of(f"near-pole-real-{k:02}", f"(2 + 1/z)/(1 - (1 - 1/2^{k})/z)")
    for k in range(4, 17, 4):
        yield _hidden(f"near-pole-matrix-{k:02}", f"1/(1 + (1 - 1/2^{k})/z^2)")


def _multiple() -> Iterator[Recipe]:
    for m in (*range(1, 9), 10, 12):
        yield _of(f"circle-zero-real-{m:02}", f"(1 + 1/z)^{m}")
    for m in range(1, 6):
        yield _of(f"circle-zero-complex-{m}", f"(1 + 1/z + 1/z^2)^{m}*(2 - 1/z)")
    for m in range(1, 6):
        yield _hidden(f"circle-zero-matrix-{m}", f"(1 - 1/z)^{m}")
    yield _of("circle-zero-comb", "1 - 1/z^12")
    yield _of("circle-zero-salem", "z^4 - z^3 - z^2 - z + 1")
    for m in (2, 3, 4, 6, 8, 10, 12, 16):
        yield _of(f"repeated-zero-{m:02}", f"(2 - 1/z)^{m}")
    for m in range(1, 5):
        yield _of(f"circle-pole-real-{m}", f"(2 + 1/z)/(1 - 1/z)^{m}")
    for m in (1, 2):
        yield _hidden(f"circle-pole-matrix-{m}", f"1/(1 + 1/z^2)^{m}")
    yield _of("circle-pole-and-zero", "[1/(1 - 1/z), 1; 0, 1 - 1/z]")


def _deficient() -> Iterator[Recipe]:
    for r, n in combinations(range(1, 7), 2):
        name = f"rank-{r}-of-{n}"
        yield Recipe(name, f"G* G for a dense {r}x{n} G of degree 1", gram(dense(name, r, n, 1)))
    yield _of("rank-0-of-1", "0")
    yield _of("rank-0-of-2", "[0, 0]")
    yield _of("rank-dead-channel", "[1 + 2/z, 0, 1; 1/z, 0, 3]")
    yield _of("rank-twin-channels", "[(1 + 3/z)/(2 - 1/z), (1 + 3/z)/(2 - 1/z)]")
    yield _of("rank-common-zero", "[(1 - 2/z)*(1 + 1/z), (1 - 2/z)*(3 - 1/z)]")
    yield _of("rank-circle-zero", "[1 - 1/z^2, (1 - 1/z)*(3 + 1/z)]")
    yield _of("rank-circle-pole", "[1/(1 - 1/z), 1, 2/z; 0, 1 + 3/z, 1]")
    for k in range(4, 25, 4):
        yield _of(f"nearly-deficient-{k:02}", f"[2 + 1/z, 1 - 1/z; 0, (3 + 1/z)/2^{k}]", "nearly_deficient")


def _scaled() -> Iterator[Recipe]:
    for (word, sign), k in product((("large", "*"), ("small", "/")), (10, 30, 100, 300)):
        yield _of(f"scale-{word}-{k:03}", f"(4 + 2/z - 1/z^2){sign}2^{k}", "bad_scaling")
    for k in (5, 10, 15, 20, 30, 50, 100):
        yield _of(f"scale-channels-{k:03}", f"[2*2^{k}, (1 + 1/z)/2^{k}; 2^{k}/z, 3/2^{k}]", "bad_scaling")
    for k in (10, 20, 40):
        yield Recipe(f"scale-last-lag-{k}", "A last lag far below the others", _tiny_lag(k), ("bad_scaling",))


def _tiny_lag(k: int) -> Matrix:
    return to_matrix(f"5 + 2*(z + 1/z) + (z^2 + 1/z^2)/2^{k}")


def _growing() -> Iterator[Recipe]:
    shapes = [(n, 1) for n in (2, 3, 4, 5, 6, 8, 10)] + [
        (2, 2),
        (2, 4),
        (2, 8),
        (3, 2),
        (3, 4),
        (4, 3),
        (6, 2),
    ]
    for n, degree in shapes + [(1, degree) for degree in (4, 8, 12, 16, 24, 32, 48)]:
        name = f"dense-{n:02}x{n:02}-degree-{degree:02}"
        yield Recipe(name, "G* G for a dense G with entries from -5 to 5", gram(dense(name, n, n, degree)))


def _rational() -> Iterator[Recipe]:
    yield _of("arma-1-0", "1/(2 - 1/z)", "easy")
    yield _of("arma-1-1", "(3 + 1/z)/(2 - 1/z)", "easy")
    yield _of("arma-2-2", "(1 - 1/z + 4/z^2)/(4 + 2/z + 1/z^2)", "easy")
    yield _of("arma-matrix", "[2, 1/(2 - 1/z); 1/z, 3/(3 + 1/z)]", "easy")
    for m in (2, 4, 8):
        yield _of(f"repeated-pole-{m}", f"1/(4 - 3/z)^{m}")
    yield _of("pole-on-zero", "[1/(2 - 1/z), 1; 0, 2 - 1/z]")
    yield _of("pole-near-zero", "(1 - (1/2 + 1/2^20)/z)/(1 - (1/2)/z)")
    yield _of("algebraic-scalar", "1 + sqrt(2)/z + 3/z^2")
    yield _of("algebraic-matrix", "[sqrt(3), 1/z; 1, 1 + 2/z]")


def _options() -> Iterator[Recipe]:
    for name, G, pole, zero in (
        ("scalar", "(3 - 1/z)*(4 + 1/z^2)/((2 - 1/z)*(4 + 1/z))", "1/2", "0.5j"),
        ("matrix", "[(3 - 1/z)/(2 - 1/z), 1; 0, (4 + 1/z^2)/(4 + 1/z)]", "-1/4", "1/3"),
        ("deficient", "[(3 - 1/z)/(2 - 1/z), (3 - 1/z)/z]", "0", "1/3"),
    ):
        comment, phi = f"G* G for G = {G}", gram(G)
        for poles, zeros in list(product(("inside", "outside"), repeat=2))[1:]:
            yield Recipe(f"regions-{name}-{poles}-{zeros}", comment, phi, poles=poles, zeros=zeros)
        mixed = [{"side": side, "flip": [point]} for side, point in (("inside", pole), ("outside", zero))]
        yield Recipe(f"regions-{name}-mixed", comment, phi, poles=mixed[0], zeros=mixed[1])
        yield Recipe(f"dual-{name}", comment, phi, form="WW*")


def _invalid() -> Iterator[Recipe]:
    for name, comment, phi in (
        ("negative-constant", "Negative everywhere", "-1"),
        ("negative-spectrum", "Minus a spectrum", "-(5 + 2*z + 2/z)"),
        ("sign-change", "Negative around z = -1", "2 + 3*z + 3/z"),
        (
            "truncated-lags",
            "The first lags of a spectrum, cut off",
            "4 + 3*(z + 1/z) + 2*(z^2 + 1/z^2) + 2*(z^3 + 1/z^3)",
        ),
        ("rational", "Negative around z = 1", "(1 - z - 1/z)/(5 + 2*z + 2/z)"),
        ("odd-pole", "Changes sign at a pole on the circle", "1/(1 + z + 1/z)"),
        ("indefinite-constant", "A positive diagonal and a negative eigenvalue", "[1, 2; 2, 1]"),
        ("indefinite-matrix", "A positive diagonal, indefinite around z = 1", "[3, 2 + 2/z; 2 + 2*z, 3]"),
        ("two-negative", "A positive determinant and two negative eigenvalues", "[-3, 1/z; z, -3]"),
        ("skew", "x^T Phi x is zero for every real x", "[0, z - 1/z; 1/z - z, 0]"),
        ("deficient", "Rank 1, and negative", "[-1, -1/z; -z, -1]"),
        ("asymmetric-constant", "Not symmetric", "[2, 1; 0, 2]"),
        ("asymmetric-lag-0", "Lag 0 is not symmetric", "[5 + z + 1/z, 1 + 1/z; z, 5]"),
        ("asymmetric-slightly", "Lag 0 is not symmetric, by 2^-20", "[5, 1 + 1/2^20 + 1/z; 1 + z, 5]"),
    ):
        yield Recipe(f"invalid-{name}", comment, to_matrix(phi))
    for k in (10, 20, 30, 40, 50, 200):
        phi = f"2 - 1/2^{k} - z - 1/z"
        yield Recipe(f"invalid-barely-{k:03}", f"Negative by 2^-{k} at z = 1", to_matrix(phi))
    for k in (10, 30):
        narrow = gram("1 - 1/z + 1/z^2") - Matrix.of([[fmpq(1, 2**k)]])
        yield Recipe(f"invalid-narrow-{k}", f"Negative by 2^-{k}, in a narrow band around pi/3", narrow)
