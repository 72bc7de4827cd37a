cimport cython

from fter_ros.core cimport maths


@cython.final
cdef class Polynomial:
    cdef int degree, max_iterations
    cdef double c[13]

    cpdef double positive_root(self, double target)
