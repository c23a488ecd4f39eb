@cython.final
cdef class Labels:
    cdef Int dimension, places, digest, unfolded_set
    cdef readonly Int count, effort
    cdef Ints pairs, starts, sets, supports, omegas, totals, unfolded
    cdef OmegaSets omega_sets
    cdef Table table

    cpdef draft(self, Int state, values)
    cdef int draft_copy(self, Labels other, Int label) except -1
    @cython.locals(total=Int)
    cdef void seal(self, Int end, Int omega_set) noexcept nogil
    cdef Int keep(self) except -1 nogil
    cpdef Int state(self, Int label) noexcept
    cpdef dict named_values(self, Int label, names)
    cdef int unfold(self, Int label) except -1 nogil
    cdef bint is_omega(self, Int label, Int place) noexcept nogil
    cdef bint is_known(self) noexcept nogil
    @cython.locals(offset=Int)
    cdef bint _equal(self, Int first, Int second) noexcept nogil
    cdef bint lighter(self, Int first, Int second) noexcept nogil
    cdef bint below(self, Int low, Int high) noexcept nogil
    cdef Int surplus(self, Int low, Int high) noexcept nogil
    cdef int widen(self, Int low) except -1 nogil
    cdef bint drains_slowly(self, Int old, Int new, Int turns) noexcept nogil
    @cython.locals(width=Int, i=Int, j=Int, middle=Int, end=Int, runs=Ints, merged=Ints)
    cpdef list in_order(self, labels, bint by_weight)
    cdef bint _precedes(self, Int first, Int second, bint by_weight) noexcept
