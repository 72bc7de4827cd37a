cimport cython

from fter_ros.core cimport maths
from fter_ros.stream.frames cimport Frame, PoseFrame
from fter_ros.stream.rules cimport Rules
from fter_ros.stream.screen.axis cimport Axis

cdef int ORDINARY, CORNER, WILD, JUMP, TURN, COUNT, REPEAT, STOP, START, EVENTS
cdef double WHOLE_TURN

@cython.final
cdef class Story:
    cdef Rules rules
    cdef readonly list axes
    cdef Frame frame
    cdef object verdict
    cdef double values[6]
    cdef double seen[9]
    cdef readonly int event, cause, odd_event
    cdef readonly double cost, samples, calm, novelty, boldness, wilds, jump, unsound, delay
    cdef readonly bint is_pose, may_turn, on_beat, is_fault, has_run_away

    cdef void copy_from(self, Story other, bint with_estimators)
    cdef Axis axis(self, int i)
    cdef double bridge(self)
    cdef double turns(self)
    @cython.locals(axis=Axis)
    cdef void begin(self, double* numbers)
    cdef void read(self, double* numbers, double dt)
    @cython.locals(axis=Axis)
    cdef void take_as_it_comes(self, double* numbers, double dt)
    @cython.locals(axis=Axis)
    cdef void tell(self, int event, double* numbers, double dt)
    cdef double progress(self)
    cdef void _make_fit(self, int event, double* numbers, double dt)
    cdef void _step(self, Axis axis, int event, double dt)
    cdef void _measure(self, double* numbers)
    cdef void _accept(self, double* numbers)
    @cython.locals(axis=Axis)
    cdef void hold(self, double dt)
    cdef void write(self, double* z, double horizon, bint as_bars)
