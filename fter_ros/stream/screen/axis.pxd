cimport cython

from fter_ros.core cimport maths
from fter_ros.core.auto.estimator cimport Auto
from fter_ros.core.estimator cimport Estimator
from fter_ros.stream.rules cimport Rules
from fter_ros.stream.screen.odds cimport Odds

cdef int FITTED
cdef double ROUNDING, SAME_SIZE

@cython.final
cdef class Axis:
    cdef Rules rules
    cdef Odds odds
    cdef readonly Auto auto
    cdef readonly Estimator estimator
    cdef readonly double floor, reading, previous, value, since, unticked, speed, wild, repeats, wait
    cdef readonly double step, last_move, bend, stride, quantum, error, scale, novelty
    cdef readonly bint is_resting, has_rested, has_repeated, is_repeat, is_stuck

    cdef void copy_from(self, Axis other)
    cdef void copy_habits(self, Axis other)
    cdef double resolution(self)
    cdef bint is_unchanged(self)
    cdef bint is_young(self)
    cdef double forecast(self, double dt)
    cdef void judge(self, double dt)
    cdef double move(self)
    cdef double size(self, double error)
    cdef double ordinary_cost(self, double error)
    cdef double event_cost(self)
    cdef bint is_due(self)
    cdef bint is_noisy(self)
    cdef bint is_round(self, double sensed)
    cdef void start(self, bint forgets)
    cdef void rest(self)
    cdef bint take(self, double dt)
    cdef bint is_ready(self)
    cdef void learn_speed(self, double dt)
    cdef void note_reading(self, double dt)
    cdef void learn_quantum(self, double dt)

cdef double student_cost(double size, double scale, double tails)
