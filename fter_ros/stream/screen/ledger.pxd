cimport cython

from fter_ros.core cimport maths
from fter_ros.stream.counts cimport Counts
from fter_ros.stream.screen.story cimport Story

cdef int FROZEN, JUMPS, OUT_OF_ORDER, OUTLIERS, REPUBLISHED, STEADIED
cdef int JUMP, REPEAT, TURN, WILD, LAG

@cython.final
@cython.no_gc
@cython.freelist(64)
cdef class Verdict:
    cdef Verdict earlier
    cdef long long number, received
    cdef int event
    cdef bint is_fault, on_beat
    cdef double gap, delay, wrap, size
    cdef double values[6]

    cdef void fill(self, Story story, long long number, long long received, double gap)

@cython.final
cdef class Ledger:
    cdef Counts counts
    cdef int pending
    cdef double step
    cdef readonly long long repeats, repeats_start, wraps
    cdef readonly double wrap
    cdef public list collected

    @cython.locals(story=Story, mine=Verdict, theirs=Verdict, depth=int, apart=int)
    cdef void settle(self, Story published, list stories)
    cdef void count_earlier(self, Verdict verdict, int depth, int kept)
    cdef void end_repeats(self, int event)
    cdef void _count(self, Verdict verdict)
