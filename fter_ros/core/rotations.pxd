from fter_ros.core cimport maths

cpdef (double, double, double, double) product(
    (double, double, double, double) a, (double, double, double, double) b
)
cpdef (double, double, double, double) inverse((double, double, double, double) q)
cpdef (double, double, double) rotated(
    (double, double, double, double) q, (double, double, double) v
)
cpdef (double, double, double) rotation_vector((double, double, double, double) q)
cpdef (double, double, double, double) from_rotation_vector((double, double, double) v)
