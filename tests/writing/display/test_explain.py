import re
import shutil
import subprocess
from dataclasses import replace

import pytest

import spectralfactor as sf
from spectralfactor.writing.display.explain import explain
from spectralfactor.writing.display.latex import marked, symbol
from tests.writing.results import METHODS, NAMES, dense, factorize, result

ODD_TEXT = "\\undefined{ $x$ 5% a_b #1 & ~^ [<b>] `` *é−*\n# title"


def words(text):
    return " ".join(text.split())


def with_odd_text():
    found = result("poles on both sides")
    poles = replace(
        found._solution.problem.poles, flip=(replace(found._solution.problem.poles.flip[0], text=ODD_TEXT),)
    )
    problem = replace(found._solution.problem, poles=poles, repairs=({"description": ODD_TEXT},))
    return sf.Result(problem, found._solution.factorization, 50)


def test_the_paper_example_goes_through_the_four_steps():
    found = result("paper")
    text = words(found.explain())
    titles = [
        "Step 1",
        "Theorem 3",
        "Step 2",
        "Lemmas 6 and 7",
        "Step 3",
        "Lemmas 3 and 4",
        "Step 4",
        "Lemma 8",
    ]
    places = [text.index(title) for title in titles]
    assert places == sorted(places)
    assert "Theta(z) = [ 1 0 ] [ 0 z - 1 ]" in text
    assert "Sigma(z) = [ -1/2*z^-2 0 ] [ 0 -z^2 ]" in text
    assert text.count("Iteration ") == len(found.steps.iterations) > 0


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", NAMES)
def test_every_check_is_listed_under_what_it_shows(name, method):
    found = result(name, method)
    parts = words(found.explain()).split("Checked")
    for check in found.checks:
        start = " and proved" if check.proved else ", and only consistent"
        assert any(part.startswith(start) and check.clause in part for part in parts)
    assert (len(parts) > 1) == (name != "zero")


def test_a_certified_result_says_how_to_get_the_steps():
    regular = words(result("degree 16", "certified").explain())
    assert "guess, refine, prove" in regular and "--method exact" in regular
    text = words(factorize(result("degree 16").phi, zeros="outside", method="certified").explain())
    assert "--method exact (in Python" in text
    assert "degree up to 16." in text
    assert "Step 1" not in text


def test_nothing_is_listed_when_checks_are_off():
    assert "Checked" not in factorize("2*z + 6 + 2/z", checks=False).explain()


def test_the_dual_form_says_that_the_steps_are_transposed():
    assert "stand for their transposes" in words(result("paper, dual").explain())


def test_symbols():
    assert symbol("Psi_(h+1) = Omega_h^-* D+ W*") == r"\Psi_{h+1} = \Omega_{h}^{-\ast} D_+ W^{\ast}"
    assert marked("v is not zero, and hc v = 0") == "$v$ is not zero, and $hc v = 0$"
    assert marked("Psi is L-unimodular at a point") == "$Psi$ is L-unimodular at a point"


def test_markdown_keeps_what_a_user_wrote_in_code_spans():
    text = with_odd_text().explain("Markdown")
    span = f"``` {ODD_TEXT.replace(chr(10), ' ')} ```"
    assert text.count(span) == 3
    assert "<b>" not in text.replace(span, "")
    assert text.replace(span, "").count("$") % 2 == 0
    assert "\n## Step 4: factor $\\Psi$ (Lemma 8)\n" in text


def test_notebooks_get_latex_unless_it_is_huge():
    assert r"\frac{\sqrt{2}}{2}\,(1 + \sqrt{5}" in result("golden")._repr_latex_()
    assert r"\begin{array}{ccc}" in result("paper").W._repr_latex_()
    assert factorize(dense(11, 5), method="certified", checks=False)._repr_latex_() is None
    assert result("zero")._repr_latex_() is None


def test_an_unknown_format():
    with pytest.raises(sf.InputError, match="not 'html'"):
        result("golden").explain("html")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize(
    "document",
    [
        lambda: result("paper").explain("latex"),
        lambda: result("repeated complex poles").explain("latex"),
        lambda: result("zero").explain("latex"),
        lambda: with_odd_text().explain("latex"),
        lambda: factorize(dense(6, 3), method="certified").explain("latex"),
        lambda: explain(factorize("(z + 5 + 1/z) / (z^2 + 3 + 1/z^2)", digits=300)._solution, "latex", 300),
    ],
)
def test_the_latex_compiles_and_stays_on_the_page(tmp_path, document):
    (tmp_path / "steps.tex").write_text(document(), encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "steps.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stdout[-2000:]
    assert not re.findall(r"Overfull \\hbox.*", run.stdout)
