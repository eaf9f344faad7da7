import sys

import pytest

import spectralfactor as sf


def test_a_missing_extra_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "control", None)
    with pytest.raises(sf.MissingExtraError, match=r'pip install "\.\[control\]"'):
        sf.factorize("2z + 5 + 2/z").W.to_control()
