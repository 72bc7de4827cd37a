cimport cython

from fter_ros.core cimport maths, rotations

cdef class Frame:
    cdef double wrap, latest, unwrapping
    cdef double[3] anchor, continuous_anchor
    cdef bint has_jumped

    cdef void copy_from(self, Frame other)
    cdef void begin(self, double* numbers)
    cdef void measure(self, double* numbers, double* values)
    cdef void accept(self, double* numbers, double* values)
    cdef void absorb(self, double* numbers, double* expected, bint turns_path)
    cdef void restore(self, double* z, int width)
    cdef void restore_bars(self, double* bars, int width)

cdef class PoseFrame(Frame):
    cdef (double, double, double, double) turn, attitude
    cdef (double, double, double) position, rotation

    @cython.locals(pose=PoseFrame)
    cdef void copy_from(self, Frame other)
    cdef void begin(self, double* numbers)
    cdef void measure(self, double* numbers, double* values)
    cdef void accept(self, double* numbers, double* values)
    cdef void absorb(self, double* numbers, double* expected, bint turns_path)
    cdef void restore(self, double* z, int width)
    cdef void restore_bars(self, double* bars, int width)
    cdef (double, double, double, double) attitude_at(self, (double, double, double) rotation)

cdef double quaternion_norm(double* numbers)
cdef (double, double, double, double) _attitude(double* numbers)
