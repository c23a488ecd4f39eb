@cython.final
cdef class Net:
    cdef Int dimension
    cdef Ints needs, need_starts, effects, effect_starts, first_filed, next_filed, supports, dense, enabled

    @cython.locals(source=Int, target=Int)
    cdef Int add(self, step) except -1
    @cython.locals(support=Int)
    cdef void _file(self, Int step, Ints takers) noexcept
    cdef int find_enabled(self, Labels labels, Int label, bint gaining) except -1 nogil
    cdef bint _fires(self, Int step) noexcept nogil
    cdef bint _gains(self, Int step) noexcept nogil
    cdef int draft_successor(self, Labels labels, Int label, Int step) except -1 nogil
    cpdef bint stays_within(self, Index index, Int first, Int end) except -1
