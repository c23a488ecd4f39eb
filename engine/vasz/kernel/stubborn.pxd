cdef Int MOST_SEEDS


@cython.final
cdef class Stubborn:
    cdef Marking marking
    cdef Circuit circuit
    cdef readonly Ints chosen
    cdef Ints members, step_stamps, list_stamps
    cdef Int stamp

    @cython.locals(latest=Int)
    cpdef int choose(self) except -1 nogil
    cdef int close(self, Int literal, Int most, bint at_random) except -1 nogil
    @cython.locals(scapegoat=Int, least=Int)
    cdef int _require(self, Int literal, bint at_random) except -1 nogil
    cdef Int _cost(self, Int literal) noexcept nogil
    cdef int _add(self, Int key) except -1 nogil
