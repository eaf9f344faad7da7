"""Make the file of vectors from the recipes."""

from __future__ import annotations

import json
from typing import Any

from spectralfactor.crosscheck.vectors.doubles import doubles
from spectralfactor.crosscheck.vectors.families import families
from spectralfactor.crosscheck.vectors.flags import FLAGS, flags_of, read_words
from spectralfactor.crosscheck.vectors.published import published
from spectralfactor.crosscheck.vectors.recipe import Recipe
from spectralfactor.crosscheck.vectors.vector import DIGITS, FORMAT, problem_json
from spectralfactor.errors import NotParaHermitianError, NotPositiveSemidefiniteError
from spectralfactor.lemmas.spectrum import analyse
from spectralfactor.problems.problem import Problem
from spectralfactor.problems.solving import solve
from spectralfactor.progress import report
from spectralfactor.reading.options import read_form
from spectralfactor.reading.regions import read_region
from spectralfactor.writing.files.result_file import result_json


def recipes() -> list[Recipe]:
    return [*families(), *published()]


def generate() -> str:
    """The text of the file, with one vector on a line."""
    head = {"format": FORMAT, "schema": "vectors.schema.json", "digits": DIGITS, "flags": FLAGS}
    lines = ",\n".join(json.dumps(entry(recipe), separators=(",", ":")) for recipe in recipes())
    return f'{json.dumps(head, indent=1)[:-2]},\n "vectors": [\n{lines}\n]}}\n'


def entry(recipe: Recipe) -> dict[str, Any]:
    report(f"making the vector {recipe.id}")
    regions = read_region(recipe.poles, "poles"), read_region(recipe.zeros, "zeros")
    problem, arrays = Problem(recipe.phi, *regions, read_form(recipe.form)), doubles(recipe.phi)
    expected: dict[str, Any]
    try:
        spectrum = analyse(problem.on_circle)
        result: dict[str, Any] = result_json(solve(problem, "certified", DIGITS), certificate=False)
        W = [[{key: x[key] for key in ("num", "den")} for x in row] for row in result["W"]]
        expected = {"rank": result["rank"], "mcmillan_degree": result["mcmillan_degree"], "W": W}
    except (NotParaHermitianError, NotPositiveSemidefiniteError) as error:
        spectrum, expected = None, {"error": error.kind}
    flags = flags_of(problem, spectrum, len(arrays["lags"]) - 1, arrays["exact"]).union(recipe.flags)
    return {
        "id": recipe.id,
        "comment": recipe.comment,
        **({"source": recipe.source} if recipe.source else {}),
        "flags": list(read_words(flags, FLAGS, "flag")),
        "problem": problem_json(problem),
        "doubles": arrays,
        "expected": expected,
    }
