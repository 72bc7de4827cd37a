cimport cython

from fter_ros.core cimport maths
from fter_ros.stream.screen.axis cimport Axis
from fter_ros.stream.screen.story cimport Story

cdef int ORDINARY, CORNER, WILD, JUMP, TURN, COUNT, REPEAT, STOP, START, EVENTS
cdef double WHOLE_TURN, YOUNG, CELL, PRECISION

@cython.locals(axis=Axis)
cdef void price(double* costs, Story story, double* numbers, double dt)
cdef double _ordinary(Axis axis, double error)
cdef double _student(Axis axis, double error, double scale)
cdef double _rarity(Story story, int event, double prior)
cdef double _corner(Story story, double novelty)
cdef bint _may_last(Story story)
cdef bint _is_outside(Axis axis, double error)
@cython.locals(axis=Axis)
cdef double _like_the_last_wild(Story story)
cdef void _price_jumps(double* costs, Story story, double event, double size)
@cython.locals(axis=Axis, stop=double)
cdef void _price_repeats(double* costs, Story story, double sensed)
cdef double _repeat(Story story, Axis axis, bint may_rest)
cdef double _stop(Story story, Axis axis, bint is_likely)
cdef bint _is_round(Axis axis, double sensed)
