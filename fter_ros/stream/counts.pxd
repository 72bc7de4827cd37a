cdef class Counts:
    cdef readonly long long accepted
    cdef readonly long long[13] totals, first_times

    cpdef void add(self, int event, long long now)
