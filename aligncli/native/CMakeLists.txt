cmake_minimum_required(VERSION 3.18...4.0)
project(aligncli LANGUAGES CXX)

option(ALIGNCLI_STRICT "Treat compiler warnings as errors" OFF)
option(ALIGNCLI_SANITIZE "Check memory accesses and undefined behaviour at run time" OFF)
set(ALIGNCLI_KERNEL_SETS portable avx2 avx512 CACHE STRING "The kernel sets to build")

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# The modules go beside the package rather than into it, so that Python finds them even when it is
# started in a checkout, whose source folder hides the installed package.
function(add_native_module name)
  nanobind_add_module(${name} NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN aligncli_${name} ${ARGN})
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  # Fused multiply-adds would round differently from one kernel set to the next.
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off)
  if(ALIGNCLI_STRICT)
    target_compile_options(${name} PRIVATE -Werror)
  endif()
  if(ALIGNCLI_SANITIZE)
    set(checks -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(${name} PRIVATE ${checks} -D_GLIBCXX_ASSERTIONS -O1 -g1)
    target_link_options(${name} PRIVATE ${checks})
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION _aligncli)
endfunction()

file(GLOB kernel_sources CONFIGURE_DEPENDS */*.cpp)

# Each kernel set is a whole module. In a shared one, the linker could give portable code the
# AVX-512 copy of an inline function.
function(add_kernel_set name)
  if(NOT name IN_LIST ALIGNCLI_KERNEL_SETS)
    return()
  endif()
  add_native_module(${name} ${kernel_sources})
  # Most of the time would otherwise go into reading the same headers again and again.
  target_precompile_headers(${name} PRIVATE bindings/bindings.hpp simd/vector.hpp)
  target_compile_definitions(${name} PRIVATE ALIGNCLI_KERNEL_SET=${name})
  target_compile_options(${name} PRIVATE ${ARGN})
endfunction()

add_native_module(cpu cpu.cpp)
add_kernel_set(portable)

include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" ALIGNCLI_X86_64)
if(ALIGNCLI_X86_64)
  set(avx2_flags -mavx2 -mbmi -mbmi2 -mpopcnt)
  add_kernel_set(avx2 ${avx2_flags})
  # GCC 12 warns about the deliberately undefined values in its own AVX-512 header.
  set(excused "$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized;-Wno-maybe-uninitialized>")
  add_kernel_set(avx512 ${avx2_flags} -mavx512f -mavx512bw -mavx512dq -mavx512vl "${excused}")
endif()
