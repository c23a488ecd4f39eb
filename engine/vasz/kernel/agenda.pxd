cdef Int RICHEST, NEAREST, SHALLOWEST, FIRST_REVIEW


@cython.final
cdef class Agenda:
    cdef Int order, next_review
    cdef Labels labels
    cdef Distance distance
    cdef Heap heap
    cdef Ints leaps, sightings

    cdef int add(self, Int node, Int leaps) except -1 nogil
    cdef int _review(self) except -1 nogil
    cdef Int _wealth(self, Int node) noexcept nogil
