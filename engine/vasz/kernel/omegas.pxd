@cython.final
cdef class OmegaSets:
    cdef Int width
    cdef Ints words, sizes, supports
    cdef Table table

    cdef void begin(self, Int original) noexcept nogil
    cdef void insert(self, Int place) noexcept nogil
    @cython.locals(digest=Int, size=Int, support=Int)
    cdef Int finish(self) except -1 nogil
    cdef bint has(self, Int number, Int place) noexcept nogil
    cdef Int next_member(self, Int number, Int first) noexcept nogil
    cdef bint within(self, Int small, Int large) noexcept nogil
    cdef Int first_difference(self, Int first, Int second) noexcept nogil
