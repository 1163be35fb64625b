// The extension module. Each other file in this folder binds one submodule.
#include "bind/arrays.hpp"
#include "dispatch.hpp"

using namespace haversack;

NB_MODULE(_kernels, module) {
  module.def("best_instruction_set", [] { return int(best_instruction_set()); });
  module.def("use_instruction_set", [](int level) {
    if (level < 0 || level > int(best_instruction_set())) throw nb::value_error("no such instruction set here");
    instruction_set = InstructionSet(level);
  });
  for (const Submodule* submodule : Submodule::all()) {
    auto target = module.def_submodule(submodule->name);
    submodule->bind(target);
  }
}
