// Python's view of context/: the built-in model.
#include "bindings/bindings.hpp"
#include "context/network.hpp"

namespace aligncli {

void bind_context(nanobind::module_& module) {
    using context::Network, nanobind::bytes;

    const auto without_gil = [](auto compute) {
        const auto numbers = [&] {
            const nanobind::gil_scoped_release release;
            return compute();
        }();
        return bytes(numbers.data(), numbers.size() * sizeof numbers[0]);
    };
    nanobind::class_<Network>(module, "ContextNetwork")
        .def("__init__",
             [](Network* self, bytes file) {
                 std::vector<float> weights(file.size() / sizeof(float));
                 std::copy_n(file.c_str(), weights.size() * sizeof(float),
                             reinterpret_cast<char*>(weights.data()));
                 new (self) Network(weights);
             })
        .def("vectors",
             [=](const Network& self, bytes codes, float length) {
                 return without_gil(
                     [&, letters = letters_of(codes)] { return self.vectors(letters, length); });
             })
        .def("logits", [=](const Network& self, bytes codes) {
            return without_gil([&, letters = letters_of(codes)] { return self.logits(letters); });
        });
}

}  // namespace aligncli
