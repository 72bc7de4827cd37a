cimport cython

from fter_ros.stream.screen.ledger cimport Verdict
from fter_ros.stream.timing cimport Timing
from fter_ros.stream.track cimport Track

ctypedef long long Integer

cdef int LOST, UNSETTLED, JUMP, REPEAT, START, WILD

@cython.final
cdef class Playback:
    cdef list tracks
    cdef int width, least_ready
    cdef bint on_message, has_details
    cdef readonly Py_ssize_t rows
    cdef Integer[:] firsts
    cdef Integer[:, :] times, tallies, latest, log
    cdef double[:, :] estimates, stddev, values
    cdef double[:, :, :] poses
    cdef unsigned char[:, :] ready

    @cython.locals(track=Track, used=Timing, sample=Py_ssize_t, tick=Py_ssize_t)
    cpdef play(
        self, const short[:] sources, const double[:, :] numbers, const Integer[:] received,
        const Integer[:] stamps, const unsigned char[:] ends, const Integer[:] ticks, Integer resolution
    )
    @cython.locals(track=Track, total=int, pose=int, i=int)
    cdef void _answer(self, Integer now, Integer instant)
    cdef void _note_sample(self, Track track, int source)
    @cython.locals(verdict=Verdict)
    cdef void _log_verdicts(self, Track track, int source)
