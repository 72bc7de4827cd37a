cimport cython

from fter_ros.core cimport maths

cdef double SAME_SIZE, RUN_MEMORY, FEW_COUNTS

@cython.final
cdef class Habits:
    cdef readonly double repeats, wait, resent, share, move, step, bend, quantum, finest
    cdef readonly double speed, settled_speed, lowest, highest
    cdef bint has_repeated, has_rested

    cdef void copy_from(self, Habits other)
    cdef bint is_due(self)
    cdef bint is_counting(self)
    cdef void note_repeat(self)
    @cython.locals(is_usual=bint, waited=double)
    cdef void note_change(self, double move, bint was_rest)
    @cython.locals(bend=double)
    cdef void learn_count(self, double step, double least, bint is_alone, bint is_even)
    cdef void learn_motion(self, double value, double speed, bint is_settled)

cdef double _fitting(double quantum, double size)
