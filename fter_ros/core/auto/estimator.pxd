cimport cython

from fter_ros.core cimport maths
from fter_ros.core.auto.bank cimport Bank
from fter_ros.core.auto.design cimport Design
from fter_ros.core.estimator cimport Estimator

cdef double LARGEST, SMALLEST, ROUNDING, SHORTEST_STEP, LONGEST_STEP, UNKNOWN, GAUSSIAN
cdef int FITTED

cdef class Auto(Estimator):
    cdef Design design
    cdef Bank bank
    cdef readonly double fastest, slowest, value, dt, span, period, steps, unit, errors, lesson
    cdef readonly long long age

    cdef void forget_noise(self)
    cdef double _next_unit(self, double size, double change, double dead)
    cdef void expect_corner(self, double error, double dt, double bend)
    cdef void expect_noise(self, double least)
    @cython.locals(same=Auto)
    cpdef void copy_from(self, Estimator other)
    cpdef bint is_ready(self)
    cdef void _extrapolate(self, double* z, double horizon)
    cpdef void start(self, double value)
    cpdef bint step(self, double value, double dt, double quantum)
    cpdef void rest(self, double value)
    cpdef void predict(self, double horizon)
    cpdef void error_bars(self, double horizon)
    cpdef int condition(self)
    cpdef double noise(self)
    cpdef double bandwidth(self)

cdef double _finite(double z)
