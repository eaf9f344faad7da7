"""The implementations that `--impl` knows. Each calls the real package, and only changes conventions.

A request has Phi = sum of Rk z^-k over both signs of k, and asks for Phi = W* W with W causal. A package
that says it has failed, by an exception, a status or a warning, has refused: that is a ValueError here.
"""

from __future__ import annotations

import logging
import logging.handlers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from spectralfactor.extras import require
from spectralfactor.problems.solving import solve
from spectralfactor.reading.problem import problem_from_json
from spectralfactor.writing.files.result_file import result_json

Request: TypeAlias = dict[str, Any]
Solver: TypeAlias = Callable[[Request], object]

_FFT = 2**16
_WILSON_FFT, _WILSON_KEPT = 2**12, 64


@dataclass(frozen=True)
class Adapter:
    """`solve` takes the imported `module` and a request. `extra` installs the distribution `package`."""

    package: str
    module: str
    extra: str
    scope: tuple[str, ...]
    solve: Callable[[Any, Request], object]


def _ours(_: Any, request: Request) -> object:
    """From the exact text and by the default route, so the vector's own digits play no part."""
    problem = problem_from_json({key: request[key] for key in ("phi", "poles", "zeros", "form")})
    return result_json(solve(problem), certificate=False)


def _lags(request: Request) -> tuple[Any, Any]:
    np = require("numpy", "numpy")
    return np, np.array(request["lags"])


def _riccati(linalg: Any, request: Request) -> object:
    """Phi is the Popov function of a shift register, with Q = 0, S^T = [R1 ... Rm] and R = R0."""
    np, R = _lags(request)
    m, n = len(R) - 1, R.shape[1]
    if m == 0:
        return {"coefficients": [linalg.cholesky(R[0])]}
    A, B, S = np.eye(m * n, k=-n), np.eye(m * n, n), np.hstack(R[1:]).T
    X = linalg.solve_discrete_are(A, B, np.zeros_like(A), R[0], s=S)
    U = linalg.cholesky(R[0] + B.T @ X @ B)
    return {"coefficients": [U, *np.hsplit(linalg.solve_triangular(U, B.T @ X @ A + S.T, trans="T"), m)]}


def _minimum_phase(signal: Any, request: Request) -> object:
    """The symmetric taps are the lags. It wants three at least, and is more accurate with a long FFT."""
    np, R = _lags(request)
    lags = R[:, 0, 0] if len(R) > 1 else np.append(R[:, 0, 0], 0)
    return {"coefficients": signal.minimum_phase(np.concatenate([lags[:0:-1], lags]), n_fft=_FFT)}


def _sb08nd(ctrlsys: Any, request: Request) -> object:
    """Its E ascends in z and has its zeros inside, so W is z^-m E."""
    _, R = _lags(request)
    e, _, _, info = ctrlsys.sb08nd("B", len(R) - 1, R[:, 0, 0].copy())
    if info:
        raise ValueError(f"SB08ND returned INFO = {info}")
    return {"coefficients": e[::-1]}


def _wilson(package: Any, request: Request) -> object:
    """It finds S = G G^H on a two-sided FFT grid, so it is given Phi^T, and W is G^T."""
    np, R = _lags(request)

    def on_grid(lags: Any) -> Any:
        half = np.fft.fft(lags, _WILSON_FFT, axis=0)
        return half + half.conj().swapaxes(1, 2) - lags[0]

    S = (on_grid(R) / on_grid(np.reshape(request["denominator_lags"], (-1, 1, 1))).real).swapaxes(1, 2)
    size = np.sqrt(np.abs(S).max())  # its tolerance is absolute
    log, warnings = logging.getLogger(package.__name__), logging.handlers.BufferingHandler(1000)
    warnings.setLevel(logging.WARNING)
    log.addHandler(warnings)
    try:
        G = package.minimum_phase_decomposition(S[None], tolerance=1e-10 * size, max_iterations=100)[0]
    finally:
        log.removeHandler(warnings)
    if warnings.buffer:
        raise ValueError(f"it warned: {warnings.buffer[0].getMessage()}")
    kept = np.arange(0, _WILSON_FFT // 2 + 1, _WILSON_FFT // 2 // _WILSON_KEPT)
    return {"frequencies": 2 * np.pi * kept / _WILSON_FFT, "values": G[kept].swapaxes(1, 2)}


def _janashia_lagvilava(package: Any, request: Request) -> object:
    """It finds P = S S* with S ascending in z, so it is given P(z) = Phi(1/z)^T, and W(z) is S(1/z)^T.

    S comes back times some constant unitary matrix, which is removed by making S(0) triangular.
    """
    np, R = _lags(request)
    R = R if len(R) > 1 else np.concatenate([R, 0 * R])  # its first grid is sized by the degree
    size = np.abs(R).max()
    unit = 4.0 ** np.round(
        np.log2(size) / 2
    )  # its tolerance is absolute, and its first guess at the error is 1
    P = package.Polynomial(np.concatenate([R[:0:-1], R.swapaxes(1, 2)]) / unit, support_start=1 - len(R))
    try:
        S, _ = package.spectral_factor(P, eta=1 / 16, eps=1e-12)
    except package.WeissConvergenceError:
        raise ValueError("it raised WeissConvergenceError") from None
    W = np.array([S[k].T for k in range(len(R))]) * np.sqrt(unit)
    Q, U = np.linalg.qr(W[0])
    return {"coefficients": ((Q * np.exp(1j * np.angle(np.diag(U)))).conj().T @ W).real}


_USUAL = ("outer", "doubles", "valid")
ADAPTERS = {
    "self": Adapter("spectralfactor", "spectralfactor", "", (), _ours),
    "scipy-dare": Adapter("scipy", "scipy.linalg", "scipy", ("polynomial", "full_rank", *_USUAL), _riccati),
    "scipy-minimum-phase": Adapter(
        "scipy", "scipy.signal", "scipy", ("scalar", "polynomial", "full_rank", *_USUAL), _minimum_phase
    ),
    "slicot-sb08nd": Adapter(
        "ctrlsys", "ctrlsys", "slicot", ("scalar", "polynomial", "full_rank", "outer", "doubles"), _sb08nd
    ),
    "wilson": Adapter(
        "spectral-connectivity",
        "spectral_connectivity.minimum_phase_decomposition",
        "wilson",
        ("definite", *_USUAL),
        _wilson,
    ),
    "janashia-lagvilava": Adapter(
        "nlft-qsp",
        "nlft_qsp.solvers.completion.janashia_lagvilava",
        "nlft",
        ("polynomial", "definite", *_USUAL),
        _janashia_lagvilava,
    ),
}
