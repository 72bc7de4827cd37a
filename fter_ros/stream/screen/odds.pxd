cdef class Odds:
    cdef public double corner, wild, jump, noise, loud, a, b, c, d, e, f, repeat, stop, switch, again, stay, beat, memory
    cdef public double tails, odd, sharp, gross, novelty, bend, roughness, clip, noisy
    cdef public double caution, settle, margin, longest_fault
