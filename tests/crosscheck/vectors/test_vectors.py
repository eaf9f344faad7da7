import json
from dataclasses import replace
from fractions import Fraction
from hashlib import sha256
from pathlib import Path

import jsonschema
import pytest
import pywt

import spectralfactor as sf
from spectralfactor.crosscheck.vectors.flags import MEANINGS, TASKS
from spectralfactor.crosscheck.vectors.generate import generate
from spectralfactor.crosscheck.vectors.vector import file_of, shipped
from spectralfactor.testing import vectors
from tests.crosscheck.vectors.equations import solves
from tests.helpers import PAPER_PHI, M

ALL = vectors()
BY_ID = {vector.id: vector for vector in vectors(tasks="all")}
each_task = pytest.mark.parametrize("task", TASKS)


def agree(ours, theirs):
    """Two matrices of num and den, to 49 digits of each polynomial's largest coefficient."""
    for a, b in (pair for rows in zip(ours, theirs, strict=True) for pair in zip(*rows, strict=True)):
        for key in ("num", "den"):
            x, y = ([Fraction(c) for c in reversed(entry[key])] for entry in (a, b))
            x, y = x + [0] * (len(y) - len(x)), y + [0] * (len(x) - len(y))
            if max(abs(p - q) for p, q in zip(x, y)) * 10**49 > max(map(abs, x)):
                return False
    return True


@each_task
def test_the_file_meets_its_schema_and_a_spoilt_one_does_not(task):
    schema, data = (json.loads(shipped(file_of(task, schema))) for schema in (True, False))
    jsonschema.validate(data, schema)
    data["vectors"] = [{**data["vectors"][0], "expected": {"rank": 1}}]
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(data, schema)


@each_task
def test_there_are_enough_and_the_flags_are_used(task):
    found = vectors(tasks=task)
    assert all(BY_ID[vector.id] == vector for vector in found)
    assert len(vectors(tasks=task, scope="valid")) >= (200 if task == "factor" else 60)
    used, rare = {flag for vector in found for flag in vector.flags}, {"beyond_doubles"}
    if task.startswith("continuous"):
        rare |= {"large", "nearly_deficient", "rounded_input", "singular_r", "rank_deficient"}
    assert set(MEANINGS[task]) - rare <= used <= set(MEANINGS[task])
    assert all(vector.source for vector in vectors(tasks=task, flags="published"))
    assert len(vectors(tasks=task, scope="doubles")) > 0.9 * len(found)


def test_other_tasks_come_only_when_asked_for():
    assert {vector.task for vector in ALL} == {"factor"} and not vectors(ids=["continuous-*", "?are-*"])


def test_an_id_keeps_its_problem():
    """released.txt has each id and a weighted sum of Phi(13/7). Add a line for a new vector; change none."""
    for line in (Path(__file__).parent / "released.txt").read_text().splitlines():
        name, total = line.split()
        values = M(BY_ID[name].problem["phi"])(M("13/7")(0)[0][0])
        weighted = sum(k * float(x) for k, x in enumerate((x for row in values for x in row), 1))
        assert weighted == pytest.approx(float(total), rel=1e-11, abs=0), name


def test_an_id_of_another_task_keeps_its_problem():
    """released_tasks.txt has each id and the start of a hash of its doubles."""
    lines = (Path(__file__).parent / "released_tasks.txt").read_text().splitlines()
    for name, digest in map(str.split, lines):
        assert sha256(json.dumps(BY_ID[name].doubles).encode()).hexdigest()[:12] == digest, name
    assert len(lines) > 200


@each_task
def test_regeneration_gives_the_shipped_values(task):
    new, old = json.loads(generate(task)), json.loads(shipped(file_of(task)))
    for a, b in zip(new["vectors"], old["vectors"], strict=True):
        assert agree(a["expected"].pop("W", []), b["expected"].pop("W", [])), a["id"]
    assert new == old


