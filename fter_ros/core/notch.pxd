cimport cython

from fter_ros.core cimport maths

cdef double TURN, TREND, NARROW, WIDE, FOLLOW, REACH, HOME, SLIP
cdef double MEMORY, WILD, SURE, FIRST, UNKNOWN, TINY

@cython.final
cdef class Notch:
    cdef long long size, samples, wild_run
    cdef double slowest, wrap, reading, cleaned, waited, noise, period
    cdef double[19] nominal, state, link, drift, leftover, swing
    cdef double[19][19] covariance
    cpdef restart(self)
    cpdef double clean(self, double value, double dt)
    cdef void _predict(self, double dt)
    cdef bint _correct(self, double value)
    cdef void _mix(self, long x, double above, double diagonal, double below)
    cdef double _angle(self, long x)
    cdef double _width(self, long x)
    cdef double _power(self, long x)
