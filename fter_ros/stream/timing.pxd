cimport cython

from fter_ros.stream.clocks cimport Clocks
from fter_ros.stream.counts cimport Counts
from fter_ros.stream.rules cimport Rules

cdef int AUTO, RECEIPT, SAME, CHANGED, LONGEST_STEP, INTERVAL_MEMORY, TIMEOUT_PERIODS
cdef long long MIN_TIMEOUT

@cython.final
cdef class Timing:
    cdef readonly Rules rules
    cdef Counts counts
    cdef readonly Clocks clocks
    cdef readonly long long since_start, since_gap, time, received, gap, earlier_time, interval_count
    cdef readonly bint muted, has_earlier
    cdef readonly double interval, interval_variance

    cdef bint place(self, bint is_new_value, long long now, long long stamp, long long sent, long long resolution)
    cpdef bint is_fresh(self, long long now)
    cpdef bint is_stale(self, long long now)
    @cython.locals(by_rate=cython.longlong)
    cpdef long long timeout(self)
    cpdef bint knows_timeout(self)
    cdef bint _never_stale(self)
    cdef bint _follows_on(self, bint is_new_value, long long time, long long now)
