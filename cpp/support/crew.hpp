// Extra threads that are told to stop, and joined, however their scope ends.
#pragma once

#include <functional>
#include <system_error>
#include <thread>
#include <vector>

namespace haversack {

// The calling thread must share in the work, so that all of it gets done even if no thread can be started.
class Crew {
 public:
  explicit Crew(std::function<void()> stop) : stop_(std::move(stop)) {}

  ~Crew() {
    stop_();
    for (std::thread& thread : threads_) thread.join();
  }

  void start(std::function<void()> work) {
    try {
      threads_.emplace_back(std::move(work));
    } catch (const std::system_error&) {
    }
  }

 private:
  std::function<void()> stop_;
  std::vector<std::thread> threads_;
};

}  // namespace haversack
