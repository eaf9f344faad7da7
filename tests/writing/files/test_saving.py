import json

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

import spectralfactor as sf
from spectralfactor.writing.files.json_text import json_text
from tests.writing.results import POINT, assert_is_value, factorize, result


@pytest.mark.parametrize(("name", "load"), [("w.npz", np.load), ("w.MAT", scipy.io.loadmat)])
def test_arrays(tmp_path, name, load):
    found = result("paper")
    found.save(tmp_path / name)
    data = dict(load(str(tmp_path / name)))
    assert_is_value(
        data["C"] @ np.linalg.solve(POINT * np.eye(2) - data["A"], data["B"]) + data["D"], found.W
    )
    assert np.array_equal(data["num"], found.W.to_numpy()[0])
    assert data["den"].ravel().tolist() == [1, -0.5, 0]
    assert data["poles"].ravel().tolist() == [0, 0.5]
    assert [data[key].item() for key in ("format", "form", "rank", "mcmillan_degree")] == [1, "W*W", 2, 2]

    result("improper").save(tmp_path / name)
    data = dict(load(str(tmp_path / name)))
    assert "A" not in data
    assert "improper" in data["note"].item()

    result("zero").save(tmp_path / name)
    assert load(str(tmp_path / name))["rank"].item() == 0


def test_json(tmp_path):
    result("paper").save(tmp_path / "w.json", certificate=True)
    text = (tmp_path / "w.json").read_text()
    assert json.loads(text) == json.loads(json.dumps(result("paper").to_json(certificate=True)))
    assert '"den": ["1", "-0.5", "0"]' in text
    assert max(map(len, text.splitlines())) <= 120


def test_a_refusal_leaves_no_file(tmp_path):
    with pytest.raises(sf.InputError, match=r"must end in one of \.json, \.npz, \.mat"):
        result("golden").save(tmp_path / "w.xlsx")
    with pytest.raises(sf.InputError, match="no directory"):
        result("golden").save(tmp_path / "missing" / "w.npz")
    with pytest.raises(sf.InputError, match="cannot hold a certificate"):
        result("golden").save(tmp_path / "w.npz", certificate=True)
    with pytest.raises(sf.InputError, match="range of doubles"):
        factorize("10^800").save(tmp_path / "w.mat")
    assert not list(tmp_path.iterdir())


@given(
    st.recursive(
        st.none() | st.integers() | st.text(min_size=20),
        lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    )
)
def test_json_text_reads_back(value):
    assert json.loads(json_text(value)) == value
