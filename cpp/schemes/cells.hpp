// The storage of tables and of their products.
#pragma once

#include <new>
#include <vector>

#include "support/buffer.hpp"

namespace haversack {

// For long vectors of cells. They start on a cache line, so that no vector store at a round index straddles two,
// and `resize` without a value leaves new cells unset.
template <class T>
struct CellAllocator {
  using value_type = T;
  static constexpr std::align_val_t kLine{64};

  T* allocate(size_t count) {
    T* const cells = static_cast<T*>(::operator new(count * sizeof(T), kLine));
    prefer_huge_pages(cells, count * sizeof(T));
    return cells;
  }
  void deallocate(T* cells, size_t) { ::operator delete(cells, kLine); }
  void construct(T*) {}
  void construct(T* cell, T value) { *cell = value; }
  bool operator==(const CellAllocator&) const = default;
};

template <class T>
using Cells = std::vector<T, CellAllocator<T>>;

}  // namespace haversack
