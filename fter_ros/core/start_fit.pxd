cimport cython

from fter_ros.core cimport maths
from fter_ros.core.step cimport SchemeState

cdef int SIZE, MOST_SAMPLES
cdef double UNKNOWN, UNKNOWN_ERROR, BALANCE, STANDS_OUT


@cython.final
cdef class StartFit:
    cdef int size, samples
    cdef double unit, elapsed, squares, known_noise
    cdef double z[4]
    cdef double covariance[16]

    cdef void copy_from(self, StartFit other)
    cdef void begin(self, double value)
    cdef void extend(self, double value, double dt)
    cdef void write(self, SchemeState state)
    cdef void widen(self, double *bars)
    cdef void _advance_covariance(self, double h, int along, int across)
    cdef double _noise(self)
    cdef double _error(self, int i)
