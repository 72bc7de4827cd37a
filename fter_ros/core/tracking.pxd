cimport cython

from fter_ros.core cimport maths

cdef double BLOCK, MEMORY, LOST_ABOVE, FOUND_BELOW, UNSETTLED_ABOVE, EXCESS, FIRST_STRIDE


@cython.final
cdef class Tracking:
    cdef bint lost
    cdef int order
    cdef long long blocks, block_count, points
    cdef double lipschitz, time, block_start, block_sum, smooth_share, excess_share, noise
    cdef double previous_mean, previous_residual, previous_change
    cdef double point_times[14]
    cdef double differences[14]

    cdef void start(self)
    cdef void copy_from(self, Tracking other)
    cdef bint is_unsettled(self)
    cdef bint add(self, double elapsed, double residual)
    cdef void judge(self, double value, double residual, double floor)
    cdef bint _is_point_due(self)
    cdef double _noise_bound(self, double stride)
    cdef void _add_point(self, double value)
