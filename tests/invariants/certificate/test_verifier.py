import ast
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spectralfactor as sf
from spectralfactor.strategies import regions, spectra
from spectralfactor_invariants import certificate
from spectralfactor_invariants.certificate import verify
from spectralfactor_invariants.certificate.general import STATEMENTS
from spectralfactor_invariants.errors import InputError, LimitError, UndecidedError
from spectralfactor_invariants.limits import Limits
from spectralfactor_invariants.progress import listening
from tests.invariants.certificate.files import (
    COMPLEX,
    GOLDEN,
    IN_S,
    METHODS,
    PAIR,
    SURD,
    WIDE,
    changed,
    false,
    leaves,
    plus,
    result,
    unproved,
)

EXACT_ONLY = ["exact_form", "product", "minimal", "representative"]


@pytest.mark.parametrize(
    ("method", "absent"), [("exact", ["picked", "residual"]), ("certified", ["picked", *EXACT_ONLY])]
)
def test_every_claim_is_listed_and_proved(method, absent):
    claims = [(claim.name, claim.status, claim.statement) for claim in verify(result(PAIR, method)).claims]
    assert claims == [(name, "proved", text) for name, text in STATEMENTS.items() if name not in absent]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("path", "value", "name", "reason", "last"),
    [
        ("certificate.radicals.0.0", plus(1), "field", "phi[0][0] has a sqrt whose value is not", "field"),
        ("certificate.field.root", 0, "field", "phi[0][0] has a sqrt", "field"),
        ("phi.0.0", lambda x: x + " + z", "para_hermitian", "entry (1, 1)", "para_hermitian"),
        ("rank", 2, "rank", "it is 1", "radii"),
        ("phi.0.0", lambda x: x + " + 1e-40", "roots", "Newton's step", "roots"),
        ("phi.0.0", lambda x: f"-({x})", "positive", "an eigenvalue is negative", "positive"),
        ("zeros", {"side": "inside", "flip": ["7"]}, "regions", "zeros.flip[0] picks 0", "regions"),
        ("W_poles", [], "poles", "there are 1", "radii"),
        ("W_zeros", [], "zeros", "there are 1", "radii"),
        ("mcmillan_degree", 2, "mcmillan_degree", "it is 1", "radii"),
        ("W", lambda rows: rows * 2, "shape", "it must be 1x1", "shape"),
    ],
)
def test_a_false_claim_ends_only_what_rests_on_it(method, path, value, name, reason, last):
    claims = verify(changed(result(SURD, method), path, value)).claims
    [claim] = [claim for claim in claims if claim.status != "proved"]
    assert (claim.name, claim.status, claim.statement) == (name, "false", STATEMENTS[name])
    assert claim.detail.startswith(reason)
    assert claims[-1].name == last


@pytest.mark.parametrize(("method", "other", "article"), [(*METHODS, "an"), (*METHODS[::-1], "no")])
def test_the_route_cannot_be_misstated(method, other, article):
    flag, name = {"exact": other == "exact"}, {"method": other}
    for lie in (flag, name, flag | name):
        data = result(GOLDEN, method) | lie
        assert false(data) == {"method": f"it holds {article} exact W"}
        assert verify(data).claims[-1].name == "radii"


def test_a_sign_change_on_the_circle():
    data = result("(z + 1 + 1/z)^2") | {"phi": [["z + 1 + 1/z"]]}
    assert list(false(data)) == ["positive"]


@pytest.mark.parametrize("method", METHODS)
def test_a_scaled_spectrum_has_the_same_roots_and_another_factor(method):
    data = changed(result(GOLDEN, method), "phi.0.0", lambda x: f"(1 + 1e-40)*({x})")
    assert list(false(data)) == (["product"] if method == "exact" else ["residual", "digits", "radii"])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("form", "other", "shape"), [("W*W", "WW*", "2x1"), ("WW*", "W*W", "1x2")])
def test_the_form_cannot_be_changed(method, form, other, shape):
    assert false(result(WIDE, method, form=form)) == {}
    assert false(result(WIDE, method, form=form) | {"form": other}) == {"shape": f"it must be {shape}"}
    assert false(result(PAIR, method, form=form) | {"form": other})


@pytest.mark.parametrize("form", ["W*W", "WW*"])
def test_the_zero_spectrum(form):
    data = result([["0", "0"], ["0", "0"]], form=form)
    assert unproved(data) == {}
    data |= {"exact": False, "method": "certified", "exact_W": None}
    assert unproved(changed(changed(data, "certificate.factors", None), "certificate.embedding", None)) == {}


def test_a_limit_is_an_error_unless_a_claim_is_already_false():
    limits = Limits(precision_bits=64)
    with pytest.raises(UndecidedError):
        verify(result(), limits)
    assert not verify(result() | {"rank": 2}, limits).ok


def test_paths(tmp_path):
    (tmp_path / "r.json").write_text(json.dumps(result()))
    assert verify(tmp_path / "r.json") == verify(str(tmp_path / "r.json")) == verify(result())


