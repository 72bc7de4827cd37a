cimport cython

from fter_ros.core cimport maths
from fter_ros.stream.rules cimport Rules
from fter_ros.stream.screen.axis cimport Axis
from fter_ros.stream.screen.beat cimport Beat
from fter_ros.stream.screen.story cimport Story

cdef int CORNER, JUMP, ORDINARY, REPEAT, TURN, EVENTS, KINDS, STAMPED, ON_BEAT, AFTER_LOSS, LAG
cdef double DELAY_FADE

@cython.final
@cython.no_gc
@cython.freelist(64)
cdef class Verdict:
    cdef Verdict earlier
    cdef readonly long long number, received
    cdef readonly int event
    cdef readonly bint is_fault, on_beat
    cdef readonly double gap, delay, jump
    cdef readonly double values[6]

@cython.final
cdef class Search:
    cdef Rules rules
    cdef object source
    cdef int first_channel, pending
    cdef readonly Story published
    cdef readonly list stories, spare, settled
    cdef readonly Beat beat
    cdef double[72] way_costs, way_steps
    cdef int[72] way_parents, way_events, way_timings

    cdef Story _new_story(self)
    cdef Story story(self, int i)
    cdef bint reconfigure(self, Rules rules) except *
    cdef void begin(self, double* numbers, long long number, long long received)
    cdef void take(self, double* numbers, double gap, long long number, long long received)
    @cython.locals(story=Story)
    cdef void _read(self, double* numbers, double gap)
    cdef void _price(self, int parent, int timing, double* numbers, double gap, bint is_silence)
    cdef int _kind(self, Story story, int event)
    @cython.locals(story=Story, best=int)
    cdef void _keep_the_best(self, double* numbers, double gap, long long number, long long received)
    @cython.locals(story=Story)
    cdef void _choose(self)
    cdef void _record(self, Story story, long long number, long long received, double gap)
    @cython.locals(story=Story, mine=Verdict, theirs=Verdict, depth=int, apart=int)
    cdef void _settle(self)
    cdef void settle_all(self)
    @cython.locals(verdict=Verdict, earlier=Verdict)
    cdef void _finalise(self, int kept)
