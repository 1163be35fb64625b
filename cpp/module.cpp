// The extension module. The bindings.cpp of each folder adds one submodule.
#include <nanobind/nanobind.h>

#include "support/arrays.hpp"
#include "support/dispatch.hpp"

using namespace haversack;

NB_MODULE(_kernels, module) {
  module.def("best_instruction_set", [] { return int(best_instruction_set()); });
  module.def("instruction_set_name", [](size_t level) {
    if (level >= std::size(kInstructionSetNames)) throw nb::value_error("no such instruction set here");
    return kInstructionSetNames[level];
  });
  module.def("use_instruction_set", [](int level) {
    if (level < 0 || level > int(best_instruction_set())) throw nb::value_error("no such instruction set here");
    instruction_set = InstructionSet(level);
  });
  for (const Submodule* submodule : Submodule::all()) {
    auto target = module.def_submodule(submodule->name);
    submodule->bind(target);
  }
}
