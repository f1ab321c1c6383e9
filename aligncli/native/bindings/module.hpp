// The parts of a kernel set's module. Each adds the classes and functions of one area.
#pragma once

#include <nanobind/nanobind.h>

namespace aligncli {

void bind_core(nanobind::module_& module);
void bind_clustering(nanobind::module_& module);
void bind_consistency(nanobind::module_& module);
void bind_context(nanobind::module_& module);
void bind_pairwise(nanobind::module_& module);
void bind_general(nanobind::module_& module);
void bind_index(nanobind::module_& module);
void bind_letters(nanobind::module_& module);
void bind_mapping(nanobind::module_& module);
void bind_occurrences(nanobind::module_& module);
void bind_similarity(nanobind::module_& module);
void bind_splicing(nanobind::module_& module);
void bind_trees(nanobind::module_& module);
void bind_progressive(nanobind::module_& module);

}  // namespace aligncli
