cimport cython

cdef double SLOWEST, OVERDUE, OTHER_GAP, SAME_MOVE
cdef int ENOUGH

@cython.final
cdef class Silence:
    cdef double move, gap, cadence
    cdef readonly int evidence

    cdef void note(self, double move, double gap)
    cdef bint is_overdue(self, double silence, double interval, double tau)
    cdef bint is_stop(self, double silence)
