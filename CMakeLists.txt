cmake_minimum_required(VERSION 3.18...4.0)
project(haversack LANGUAGES CXX)

option(HAVERSACK_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(HAVERSACK_SELF_CHECK "Build only the kernels' self-check, which needs no Python" OFF)

if(MSVC)
  message(FATAL_ERROR "The kernels need __int128 and GNU-style flags. Build with MinGW's GCC or with clang++, "
                      "as the Platforms section of docs/development.md describes.")
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
find_package(Threads REQUIRED)

add_library(kernel_settings INTERFACE)
target_include_directories(kernel_settings INTERFACE cpp)
target_link_libraries(kernel_settings INTERFACE Threads::Threads)
# Fused multiply-add would make rounding, and so answers, depend on the instruction set.
target_compile_options(kernel_settings INTERFACE -Wall -Wextra -Wno-psabi -ffp-contract=off -fno-math-errno
                                                 -fno-trapping-math)

if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  # Loops over 128-bit integers are asked to vectorise along with the others, and cannot.
  target_compile_options(kernel_settings INTERFACE -Wno-pass-failed)
endif()

if(MINGW)
  # Python does not look for the compiler's own DLLs.
  target_link_options(kernel_settings INTERFACE -static)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC spills AVX registers with aligned moves, to a stack that it aligns to only 16 bytes on Windows.
    target_compile_options(kernel_settings INTERFACE -Wa,-muse-unaligned-vector-move)
  endif()
endif()

if(HAVERSACK_SANITIZE)
  target_compile_options(kernel_settings INTERFACE -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_link_options(kernel_settings INTERFACE -fsanitize=address,undefined)
endif()

if(HAVERSACK_SELF_CHECK)
  add_executable(self_check tests/kernels/self_check.cpp)
  target_link_libraries(self_check PRIVATE kernel_settings)
  return()
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
file(GLOB bindings CONFIGURE_DEPENDS cpp/*/bindings.cpp)
nanobind_add_module(_kernels NOMINSIZE cpp/module.cpp ${bindings})
target_link_libraries(_kernels PRIVATE kernel_settings)
install(TARGETS _kernels LIBRARY DESTINATION haversack)
