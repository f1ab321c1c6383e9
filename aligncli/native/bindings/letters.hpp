// The bindings that pass over the letters in Python's strings.
#pragma once

#include <nanobind/nanobind.h>

namespace aligncli {

void bind_letters(nanobind::module_& module);

}  // namespace aligncli
