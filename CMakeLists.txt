cmake_minimum_required(VERSION 3.18...4.0)
project(haversack LANGUAGES CXX)

option(HAVERSACK_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB bindings CONFIGURE_DEPENDS cpp/bind/*.cpp)
nanobind_add_module(_kernels NOMINSIZE ${bindings})
target_include_directories(_kernels PRIVATE cpp)
target_link_libraries(_kernels PRIVATE Threads::Threads)
# Fused multiply-add would make rounding, and so answers, depend on the instruction set.
target_compile_options(_kernels PRIVATE -Wall -Wextra -Wno-psabi -ffp-contract=off -fno-math-errno
                                        -fno-trapping-math)

if(HAVERSACK_SANITIZE)
  target_compile_options(_kernels PRIVATE -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_link_options(_kernels PRIVATE -fsanitize=address,undefined)
endif()

install(TARGETS _kernels LIBRARY DESTINATION haversack)
