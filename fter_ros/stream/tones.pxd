cimport cython

from fter_ros.core cimport rotations
from fter_ros.core.notch cimport Notch
from fter_ros.core.tone cimport ToneFinder
from fter_ros.stream cimport frames

@cython.final
cdef class Tones:
    cdef readonly tuple frequencies
    cdef readonly list notches, finders
    cdef double wrap, waited
    cdef (double, double, double, double) attitude
    cdef double[3] rotation, step
    cdef double[4] last

    @cython.locals(notch=Notch)
    cdef void remove(self, double* numbers, double dt, bint is_start)
    @cython.locals(finder=ToneFinder)
    cdef void listen(self, int axis, double value, double dt)
    @cython.locals(notch=Notch, is_new=bint)
    cdef void _steady_attitude(self, double* numbers, double dt)
