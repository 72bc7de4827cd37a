cimport cython

from fter_ros.core cimport maths

cdef double LINE_MEMORY, JITTER_MEMORY, FEW, EVEN_ENOUGH, LONGEST_DELAY

@cython.final
cdef class Beat:
    cdef readonly double samples, period, late, jitter

    cdef double step(self, double gap, double delay, bint is_followed, bint is_after_loss)
    cdef void extend(self, double gap, double dt)
