@cython.final
cdef class Labels:
    cdef Int dimension, places
    cdef readonly Int count, effort
    cdef Ints pairs, starts, supports, omegas, totals, digests, table

    cpdef draft(self, Int state, values)
    cdef int draft_copy(self, Labels other, Int label) except -1
    cpdef Int state(self, Int label) noexcept
    cpdef dict values(self, Int label)
    cpdef dict named_values(self, Int label, tuple names)
    @cython.locals(support=Int, omegas=Int, total=Int, digest=Int)
    cdef void seal(self, Int end) noexcept nogil
    cdef Int keep(self) except -1 nogil
    cdef void _enter(self, Int label) noexcept nogil
    cdef bint is_known(self) noexcept nogil
    @cython.locals(offset=Int)
    cdef bint _equal(self, Int first, Int second) noexcept nogil
    cdef bint lighter(self, Int first, Int second) noexcept nogil
    cdef bint below(self, Int low, Int high) noexcept nogil
    @cython.locals(old=Int)
    cdef void widen(self, Int low) noexcept nogil
    cdef void spread(self, Int label, Ints dense, bint clear) noexcept nogil
    cdef bint drains_slowly(self, Int old, Int new, Int turns) noexcept nogil
    @cython.locals(width=Int, i=Int, j=Int, middle=Int, end=Int, runs=Ints, merged=Ints)
    cpdef list in_order(self, labels, bint by_weight)
    cdef bint _precedes(self, Int first, Int second, bint by_weight) noexcept
