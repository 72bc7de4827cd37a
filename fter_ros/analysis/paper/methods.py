"""The differentiators that are compared, at the paper's orders and gains."""

from typing import NamedTuple

from fter_ros.analysis.paper.published import FILTER_ORDER, GAINS, ORDER
from fter_ros.core.schemes import Scheme, build_scheme


class Method(NamedTuple):
    name: str
    column: str | None  # The column of the paper's tables that it should match.
    scheme: Scheme


def _scheme(discretization: str) -> Scheme:
    return build_scheme(discretization, ORDER, FILTER_ORDER, GAINS)


def _decoupled(scheme: Scheme) -> Scheme:
    """Zero the block of B in the rows of w and the columns of z, as Table 1's FTER-E needs."""
    feedback = [
        [0.0 if i < FILTER_ORDER <= j else entry for j, entry in enumerate(row)]
        for i, row in enumerate(scheme.feedback)
    ]
    return scheme._replace(feedback=feedback)


FTER_D = Method("FTER-D", "FTER-D", _scheme("fter_d"))
FTER_E = Method("FTER-E, as printed", "FTER-E", _scheme("fter_e"))
FTER_E_PUBLISHED = Method("FTER-E, as published", "FTER-E", _decoupled(FTER_E.scheme))
FTER_I = Method("FTER-I", "FTER-I", _scheme("fter_i"))
FTER_P = Method("FTER-P", None, _scheme("fter_p"))
METHODS = (FTER_D, FTER_E, FTER_E_PUBLISHED, FTER_I, FTER_P)