def test_each_known_x_solves_its_equation_exactly():
    found = vectors(tasks=["riccati", "continuous_riccati"], scope="valid")
    assert [vector.id for vector in found if not solves(vector)] == []
    assert not solves(replace(found[0], expected={"exact_X": [["1"]]}))


@pytest.mark.parametrize("vector", vectors(scope="valid"), ids=str)
def test_each_shipped_factor_passes_verify(vector):
    result = sf.factorize(**vector.problem, method="certified").to_json(certificate=True)
    assert sf.verify(result).ok
    assert agree(result["W"], vector.expected["W"])
    assert all(result[key] == vector.expected[key] for key in ("rank", "mcmillan_degree"))


def test_each_invalid_vector_is_refused():
    for vector in vectors(flags="invalid"):
        with pytest.raises(sf.InputError) as caught:
            sf.factorize(**vector.problem)
        assert caught.value.kind == vector.expected["error"]


def test_the_doubles_are_exact_just_when_they_say_so():
    def laurent(lags):
        terms = [
            M([[Fraction(x) for x in row] for row in lag]) * M(f"z^-{k}")[0, 0] for k, lag in enumerate(lags)
        ]
        return sum((term + term.star() for term in terms[1:]), terms[0])

    for vector in ALL:
        den = laurent([[[d]] for d in vector.doubles["denominator_lags"]])[0, 0]
        top, exact = laurent(vector.doubles["lags"]), M(vector.problem["phi"]) * den
        assert (top == exact) == vector.doubles["exact"] == ("rounded_input" not in vector.flags), vector.id
        assert float(top(2)[0][0]) == pytest.approx(float(exact(2)[0][0]), rel=1e-6)


def test_the_published_problems_have_their_published_factors():
    assert M(BY_ID["baggio-ferrante-inside-outside"].problem["phi"]) == PAPER_PHI
    for vector in vectors(ids="daubechies-*"):
        taps = list(map(float, vector.expected["W"][0][0]["num"]))
        assert taps == pytest.approx(pywt.Wavelet(f"db{int(vector.id[-2:])}").rec_lo, abs=1e-14)
    for name, num, den in (
        ("slicot-sb08md", [1, 7, 14, 8], [1]),
        ("matlab-spectralfact", [1000, 6000, 5000], [1, 110, 1000]),
    ):
        assert agree(BY_ID[f"continuous-{name}"].expected["W"], [[{"num": num, "den": den}]])


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("near-zero-real-06", "scalar polynomial"),
        ("near-zero-double-08", "scalar polynomial near_circle_zero repeated_root"),
        ("circle-zero-real-01", "scalar polynomial circle_zero"),
        ("rank-circle-pole", "matrix rational circle_pole rank_deficient"),
        ("dual-scalar", "scalar rational dual_form"),
        ("continuous-easy-low-pass", "scalar rational easy zero_at_infinity"),
        ("continuous-axis-pole-origin-2", "scalar rational repeated_root axis_pole"),
        ("dare-hidden-from-q-scalar", "scalar hidden_from_q undetectable"),
        ("dare-hidden-from-q-stable", "matrix hidden_from_q"),
        ("care-hidden-from-b-2-10", "matrix near_boundary jordan_block hidden_from_b"),
        ("dare-singular-gain-scalar", "matrix rank_deficient singular_r"),
    ],
)
def test_flags_follow_from_the_problem(name, flags):
    assert BY_ID[name].flags == tuple(flags.split())


def test_vectors_are_picked_by_scope_flag_and_id():
    picked = vectors(scope=["Scalar", "full-rank"], flags=["easy"], ids=["arma-*", "*-constant-?"])
    assert list(map(str, picked)) == ["easy-constant-1", "arma-1-0", "arma-1-1", "arma-2-2"]
    with pytest.raises(sf.InputError, match="'scaler' is not a scope word"):
        vectors(scope=["scaler"])
