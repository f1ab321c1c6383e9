// Tells Python which kernel sets are safe to import. The features mirror CMakeLists.txt.
#include <nanobind/nanobind.h>

NB_MODULE(cpu, module) {
    module.def("kernel_sets", [] {
        nanobind::list names;
        names.append("portable");
#if defined(__x86_64__)
        if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
            __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt")) {
            names.append("avx2");
            if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
                names.append("avx512");
            }
        }
#endif
        return names;
    });
}
