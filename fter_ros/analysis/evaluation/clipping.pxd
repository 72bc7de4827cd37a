cimport cython

cdef int GLITCH
cdef double WILD


@cython.locals(x=cython.double[13], taylor=cython.double[13], gain=cython.double[13], in_a_row=cython.int)
cpdef run_clipped(
    const double[::1] values, list transition, list gains, double clip, double[::1] out
)
