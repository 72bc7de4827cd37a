cimport cython

from fter_ros.core cimport maths
from fter_ros.core.root cimport Polynomial


@cython.final
cdef class SchemeState:
    cdef readonly double x[13]
    cdef int size, first_z, width
    cdef bint implicit, uses_new_sample
    cdef double lipschitz, dt, unit
    cdef double fractions[13]
    cdef double chain[13]
    cdef double feedback[13][13]
    cdef Polynomial polynomial

    cdef void rest(self, double value)
    cdef void copy_from(self, SchemeState other)
    @cython.locals(sign=cython.double)
    cpdef double step(self, double previous, double sample, double dt)
    cpdef double taylor(self, int i, double dt)
    cdef double chatter(self, double dt)
    cdef void _prepare(self, double dt)
