cimport cython

from fter_ros.core cimport maths
from fter_ros.core.error_bars cimport ErrorBars
from fter_ros.core.notch cimport Notch
from fter_ros.core.step cimport SchemeState
from fter_ros.core.tracking cimport Tracking


@cython.final
cdef class SchemeSeries:
    cdef SchemeState state, backup
    cdef ErrorBars errors
    cdef Tracking tracking
    cdef Notch notch
    cdef bint starts_at_rest, has_begun
    cdef double previous
    cdef readonly long long lost_at
    cdef double bars[13]

    cpdef step(self, double value, double dt)
    cdef _run(
        self,
        const double[::1] values,
        const double[::1] intervals,
        double[::1] estimates,
        double[::1] bars,
    )
    cdef void _note(self, double value, double dt)
