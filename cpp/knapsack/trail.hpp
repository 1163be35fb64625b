// Remembers the choices behind each state of a dynamic program, in two bits or so a state and step.
#pragma once

#include <vector>

#include "support/buffer.hpp"

namespace haversack {

// A state's `tag` holds its recent choices in the low half, and in the high half its ancestor's index in
// the last archive. When the low half is full, all tags are archived. Needs fewer than 2^32 states.
class Trail {
 public:
  static constexpr int kChoiceBits = 32;
  static constexpr size_t kUsualSteps = 128;  // reserved at once

  // Enough to trace a state even after it has left the list.
  struct Mark {
    u64 tag = 0;
    size_t steps = 0;
  };

  explicit Trail(Allowance& allowance) : allowance_(allowance) { fields_.reserve(kUsualSteps); }

  // Begins a step whose choice takes `bits` bits, and returns the tag that stands for the choice 1.
  // `tag_at(i)` is a reference to the tag of each of `count` states.
  template <class TagAt>
  u64 open(int bits, size_t count, TagAt tag_at) {
    if (used_ + bits > kChoiceBits) {
      Buffer<u64> tags(allowance_);
      tags.allocate(count);
      for (size_t i = 0; i < count; ++i) {
        tags[i] = tag_at(i);
        tag_at(i) = u64{i} << kChoiceBits;
      }
      archives_.push_back(std::move(tags));
      used_ = 0;
    }
    const u64 first_choice = u64{1} << used_;
    fields_.push_back({used_, bits});
    used_ += bits;
    return first_choice;
  }

  Mark mark(u64 tag) const { return {tag, fields_.size()}; }

  // Calls `visit(step, choice)` for each nonzero choice behind the mark.
  template <class Visit>
  void trace(Mark mark, Visit visit) const {
    size_t archive = 0;
    for (size_t step = 1; step < mark.steps; ++step) archive += fields_[step].shift == 0;
    for (size_t step = mark.steps; step-- > 0;) {
      const auto [shift, bits] = fields_[step];
      const u64 choice = mark.tag >> shift & ((u64{1} << bits) - 1);
      if (choice) visit(step, choice);
      if (shift == 0 && step > 0) {
        --archive;
        mark.tag = archives_[archive][mark.tag >> kChoiceBits];
      }
    }
  }

 private:
  struct Field {
    int shift, bits;
  };

  Allowance& allowance_;
  std::vector<Field> fields_;
  std::vector<Buffer<u64>> archives_;
  int used_ = 0;
};

}  // namespace haversack
