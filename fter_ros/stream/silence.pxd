cimport cython

cdef double SLOWEST, OVERDUE, OTHER_GAP, ALIKE, SAME_COUNT
cdef int ENOUGH

@cython.final
cdef class Silence:
    cdef double move, gap, cadence
    cdef readonly int evidence

    cdef void note(self, double move, double gap)
    cdef bint is_step(self, double move)
    cdef bint is_overdue(self, double silence, double interval, double tau)
    cdef bint is_stop(self, double silence)

cdef bint _is_alike(double size, double old)
