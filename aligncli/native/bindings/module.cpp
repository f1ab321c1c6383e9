// The entry point of one kernel set's Python module.
#include "bindings/module.hpp"

// One more level of expansion turns the macro into the kernel set's name.
#define ALIGNCLI_MODULE(name, variable) NB_MODULE(name, variable)

ALIGNCLI_MODULE(ALIGNCLI_KERNEL_SET, module) {
    aligncli::bind_core(module);
    aligncli::bind_clustering(module);
    aligncli::bind_consistency(module);
    aligncli::bind_context(module);
    aligncli::bind_pairwise(module);
    aligncli::bind_general(module);
    aligncli::bind_index(module);
    aligncli::bind_letters(module);
    aligncli::bind_mapping(module);
    aligncli::bind_occurrences(module);
    aligncli::bind_similarity(module);
    aligncli::bind_splicing(module);
    aligncli::bind_trees(module);
    aligncli::bind_progressive(module);
}
