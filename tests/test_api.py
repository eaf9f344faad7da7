"""The arguments of `factorize`, and the package's names."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import spectralfactor as sf

PHI = "2z + 6 + 2/z"


def test_options_in_any_letter_case():
    result = sf.factorize(PHI, "OUTSIDE", "Outside", "ww*", "Certified", np.int64(20), False)
    assert (result.form, result.method, result.digits, result.checks) == ("WW*", "certified", 20, ())
    assert [point.side for point in result.poles + result.zeros] == ["outside"] * 2


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("digits", value) for value in (0, -1, 2.5, "50", True, None)),
        *(("snap", value) for value in (0, -1e-9, True, "small")),
        *(("shift", value) for value in (-1, "yes")),
        ("method", "fast"),
        ("method", None),
        ("form", "W"),
        ("poles", "left"),
        ("checks", "no"),
        ("symmetrize", 1e-9),
        ("limits", {"size": 3}),
    ],
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(sf.InputError, match=name):
        sf.factorize(PHI, **{name: value})


def test_limits_apply_to_a_matrix_that_is_already_built():
    for phi, limits in ((sf.matrix(PHI), sf.Limits(degree=1)), (sf.matrix(np.eye(2)), sf.Limits(size=1))):
        with pytest.raises(sf.LimitError):
            sf.factorize(phi, limits=limits)
    with pytest.raises(sf.LimitError, match="order="):
        sf.factorize([[f"1/(z^1000 + {8 * i + j + 2})" for j in range(8)] for i in range(8)])
    with pytest.raises(sf.LimitError, match="digits=10000"):
        sf.factorize(PHI, digits=10**9)


@pytest.mark.parametrize(
    ("phi", "advice"), [([6, 2], "from_lags"), (Path("lags.csv"), "load"), ("lags.csv", "load")]
)
def test_the_usual_slips_get_advice(phi, advice):
    with pytest.raises(sf.InputError, match=advice):
        sf.factorize(phi)


def test_every_public_name_exists():
    for name in (*sf.__all__, "paper", "strategies", "testing"):
        assert getattr(sf, name) is not None
    assert not hasattr(sf, "factorise")


def test_plain_input_needs_no_heavy_package():
    code = (
        "import sys, spectralfactor as sf; sf.factorize(sf.from_arma([1, -0.5], [1, 0.25]));"
        "print(*{'sympy', 'mpmath', 'numpy', 'scipy', 'matplotlib', 'hypothesis'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


@pytest.mark.parametrize("slip", [lambda r: r(2), lambda r: r[0, 0], lambda r: r.poles()])
def test_a_slip_on_a_result_says_what_to_write(slip):
    with pytest.raises(sf.InputError, match=r"W\.poles|result\.W"):
        slip(sf.factorize("5 + 2z + 2/z"))
