cimport cython

from fter_ros.core cimport maths
from fter_ros.stream.frames cimport Frame, PoseFrame
from fter_ros.stream.rules cimport Rules
from fter_ros.stream.screen cimport axis as pricing
from fter_ros.stream.screen.axis cimport Axis
from fter_ros.stream.screen.odds cimport Odds

cdef int ORDINARY, CORNER, WILD, JUMP, TURN, NOISE, REPEAT, STOP, START, EVENTS
cdef double WHOLE_TURN

@cython.final
cdef class Story:
    cdef Rules rules
    cdef Odds odds
    cdef readonly list axes
    cdef Frame frame
    cdef object verdict
    cdef double values[6]
    cdef double[9] costs, seen
    cdef readonly int event, cause, odd_event
    cdef readonly double cost, calm, samples, novelty, unsound, delay
    cdef readonly bint is_pose, may_turn, on_beat, has_run_away, is_fault

    cdef void copy_from(self, Story other)
    cdef void copy_history(self, Story other)
    cdef Axis axis(self, int i)
    @cython.locals(axis=Axis)
    cdef void begin(self, double* numbers)
    cdef void read(self, double* numbers, double dt)
    @cython.locals(axis=Axis)
    cdef void price(self, double* numbers, double dt, bint is_silence)
    cdef void _price_repeats(self, double* numbers, double moving, bint is_silence)
    cdef double _rarity(self, int event, double prior)
    cdef bint _may_last(self)
    @cython.locals(axis=Axis)
    cdef double _like_wild(self)
    @cython.locals(axis=Axis)
    cdef double _start_cost(self)
    cdef double _turns(self)
    @cython.locals(axis=Axis)
    cdef void tell(self, int event, double* numbers, double dt)
    cdef void _prepare(self, int event, double* numbers, double dt)
    cdef void _accept(self, double* numbers)
    @cython.locals(axis=Axis)
    cdef void take_as_it_comes(self, double* numbers, double dt)
    cdef double bridge(self)
    cdef void write(self, double* z, double horizon, bint as_bars)
    @cython.locals(axis=Axis)
    cdef void hold(self, double dt)
