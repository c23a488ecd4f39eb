cdef Int DEPTH_FIRST, BREADTH_FIRST, NOVEL_FIRST, SERIALS


@cython.final
cdef class Explorer:
    cdef Int order, serial, best, first_distance
    cdef readonly Int nearest
    cdef readonly Marking marking
    cdef Stubborn stubborn
    cdef Visited visited
    cdef Heap waiting
    cdef Ints offers

    cpdef advance(self, Int effort)
    cdef int _advance(self, Int until) except -1 nogil
    @cython.locals(priority=Int)
    cdef int _expand(self, Int number) except -1 nogil
    cdef Int _staleness(self, Int step, Int distance) noexcept nogil
