cimport cython

from fter_ros.core cimport maths
from fter_ros.core.auto.design cimport Design

cdef enum:
    MEMBERS = 20
    DERIVATIVES = 4
    COLOUR = 4
    STATES = 5
cdef double IGNORANCE, DOUBT, NEGLIGIBLE
cdef double FACTORIAL[4]

@cython.final
cdef class Bank:
    cdef Design design
    cdef double x[5][20]
    cdef double p[5][5][20]
    cdef double cross[5][20]
    cdef double[20] error, scratch, usual, weight, habit, carried
    cdef double[5] mean, deviations
    cdef double miss

    cdef void forget(self)
    cdef void stand_still(self)
    cdef void copy_from(self, Bank other)
    cdef void widen(self, int i, double variance)
    cdef void rescale(self, double factor)
    cdef void advance(self, double stretch, double change)
    cdef void diffuse(self, double periods, double slowest, double fastest)
    cdef void correct(self, double per_band)
    @cython.locals(least=double, miss=double, size=double, surprise=double)
    cdef bint weigh(self, double dead, bint is_judged)
    cdef void mix(self, double share)
    @cython.locals(own=double, apart=double)
    cdef void find_deviations(self)
    cdef double noise(self)
    cdef double pace(self)

cdef void _taylor(double* z0, double* z1, double* z2, double* z3, double* colour, double stretch, double memory)
cdef double _root(double x, int degree)
