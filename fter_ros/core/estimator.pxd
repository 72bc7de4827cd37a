cdef class Estimator:
    cdef readonly double z[13]
    cdef readonly double bars[13]

    cpdef void start(self, double value)
    cpdef bint step(self, double value, double dt, double quantum)
    cpdef void rest(self, double value)
    cpdef void predict(self, double horizon)
    cpdef void error_bars(self, double horizon)
    cpdef void copy_from(self, Estimator other)
    cpdef int condition(self)
    cpdef double noise(self)
    cpdef double bandwidth(self)
