cdef Int DEPTH_FIRST, BREADTH_FIRST, BEST_FIRST


@cython.final
cdef class Explorer:
    cdef Int order, serial, best
    cdef readonly Int nearest
    cdef readonly Marking marking
    cdef Stubborn stubborn
    cdef Visited visited
    cdef Heap waiting

    cpdef advance(self, Int effort)
    cdef int _advance(self, Int until) except -1 nogil
    @cython.locals(priority=Int)
    cdef int _expand(self, Int number) except -1 nogil
