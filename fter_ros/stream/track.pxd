cimport cython

from fter_ros.core cimport maths
from fter_ros.stream cimport frames
from fter_ros.stream.counts cimport Counts
from fter_ros.stream.rules cimport Rules
from fter_ros.stream.screen.axis cimport Axis
from fter_ros.stream.screen.search cimport Search
from fter_ros.stream.screen.story cimport Story
from fter_ros.stream.silence cimport Silence
from fter_ros.stream.timing cimport Timing
from fter_ros.stream.tones cimport Tones

cdef int MAX_STEPS, STEADIED, RECOVERY_SAMPLES, RECOVERY_TIME
cdef double OLD_BARS, TOP_SPEED_SHARE

@cython.final
cdef class Track:
    cdef Rules rules
    cdef readonly Counts counts
    cdef readonly Silence silence
    cdef readonly Timing timing
    cdef readonly Search search
    cdef readonly Tones tones
    cdef readonly int first, end
    cdef readonly bint is_pose, is_dropping, has_stopped
    cdef double[7] incoming, numbers, cleaned
    cdef double[78] z, bars, other
    cdef long long filled, tick, recovery_start, recovery_samples
    cdef readonly double old_bar

    cdef bint take(self, long long now, long long stamp, long long sent, long long resolution)
    cdef bint answer(self, long long now, long long instant)
    cdef bint predict(self, long long now, long long instant)
    @cython.locals(story=Story)
    cdef void write_bars(self, long long instant)
    @cython.locals(frame=frames.PoseFrame)
    cpdef list pose(self)
    cpdef bint is_interrupted(self, long long now)
    @cython.locals(axis=Axis)
    cpdef bint is_starting(self)
    @cython.locals(axis=Axis, worst=int)
    cpdef int condition(self)
    cpdef reconfigure(self, Rules rules)
    cpdef void restart(self)
    cdef bint _is_usable(self, long long now)
    @cython.locals(periods=cython.longlong)
    cdef bint _meet_tick(self, long long now)
    @cython.locals(story=Story)
    cdef void _hold(self, long long silence, long long periods, long long now)
    cdef void _move_off(self, double move, long long now)
    cdef double _horizon(self, long long instant)
    cdef void _await_recovery(self, long long now)
    @cython.locals(axis=Axis)
    cdef void _check_recovery(self, long long now)
    @cython.locals(axis=Axis)
    cdef double _velocity_bar(self)
    cdef bint _is_sound(self, long long now)
