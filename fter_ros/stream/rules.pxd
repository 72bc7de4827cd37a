from fter_ros.stream.screen.odds cimport Odds

cdef class Rules:
    cdef object settings, notch, _bounds, _scheme
    cdef Odds odds
    cdef readonly bint is_auto, is_idle, screening, on_message, holds, steps_at_ticks
    cdef readonly long long tau, phase, timeout, longest_gap
    cdef readonly int width
    cdef double wrap, lowest, highest

    cdef long long tick_number(self, long long now)
