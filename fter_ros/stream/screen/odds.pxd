cdef class Odds:
    cdef public double corner, wild, jump, restart, repeat, stop, abrupt, move_off, retime, again
    cdef public double stay, beat, memory, tails, odd, sharp, gross, longest_fault, bend, roughness
    cdef public double clip, caution, bold, settle, margin, chance, first_samples
