// Uninitialised storage that counts against a memory allowance.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <new>
#include <utility>

#include "support/integers.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace haversack {

// Bytes that one search may use. Going over throws std::bad_alloc, which Python sees as MemoryError.
struct Allowance {
  size_t limit, used = 0;

  explicit Allowance(size_t limit = ~size_t{0}) : limit(limit) {}
  Allowance(const Allowance&) = delete;  // buffers point to it

  void take(size_t bytes) {
    if (used + bytes > limit) throw std::bad_alloc();
    used += bytes;
  }
};

// First touches of small pages can cost more than the loop that fills them. Only Linux takes such advice.
inline void prefer_huge_pages([[maybe_unused]] void* data, [[maybe_unused]] size_t bytes) {
#ifdef __linux__
  constexpr size_t kPageBytes = 4096, kLeastBytes = 4 << 20;
  const size_t skip = -reinterpret_cast<uintptr_t>(data) % kPageBytes;
  if (bytes >= kLeastBytes) madvise(static_cast<char*>(data) + skip, bytes - skip, MADV_HUGEPAGE);
#endif
}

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

  size_t room() const { return room_; }
  T* begin() const { return data_; }
  T* end() const { return data_ + size; }
  T& operator[](size_t index) const { return data_[index]; }
  T& back() const { return data_[size - 1]; }

  // Room for exactly `count` elements. Earlier contents are lost.
  void allocate(size_t count) {
    release();
    charge(count);
    obtain(count);
  }

  // Room for at least `count` elements, with some to spare if there is memory. Earlier contents are lost.
  T* make_room(size_t count) {
    if (count > room_)
      allocate(allowance_->used + 2 * generous(count) * sizeof(T) <= allowance_->limit ? generous(count) : count);
    return data_;
  }

  // As `make_room`, for an owner that may never touch most of it, and calls `charge` for what it does.
  T* reserve(size_t count) {
    if (count > room_) {
      release();
      obtain(generous(count));
    }
    return data_;
  }

  // Counts this many elements against the allowance, unless more are counted already.
  void charge(size_t count) {
    if (count <= charged_) return;
    allowance_->take((count - charged_) * sizeof(T));
    charged_ = count;
  }

  // Needs room for one more.
  void push_back(const T& value) {
    data_[size] = value;
    ++size;
  }

  void release() {
    std::free(data_);
    allowance_->used -= charged_ * sizeof(T);
    charged_ = 0;
    data_ = nullptr;
    room_ = 0;
    size = 0;
  }

  void swap(Buffer& other) {
    std::swap(data_, other.data_);
    std::swap(size, other.size);
    std::swap(room_, other.room_);
    std::swap(charged_, other.charged_);
  }

 private:
  static constexpr size_t kLeastRoom = 256;

  static size_t generous(size_t count) { return std::max(count + count / 2, kLeastRoom); }

  void obtain(size_t count) {
    data_ = count ? static_cast<T*>(std::malloc(count * sizeof(T))) : nullptr;
    if (count && !data_) throw std::bad_alloc();
    room_ = count;
    prefer_huge_pages(data_, count * sizeof(T));
  }

  Allowance* allowance_;
  T* data_ = nullptr;
  size_t room_ = 0, charged_ = 0;
};

}  // namespace haversack
