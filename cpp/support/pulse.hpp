// Lets a long loop be stopped from outside.
#pragma once

#include <chrono>
#include <functional>

#include "support/integers.hpp"

namespace haversack {

// Long loops are cut into stretches of this many steps, with a tick after each.
constexpr size_t kStepsPerTick = 1 << 16;

// A kernel reports its steps with `tick`. About every 5 ms that runs `check`, which stops the kernel by
// throwing. Tick from the calling thread only.
//
// The steps are also the work that Python schedules by. One is about a state of a list merge, and the number in
// a call of `tick` is that loop's measured cost in this unit.
class Pulse {
 public:
  explicit Pulse(std::function<void()> check) : check_(std::move(check)) {}

  void tick(size_t steps) {
    steps_ += steps;
    if (steps_ >= next_look_) look_at_clock();
  }

  size_t steps() const { return steps_; }

 private:
  static constexpr size_t kStepsPerLook = 1 << 16;
  static constexpr std::chrono::milliseconds kCheckInterval{5};

  [[gnu::noinline]] void look_at_clock() {
    next_look_ = steps_ + kStepsPerLook;
    const auto now = std::chrono::steady_clock::now();
    if (now < next_check_) return;
    next_check_ = now + kCheckInterval;
    check_();
  }

  std::function<void()> check_;
  size_t steps_ = 0, next_look_ = kStepsPerLook;
  std::chrono::steady_clock::time_point next_check_{};
};

}  // namespace haversack
