"""The differentiators that are compared, at the paper's orders and gains, and what it prints.

J. E. Carvajal-Rubio, J. D. Sánchez-Torres, M. Defoort and A. G. Loukianov, "On the Discretization
of Robust Exact Filtering Differentiators".
"""

from typing import NamedTuple

from fter_ros.core.schemes import Scheme, build_scheme

Table = dict[str, tuple[float, ...]]  # The SCORES of each method.

ORDER = 3
FILTER_ORDER = 2
GAINS = (1.1, 6.75, 20.26, 32.24, 23.72, 7.0)  # Levant's, rounded. The tables need this rounding.

SCORES = ("Y_0", "Y_1", "Y_2", "Y_3", "M_0", "M_1", "M_2", "M_3")
TABLE_1_DECIMALS = 4
TABLE_1: Table = {
    "FTER-D": (1.8347, 8.7351, 24.18, 35.7077, 1.1476, 5.9919, 18.4511, 29.7708),
    "FTER-E": (6.9573, 25.1874, 47.741, 50.3692, 4.4312, 19.3807, 39.9016, 43.9609),
    "FTER-I": (0.0736, 0.5835, 3.8547, 15.4041, 0.0256, 0.212, 1.7431, 8.4592),
}
TABLE_2: Table = {
    "FTER-D": (6.322853, 19.63017, 33.374147, 45.347208,
               3.146707, 9.009185, 14.033387, 20.517656),
    "FTER-E": (12.145781, 28.059032, 35.453408, 45.279109,
               7.543292, 15.711948, 17.492077, 20.648051),
    "FTER-I": (0.274985, 2.268494, 12.964999, 50.014388,
               0.097569, 0.882423, 5.676374, 23.703817),
}  # fmt: skip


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
