cimport cython

from fter_ros.core cimport maths
from fter_ros.core.error_bars cimport ErrorBars
from fter_ros.core.estimator cimport Estimator
from fter_ros.core.start_fit cimport StartFit
from fter_ros.core.step cimport SchemeState
from fter_ros.core.tracking cimport Tracking

cdef int AGREEMENT, LONGEST_STAND_IN, LOST, TRACKING, UNSETTLED
cdef double SLACK, RUNAWAY_SECONDS, RUNAWAY_STEPS


cdef class Fixed(Estimator):
    cdef object scheme
    cdef bint fits_start, is_standing_in
    cdef int agreed
    cdef double grid, chatter, value, lead, input
    cdef SchemeState state, stand_in
    cdef ErrorBars errors
    cdef StartFit fit
    cdef Tracking tracking

    cpdef inherit(self, Fixed old)
    @cython.locals(same=Fixed)
    cpdef void copy_from(self, Estimator other)
    cpdef void start(self, double value)
    cpdef void rest(self, double value)
    cpdef bint step(self, double value, double dt, double quantum)
    cpdef void predict(self, double horizon)
    cpdef void error_bars(self, double horizon)
    cpdef int condition(self)
    cpdef double noise(self)
    cpdef double bandwidth(self)
    cdef SchemeState _published(self)
    cdef bint _advance(self, double sample, double dt)
    cdef void _follow_fit(self)
    cdef void _look_for_agreement(self)