def test_a_result_is_verified_as_it_is():
    found = sf.factorize(PAIR)
    assert sf.verify(found) == sf.verify(found.to_json(certificate=True))
    assert sf.verify(sf.solve_riccati(2, 1, 0, 1)).ok
    with pytest.raises(InputError, match="not Transfer"):
        sf.verify(found.W)


def test_progress_is_reported_and_then_wiped():
    stages = []
    with listening(stages.append):
        verify(result(PAIR, "certified"))
    assert {"checking: Phi has the stated rank", "enclosing root 1 of 2"} <= set(stages)
    assert stages[-1] == ""


def test_threads():
    files = [result(COMPLEX, method, digits=digits) for method in METHODS for digits in (10, 300)]
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(verify, files))


@given(spectra(), regions(), regions(), st.sampled_from(["W*W", "WW*"]), st.sampled_from([1, 15, 50, 90]))
@settings(max_examples=25)
def test_round_trips(phi, poles, zeros, form, digits):
    for method in ("auto", "certified"):
        data = sf.factorize(phi, poles, zeros, form, method, digits, checks=False).to_json(certificate=True)
        assert unproved(data) == {}


FILES = [
    result(phi, method, **options)
    for method in METHODS
    for phi, options in [
        (SURD, {}),
        (IN_S, {}),
        (PAIR, {"form": "WW*"}),
        (COMPLEX, {"poles": {"side": "inside", "flip": ["2"]}}),
    ]
]
JUNK = [
    None,
    True,
    False,
    [],
    {},
    [[]],
    "",
    "x",
    "inf",
    "outside",
    "circle",
    "W*W",
    "1/0",
    "1e999999999",
    0.5,
]


def may_stay_true(path, old, new):
    """Whether the file can still say nothing false after this change."""
    key = path.split(".")
    if "radius" in path:
        return new is not None and Fraction(new) > 0 if Fraction(old) else True
    if key[0] == "format":
        return new == 2
    if key[0] == "digits":
        return Fraction(new) <= old + 1
    if "flip" in key:
        return Fraction(new) == Fraction(1, 2)
    return False


@given(st.data())
@settings(max_examples=400)
def test_one_changed_leaf_is_never_accepted_and_never_crashes(draws):
    data = draws.draw(st.sampled_from(FILES))
    path, old = draws.draw(st.sampled_from(leaves(data)))
    steps = st.builds("{}e-{}".format, st.sampled_from([1, -1, 7]), st.sampled_from([0, 1, 20, 40]))
    if path.startswith("phi"):
        near = steps.map(lambda step: f"{old} + {step}")
    elif isinstance(old, str) and old[-1].isdigit() and "flip" not in path:
        near = steps.map(lambda step: plus(step)(old))
    else:
        near = st.integers(-2, 60)
    new = draws.draw((near | st.sampled_from(JUNK)).filter(lambda new: str(new) != str(old)))
    try:
        accepted = verify(changed(data, path, new), Limits(precision_bits=2048)).ok
    except (InputError, LimitError):
        return
    assert not accepted or may_stay_true(path, old, new)


@pytest.mark.unmutated
def test_the_package_imports_nothing_of_the_solver():
    allowed = ("certificate", "errors", "limits", "precision", "progress")
    for file in Path(certificate.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for name in (
                    [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
                ):
                    top, *below = name.split(".")
                    ours = top == "spectralfactor_invariants" and below[0] in allowed
                    assert ours or top in {"sympy", "flint", *sys.stdlib_module_names}, (
                        file.name,
                        name,
                    )


@pytest.mark.unmutated
def test_it_runs_where_the_solver_cannot_be_imported_and_sympy_has_its_own_numbers():
    script = (
        "import json, sys; sys.modules.update(spectralfactor=None)\n"
        "from spectralfactor_invariants.certificate import verify\n"
        "print([verify(data).ok for data in json.load(sys.stdin)])"
    )
    files = [*FILES, changed(FILES[0], "W.0.0.num.0", plus("1e-40"))]
    done = subprocess.run(
        [sys.executable, "-c", script],
        input=json.dumps(files),
        env=os.environ | {"SYMPY_GROUND_TYPES": "python"},
        capture_output=True,
        text=True,
    )
    assert done.stdout == f"{[True] * len(FILES) + [False]}\n", done.stderr


def test_the_exact_form_must_be_the_minimal_representative():
    data = result("(z - 2)*(1/z - 2)")
    for num, name in [([["1/2"], ["-1"]], "minimal"), ([["-1"], ["1/2"]], "representative")]:
        assert list(false(changed(data, "exact_W.core.0.0.num", num))) == [name]


@pytest.mark.parametrize(("method", "status"), [("exact", "proved"), ("certified", "consistent")])
def test_a_radius_of_zero(method, status):
    entry = {"num": ["3", "-1"], "num_radius": ["0", "0"], "den": ["1", "0"], "den_radius": ["0", "0"]}
    *others, last = verify(changed(result("(z - 3)*(1/z - 3)", method), "W.0.0", entry)).claims
    assert (last.name, last.status) == ("radii", status)
    assert {claim.status for claim in others} == {"proved"}
    assert "digits" in [claim.name for claim in others]
