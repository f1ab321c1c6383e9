cmake_minimum_required(VERSION 3.18...4.0)
project(aligncli LANGUAGES CXX)

option(ALIGNCLI_STRICT "Treat compiler warnings as errors" OFF)
option(ALIGNCLI_SANITIZE "Check memory accesses and undefined behaviour at run time" OFF)
set(ALIGNCLI_KERNEL_SETS portable avx2 avx512 CACHE STRING "The kernel sets to build")

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_library(ZLIB_LIBRARY NAMES z libz.so.1 REQUIRED)

function(set_compile_options target)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  # Fused multiply-adds would round differently from one kernel set to the next.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -ffp-contract=off)
  if(ALIGNCLI_STRICT)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  if(ALIGNCLI_SANITIZE)
    set(checks -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(${target} PRIVATE ${checks} -D_GLIBCXX_ASSERTIONS -O1 -g1)
    target_link_options(${target} PRIVATE ${checks})
  endif()
endfunction()

# The modules go beside the package rather than into it, so that Python finds them even when it is
# started in a checkout, whose source folder hides the installed package.
function(add_native_module name)
  nanobind_add_module(${name} NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN aligncli_${name} ${ARGN})
  set_compile_options(${name})
  install(TARGETS ${name} LIBRARY DESTINATION _aligncli)
endfunction()

# Code that is compiled once, for any CPU, and linked into every kernel set.
function(add_common_code name)
  add_library(${name} OBJECT ${ARGN})
  set_compile_options(${name})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
  target_compile_options(${name} PRIVATE -fno-stack-protector)  # as nanobind does for its modules
endfunction()

# Code that only passes values on spends its compile time on headers, so it is read as one file.
function(compile_as_glue target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(${target} PRIVATE $<IF:$<CONFIG:Release>,-O2,-O0>)
endfunction()

# These gain from vectors or bit counts, so each kernel set compiles them for its own instructions.
set(kernel_sources
  clustering/screen.cpp
  consistency/posteriors.cpp
  context/network.cpp
  general/best_gap.cpp
  general/region.cpp
  index/partition.cpp
  occurrences/pieces.cpp
  occurrences/scan.cpp
  occurrences/verifier.cpp
  pairwise/distances.cpp
  pairwise/gapless.cpp
  pairwise/lane_scores.cpp
  pairwise/lanes.cpp
  pairwise/tiled.cpp
  pairwise/weak_local.cpp
  progressive/align.cpp
  similarity/composition.cpp
  similarity/exact_seeds.cpp
  similarity/extension.cpp
  similarity/neighbour_seeds.cpp
  similarity/spaced_seeds.cpp
  similarity/band_score.cpp
  similarity/banded_pass.cpp
  splicing/box.cpp
  splicing/codon_box.cpp
  trees/differences.cpp
  trees/distances.cpp
  trees/likelihood.cpp
  trees/linkage.cpp
  trees/parsimony.cpp
)
file(GLOB binding_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} bindings/*.cpp)
file(GLOB scalar_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cpp)
list(REMOVE_ITEM scalar_sources ${kernel_sources} ${binding_sources})
list(REMOVE_ITEM binding_sources bindings/module.cpp)

add_native_module(cpu cpu.cpp)
get_target_property(nanobind_library cpu LINK_LIBRARIES)
compile_as_glue(${nanobind_library})

add_common_code(bindings ${binding_sources})
target_link_libraries(bindings PRIVATE ${nanobind_library})
compile_as_glue(bindings)

add_common_code(scalar ${scalar_sources})
target_precompile_headers(scalar PRIVATE core/monitor.hpp core/path.hpp)

# Each kernel set is a whole module. In a shared one, the linker could give portable code the
# AVX-512 copy of an inline function. The common code is portable, so it is safe in all of them.
function(add_kernel_set name)
  if(NOT name IN_LIST ALIGNCLI_KERNEL_SETS)
    return()
  endif()
  add_native_module(${name} bindings/module.cpp ${kernel_sources})
  # The common code comes last, so that the linker prefers the set's own copy of an inline function.
  target_link_libraries(${name} PRIVATE bindings scalar Threads::Threads ${ZLIB_LIBRARY})
  # Most of the time would otherwise go into reading the same headers again and again.
  target_precompile_headers(${name} PRIVATE core/monitor.hpp core/path.hpp simd/vector.hpp)
  target_compile_definitions(${name} PRIVATE ALIGNCLI_KERNEL_SET=${name})
  target_compile_options(${name} PRIVATE ${ARGN})
endfunction()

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
