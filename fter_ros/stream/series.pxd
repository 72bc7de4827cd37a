cimport cython

from fter_ros.core cimport maths
from fter_ros.stream.track cimport Track

cdef double FIRST_INTERVAL, LONGEST, LARGEST

@cython.final
cdef class AutoSeries:
    cdef object settings
    cdef readonly Track track
    cdef int width
    cdef double first_dt, speed
    cdef long long now

    cpdef step(self, double value, double dt)
    cpdef run(self, list values, list intervals, bint stddev)
    @cython.locals(step=cython.longlong)
    cdef _take(self, double value, double dt)
    cdef double _scaled(self, double z, int order)
