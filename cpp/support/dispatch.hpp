// Run-time choice of the instruction set.
//
// `vectorised([&](auto bytes) { ... })` compiles the body once for each set and runs the chosen one. `bytes`
// is the register width as a compile-time constant, for use with `Vector<T, bytes>`; plain loops in the
// body are auto-vectorised for the same set. All that the body calls is inlined, so keep it to a loop.
#pragma once

#include <atomic>
#include <type_traits>

// Promises that the next loop's iterations do not write what others read.
#ifdef __clang__
#define HAVERSACK_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define HAVERSACK_INDEPENDENT _Pragma("GCC ivdep")
#endif

namespace haversack {

template <class T, int Bytes>
struct VectorOf {
  typedef T type __attribute__((vector_size(Bytes), aligned(alignof(T)), may_alias));
};
template <class T, int Bytes>
using Vector = typename VectorOf<T, Bytes>::type;

// A processor that runs one set also runs those before it.
#if defined(__x86_64__)
enum class InstructionSet { baseline, avx2, avx512 };
constexpr const char* kInstructionSetNames[] = {"baseline", "avx2", "avx512"};

inline InstructionSet best_instruction_set() {
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return InstructionSet::baseline;
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  return avx512 ? InstructionSet::avx512 : InstructionSet::avx2;
}
#elif defined(__aarch64__)
enum class InstructionSet { baseline, neon };
constexpr const char* kInstructionSetNames[] = {"baseline", "neon"};

inline InstructionSet best_instruction_set() { return InstructionSet::neon; }
#else
enum class InstructionSet { baseline };
constexpr const char* kInstructionSetNames[] = {"baseline"};

inline InstructionSet best_instruction_set() { return InstructionSet::baseline; }
#endif

inline std::atomic<InstructionSet> instruction_set{best_instruction_set()};

#ifdef __x86_64__
#define HAVERSACK_AVX512 [[gnu::target("avx512f,avx512dq,avx512vl,avx512bw,bmi,bmi2,popcnt")]]
#define HAVERSACK_AVX2 [[gnu::target("avx2,bmi,bmi2,popcnt")]]

template <class Body>
HAVERSACK_AVX512 [[gnu::flatten]] auto on_avx512(Body body) {
  return body(std::integral_constant<int, 64>{});
}

template <class Body>
HAVERSACK_AVX2 [[gnu::flatten]] auto on_avx2(Body body) {
  return body(std::integral_constant<int, 32>{});
}
#endif

template <class Body>
auto vectorised(Body body) {
#ifdef __x86_64__
  const auto chosen = instruction_set.load(std::memory_order_relaxed);
  if (chosen == InstructionSet::avx512) return on_avx512(body);
  if (chosen == InstructionSet::avx2) return on_avx2(body);
#endif
  return body(std::integral_constant<int, 16>{});
}

}  // namespace haversack
