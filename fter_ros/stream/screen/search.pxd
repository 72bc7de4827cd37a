cimport cython

from fter_ros.core cimport maths
from fter_ros.stream.rules cimport Rules
from fter_ros.stream.screen cimport prices
from fter_ros.stream.screen.axis cimport Axis
from fter_ros.stream.screen.beat cimport Beat
from fter_ros.stream.screen.ledger cimport Ledger, Verdict
from fter_ros.stream.screen.story cimport Story

cdef int EVENTS, JUMP, ORDINARY, REPEAT, START, TURN, WILD, KINDS, STAMPED, AFTER_LOSS
cdef double DELAY_FADE

@cython.final
cdef class Search:
    cdef Rules rules
    cdef object source
    cdef int first_channel
    cdef double owed, patience
    cdef readonly Story published
    cdef readonly list stories, spare
    cdef readonly Beat beat
    cdef readonly Ledger ledger
    cdef double costs[9]
    cdef double[54] way_costs, way_steps
    cdef int[54] way_parents, way_events

    cdef void begin(self, double* numbers, long long number, long long received)
    cdef void take(self, double* numbers, double gap, long long number, long long received)
    cdef void drop_doubts(self)
    @cython.locals(estimator=object)
    cdef bint reconfigure(self, Rules rules) except *
    @cython.locals(story=Story)
    cdef void _read(self, double* numbers, double gap)
    @cython.locals(story=Story, best=int, kind=int, cost=double, on_beat=bint)
    cdef int _price(self, double* numbers, double gap)
    @cython.locals(calm=double, last=int)
    cdef int _kind(self, Story story, int event)
    @cython.locals(story=Story, lowest=double, has_switched=bint, ways=int, is_plain=bint)
    cdef void _keep(self, double least, double* numbers, double gap, long long number, long long received)
    @cython.locals(story=Story)
    cdef Story _copy(self, Story parent)
    @cython.locals(axis=Axis, caution=double)
    cdef double _caution(self, Story story)
    cdef void _account_for_motion(self, Story before, bint has_switched, double gap, long long received)
    @cython.locals(verdict=Verdict)
    cdef void _record(self, Story story, long long number, long long received, double gap)
