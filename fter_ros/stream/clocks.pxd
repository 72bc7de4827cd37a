cimport cython

cdef long long SAME_CLOCK_LATENCY, BACKLOG_TIME, FROZEN_TIME, LEAP, COUNTER_SPAN, PROBATION, EVIDENCE

@cython.final
cdef class Clocks:
    cdef readonly int source
    cdef readonly bint on_receipt, has_moved, own_clock, behind
    cdef readonly long long left_at, stamp, stamp_received, last_leap, moves, repeats, crawls, distrust
    cdef readonly long long reading, clock_step, fitted, fitted_count, offset, behind_since
    cdef double stamp_span, arrival_span, fitted_period

    cdef int choose(self, long long stamp, long long now)
    cdef void _compare_steps(self, long long step, long long arrival)
    @cython.locals(k=cython.longlong, step=cython.longlong, miss=double)
    cdef long long receipt_time(self, long long now, long long resolution)
    cdef void relate(self, long long time, long long now, long long resolution, bint fresh)
