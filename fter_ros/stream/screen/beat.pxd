cimport cython

from fter_ros.core cimport maths

cdef double LINE_MEMORY, JITTER_MEMORY, FEW

@cython.final
cdef class Beat:
    cdef readonly double samples, period, late, jitter

    cdef double periods_in(self, double gap)
    cdef void extend(self, double gap, double periods)
