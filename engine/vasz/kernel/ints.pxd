@cython.final
cdef class Ints:
    cdef Int* data
    cdef readonly Int size
    cdef Int capacity

    cdef int resize(self, Int size) except -1 nogil
    cdef int push(self, Int value) except -1 nogil


@cython.final
cdef class Lists:
    cdef Ints keys, items, starts

    cdef int add(self, Int key, Int item) except -1
    cdef int add_pair(self, Int key, Int first, Int second) except -1
    cdef int seal(self, Int keys) except -1
    cdef Int first(self, Int key) noexcept nogil
    cdef Int end(self, Int key) noexcept nogil


@cython.final
cdef class Heap:
    cdef Ints priorities, items

    cdef int push(self, Int priority, Int item) except -1 nogil
    @cython.locals(at=Int, child=Int)
    cdef Int pop(self) noexcept nogil
    cdef bint _precedes(self, Int i, Int j) noexcept nogil
    cdef void _swap(self, Int i, Int j) noexcept nogil


@cython.final
cdef class Table:
    cdef Ints digests, links, buckets

    cdef int add(self, Int digest) except -1 nogil
    cdef Int first(self, Int digest) noexcept nogil
    cdef Int next(self, Int number) noexcept nogil
    cdef Int _from(self, Int number, Int digest) noexcept nogil
