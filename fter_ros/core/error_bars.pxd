cimport cython

from fter_ros.core cimport maths

cdef long long MEMORY
cdef double MARGIN, SMALLEST, LARGEST


@cython.final
cdef class ErrorBars:
    cdef int width
    cdef long long samples
    cdef double lipschitz, dt, residual

    cdef void copy_from(self, ErrorBars other)
    cdef void add(self, double residual)
    cdef double time_scale(self)
    cdef void write(self, double horizon, double *bars)
