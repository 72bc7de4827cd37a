cdef class Design:
    cdef public double fastest, colour, colour_memory, band, tails, colour_cost, haste, leave
    cdef public double patience, stray, long_memory, short_memory, bend, overlap, ready, reach
    cdef public double count_share
    cdef public double favour[20]
    cdef int order[20]
    cdef double pace[20]
    cdef double drive[20]
    cdef double colour_drive[20]
    cdef double leaving[20]
    cdef double prior[20]
    cdef double first_habit[20]
    cdef double has[5][20]
