cimport cython

from fter_ros.core cimport maths
from fter_ros.core.auto.estimator cimport Auto
from fter_ros.core.estimator cimport Estimator
from fter_ros.stream.rules cimport Rules
from fter_ros.stream.screen.habits cimport Habits

cdef int FITTED
cdef double ROUNDING

@cython.final
cdef class Axis:
    cdef Rules rules
    cdef readonly Habits habits
    cdef readonly Auto forecaster
    cdef readonly Estimator estimator
    cdef readonly double floor, reading, previous, value, since, unticked, wild
    cdef readonly double error, scale, size, novelty
    cdef readonly bint is_repeat, is_stuck, is_resting, keeps_noise

    cdef void copy_from(self, Axis other, bint with_estimator)
    cdef double resolution(self)
    cdef bint is_unchanged(self)
    cdef bint is_young(self)
    @cython.locals(least=double)
    cdef bint is_noisy(self)
    cdef double forecast(self, double dt)
    cdef void judge(self, double dt)
    cdef double move(self)
    @cython.locals(limited=Auto)
    cdef void start(self, bint forgets)
    cdef void rest(self)
    @cython.locals(is_even=bint)
    cdef void learn_count(self, double dt)
    cdef bint take(self, double dt)
    @cython.locals(speed=double)
    cdef void learn_motion(self, bint is_settled)
    cdef void note_reading(self, double dt)
