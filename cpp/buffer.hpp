// Uninitialised storage that counts against a memory allowance.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <new>
#include <utility>

#include "integers.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace haversack {

// Bytes that one search may use. Going over throws std::bad_alloc, which Python sees as MemoryError.
struct Allowance {
  size_t limit, used = 0;

  explicit Allowance(size_t limit = ~size_t{0}) : limit(limit) {}
  Allowance(const Allowance&) = delete;  // buffers point to it
};

template <class T>
class Buffer {
 public:
  explicit Buffer(Allowance& allowance) : allowance_(&allowance) {}
  Buffer(Allowance& allowance, std::span<const T> values) : Buffer(allowance) {
    allocate(values.size());
    std::ranges::copy(values, data_);
    size = values.size();
  }
  Buffer(Buffer&& other) noexcept : Buffer(*other.allowance_) { swap(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() { release(); }

  size_t size = 0;

  T* begin() const { return data_; }
  T* end() const { return data_ + size; }
  T& operator[](size_t index) const { return data_[index]; }
  T& back() const { return data_[size - 1]; }

  // Room for exactly `count` elements. Earlier contents are lost.
  void allocate(size_t count) {
    release();
    const size_t bytes = count * sizeof(T);
    if (allowance_->used + bytes > allowance_->limit) throw std::bad_alloc();
    if (bytes && !(data_ = static_cast<T*>(std::malloc(bytes)))) throw std::bad_alloc();
    allowance_->used += bytes;
    room_ = count;
#ifdef __linux__
    // First touches of small pages can cost more than the loop that fills them.
    if (const size_t skip = -reinterpret_cast<uintptr_t>(data_) % 4096; bytes >= (4 << 20))
      madvise(reinterpret_cast<char*>(data_) + skip, bytes - skip, MADV_HUGEPAGE);
#endif
  }

  // Room for at least `count` elements, with some to spare if there is memory. Earlier contents are lost.
  T* make_room(size_t count) {
    if (count > room_) {
      const size_t generous = std::max<size_t>(count + count / 2, 256);
      allocate(allowance_->used + 2 * generous * sizeof(T) <= allowance_->limit ? generous : count);
    }
    return data_;
  }

  void release() {
    std::free(std::exchange(data_, nullptr));
    allowance_->used -= std::exchange(room_, 0) * sizeof(T);
    size = 0;
  }

  void swap(Buffer& other) {
    std::swap(data_, other.data_), std::swap(size, other.size), std::swap(room_, other.room_);
  }

 private:
  Allowance* allowance_;
  T* data_ = nullptr;
  size_t room_ = 0;
};

}  // namespace haversack
