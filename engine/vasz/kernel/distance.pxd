cdef Int FAR


@cython.final
cdef class Distance:
    cdef Net net, goals
    cdef Int steps
    cdef Ints costs, missing, sums
    cdef Lists takers
    cdef Heap queue

    cdef Int estimate(self, Labels labels, Int label) except -2 nogil
    cdef int _produce(self, Int step, Int cost) except -1 nogil
    cdef int _offer(self, Int place, Int cost) except -1 nogil
    @cython.locals(total=Int)
    cdef Int _nearest_goal(self) noexcept nogil
