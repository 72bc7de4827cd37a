"""numba's machine code against the same source run as plain Python."""

import numpy as np
import pytest

from fter_ros import Differentiator, differentiate
from fter_ros.core import batch
from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.core.compiled import compiled, has_numba
from fter_ros.core.root import positive_root
from fter_ros.core.schemes import build_scheme
from fter_ros.core.step import step

pytestmark = pytest.mark.skipif(not has_numba(), reason="numba is not installed")


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
@pytest.mark.parametrize(("n", "n_f"), [(3, 0), (2, 1), (3, 2), (6, 6)])
@pytest.mark.parametrize("irregular", [False, True])
def test_plain_and_compiled_agree_to_the_bit(discretization, n, n_f, irregular, monkeypatch):
    rng = np.random.default_rng(0)
    t = np.cumsum(rng.uniform(0.005, 0.015, 400))
    values = np.sin(t) + rng.normal(0.0, 1e-3, len(t))
    settings = {"discretization": discretization, "order": n, "filter_order": n_f}
    settings |= {"times": t} if irregular else {"tau": 0.01}
    fast = differentiate(values, **settings)
    monkeypatch.setattr(batch, "has_numba", lambda: False)
    np.testing.assert_array_equal(fast, differentiate(values, **settings))


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
def test_a_scheme_of_arrays_takes_the_same_step(discretization):
    scheme = build_scheme(discretization, 3, 2)
    fast = np.random.default_rng(0).normal(size=6)
    plain = fast.tolist()
    s = compiled(step)(fast, 0.1, 0.2, 0.01, 50.0, batch.as_arrays(scheme))
    assert s == step(plain, 0.1, 0.2, 0.01, 50.0, scheme)
    assert fast.tolist() == plain


def test_the_compiled_root_is_the_same_at_every_size():
    c = build_scheme("fter_i", 3, 2).feedback[0]
    for target in np.logspace(-300, 300, 601).tolist():
        assert compiled(positive_root)(np.array(c), target) == positive_root(c, target)


def test_the_layout_of_the_input_causes_no_further_compilation():
    values = np.random.default_rng(0).normal(size=(20, 2))
    differentiate(values[:, 0].copy())
    known = len(compiled(batch._run).signatures)
    read_only = values[:, 0].copy()
    read_only.flags.writeable = False
    for variant in (read_only, values[::-1, 0], values[:, 0].astype(np.float32)):
        plain = Differentiator()
        assert differentiate(variant).tolist() == [plain.step(v).tolist() for v in variant]
    assert len(compiled(batch._run).signatures) == known
