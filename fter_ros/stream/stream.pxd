cimport cython

from fter_ros.stream.rules cimport Rules
from fter_ros.stream.timing cimport Timing
from fter_ros.stream.track cimport Track

cdef class Stream:
    cdef readonly object settings, phase, ticks_missed
    cdef readonly list sources, tracks, earlier_counts
    cdef readonly Rules rules
    cdef object _last_tick, _last_missed, _time_source, _ready

    @cython.locals(track=Track, used=Timing, time=cython.longlong)
    cpdef receive(self, readings, long long now, stamp=*, long long sent=*, long long resolution=*)
    @cython.locals(track=Track, is_ready=bint)
    cpdef list error_bars(self, long long time)
    @cython.locals(track=Track)
    cdef _answer(self, long long now, long long instant)
