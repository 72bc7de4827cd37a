"""What the paper prints, to compare with.

J. E. Carvajal-Rubio, J. D. Sánchez-Torres, M. Defoort and A. G. Loukianov, "On the Discretization
of Robust Exact Filtering Differentiators".
"""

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
