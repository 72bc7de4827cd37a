cimport cython

from fter_ros.core cimport maths

cdef double TURN, SLOWEST, FASTER, STANDS_OUT, SHARE

@cython.final
cdef class ToneFinder:
    cdef double[2048] times, values, power
    cdef double complex[2048] bins
    cdef long count
    cdef readonly long agreed
    cdef double waited, candidate, travel
    cdef readonly tuple tones
    cpdef bint take(self, double value, double dt)
    cdef list _find(self, long n)
    cdef double _transform(self, long n)
