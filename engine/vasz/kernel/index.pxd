cdef Int LEVEL, HIGHER, DIRECTORY, GROUPS

cdef Int level_of(Int value) noexcept nogil


@cython.final
cdef class Index:
    cdef readonly Labels labels
    cdef Ints lowest, columns, directories, pages, opened
    cdef Int heaviest

    @cython.locals(blank=Index)
    cpdef Index blank(self)
    cpdef take(self, Labels other, list labels)
    cdef bint is_maximal(self, Int label) except -1 nogil
    cdef bint covers_draft(self) except -1 nogil
    @cython.locals(lower=Int)
    cdef Int keep(self) except -1 nogil
    cdef Int _new_column(self, Int level, Int higher) except -1 nogil
    cdef int _copy_directory(self, Int original, Int column, Int groups) except -1 nogil
    cdef Int _new_page(self) except -1 nogil
    cdef int _mark(self, Int column, Int label) except -1 nogil
    cdef Int above(self, Int label, Int first, Int last) except -2 nogil
    cdef Int _open_columns(self, Int label) except -1 nogil
    @cython.locals(summary=Int)
    cdef Int _summary(self, Int group) noexcept nogil
    @cython.locals(bits=Int)
    cdef Int _word(self, Int group, Int word) noexcept nogil
