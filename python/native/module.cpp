// The private module symsens._native. The public names, defaults and documentation are in the Python files.

#include "arrays.hpp"
#include "support/spice_number.hpp"
#include "symsens/error.hpp"
#include "symsens/schematic.hpp"
#include "symsens/text.hpp"

namespace symsens::python {
namespace {

void translate_error(std::exception_ptr thrown) try {
  if (thrown) std::rethrow_exception(std::move(thrown));
} catch (const Error& error) {
  PyErr_SetObject(py::module_::import("symsens._messages").attr("Error").ptr(), text_of(error.what()).ptr());
}

ReadOptions read_options_from(const py::dict& given) {
  ReadOptions options;
  for (const py::handle path : given["include_paths"])
    options.include_paths.emplace_back(path.cast<std::string>());
  for (const py::handle rule : given["tolerances"])
    options.tolerances.push_back(parse_tolerance(rule.cast<std::string>()));
  // The options in a pickle do not have these keys.
  if (given.contains("include_root")) options.include_root = given["include_root"].cast<std::string>();
  if (given.contains("check_bias")) take(given, "check_bias", options.check_bias);
  // Nor do those of a circuit without a named dialect.
  if (given.contains("dialect")) {
    const auto* const name = std::ranges::find(dialect_names, given["dialect"].cast<std::string>());
    if (name == dialect_names.end())
      throw std::invalid_argument("dialect must be auto, ltspice, pspice, hspice, ngspice or xyce");
    options.dialect = static_cast<Dialect>(name - dialect_names.begin());
  }
  take(given, "values", options.settings);
  take(given, "coil_resistance", options.default_coil_resistance);
  take(given, "bias_timeout", options.bias_seconds);
  return options;
}

/// The snapshot as tuples and lists of bytes, which can be pickled.
py::tuple plain_snapshot(const Circuit& circuit) {
  const Snapshot& snapshot = circuit.snapshot();
  py::list files;
  for (const auto& [path, bytes] : snapshot.files)
    files.append(py::make_tuple(py::bytes(path), py::bytes(bytes)));
  py::list includes;
  for (const auto& [card, file] : snapshot.includes) {
    includes.append(py::make_tuple(py::bytes(card.first), py::bytes(card.second), py::bytes(file.path),
                                   py::bytes(file.identity)));
  }
  return py::make_tuple(py::bytes(snapshot.netlist), files, includes);
}

Snapshot snapshot_from(const py::tuple& plain) {
  Snapshot snapshot{plain[0].cast<std::string>()};
  for (const py::handle file : plain[1])
    snapshot.files.insert(file.cast<std::pair<std::string, std::string>>());
  for (const py::handle include : plain[2]) {
    const auto [from, name, path, identity] = include.cast<std::array<std::string, 4>>();
    snapshot.includes[{from, name}] = {path, identity};
  }
  return snapshot;
}

void bind_circuit(py::module_& module) {
  py::class_<Circuit>(module, "Circuit")
      .def("title", [](const Circuit& self) { return text_of(self.title()); })
      .def("parameters",
           [](const Circuit& self) {
             py::dict values;
             for (const Parameter& parameter : self.parameters())
               values[text_of(parameter.name)] = parameter.nominal;
             return values;
           })
      .def("parts", [](const Circuit& self) { return parts_of(self.parts()); })
      .def("steps",
           [](const Circuit& self) {
             py::dict values;
             for (const Steps& steps : self.steps()) values[text_of(steps.name)] = steps.values;
             return values;
           })
      .def("draws",
           [](const Circuit& self, std::uint64_t run) {
             py::dict values;
             for (const auto& [name, value] : self.draws(run)) values[text_of(name)] = value;
             return values;
           })
      .def("included_models",
           [](const Circuit& self) {
             py::dict models;
             for (const auto& [instance, subcircuit] : self.included_models())
               models[text_of(instance)] = text_of(subcircuit);
             return models;
           })
      .def("warnings", [](const Circuit& self) { return texts_of(self.warnings()); })
      .def("frequencies", &Circuit::frequencies)
      .def("held_parameters", &Circuit::held_parameters)
      .def("netlist", &Circuit::netlist)
      .def("snapshot", plain_snapshot);
  module.def("read", [](const std::string& path, const py::dict& given) {
    return unlocked([&, options = read_options_from(given)] { return Circuit::read(path, options); });
  });
  module.def("parse", [](const std::string& text, const py::dict& given) {
    return unlocked(
        [&, options = read_options_from(given)] { return Circuit::parse(text, "netlist", options); });
  });
  module.def("restore", [](const py::tuple& plain, const py::dict& given) {
    return unlocked([snapshot = snapshot_from(plain), options = read_options_from(given)] {
      return Circuit::restore(snapshot, options);
    });
  });
  module.def("export_netlist", [](const std::string& path, const py::list& folders, const std::string& root) {
    ReadOptions options{.include_root = root};
    for (const py::handle folder : folders) options.include_paths.emplace_back(folder.cast<std::string>());
    const ExportedNetlist netlist = unlocked([&] { return export_netlist(path, options); });
    return py::make_tuple(text_of(netlist.text), texts_of(netlist.warnings));
  });
  module.def("parse_number", parse_number);
  module.def("seems_mega", support::seems_mega);
}

py::tuple evaluate(Broadcaster& self, const py::buffer& results, py::handle all, const py::dict& operands,
                   std::size_t threads) {
  Arrays arrays(self.kernel(), results);
  if (!all.is_none()) arrays.set_parameters(all);
  for (const auto& [operand, value] : operands) arrays.set(operand.cast<std::size_t>(), value);
  arrays.call.threads = threads;
  const CallReport report = unlocked([&] { return self.run(arrays.call, poll_signals); });
  return py::make_tuple(report.redone, report.singular, report.unconverged);
}

/// The row of each entry of the full Hessian of the first output, as the bytes of a square array of int64.
py::bytes hessian_rows(const Layout& layout) {
  std::vector<std::int64_t> rows;
  rows.reserve(layout.variables() * layout.variables());
  for (std::size_t p = 0; p < layout.variables(); ++p) {
    for (std::size_t q = 0; q < layout.variables(); ++q)
      rows.push_back(static_cast<std::int64_t>(layout.hessian(0, p, q) / 2));
  }
  return {reinterpret_cast<const char*>(rows.data()), std::span(rows).size_bytes()};
}

/// The layout of one output. Positions are in rows of complex numbers, as in an ArrayBatch.
void bind_layout(py::module_& module) {
  py::class_<Layout>(module, "Layout")
      .def(py::init([](std::size_t variables, int order) { return Layout{1, variables, order}; }))
      .def("size", [](const Layout& self) { return self.size() / 2; })
      .def("value", [](const Layout& self) { return self.value(0) / 2; })
      .def("jacobian", [](const Layout& self, std::size_t p) { return self.jacobian(0, p) / 2; })
      .def("hessian",
           [](const Layout& self, std::size_t p, std::size_t q) { return self.hessian(0, p, q) / 2; })
      .def("hessian_rows", hessian_rows);
}

void bind_kernel(py::module_& module) {
  py::class_<Broadcaster>(module, "Kernel")
      .def(py::init([](const Circuit& circuit, const py::dict& given) {
        Options options = options_from(given);
        options.for_arrays = true;
        return unlocked([&] { return std::make_unique<Broadcaster>(compile(circuit, options)); });
      }))
      .def("parameters", [](const Broadcaster& self) { return self.kernel().parameters(); })
      .def("nominal", [](const Broadcaster& self) { return self.kernel().nominal(); })
      .def("outputs", [](const Broadcaster& self) { return self.kernel().outputs(); })
      .def("info", [](const Broadcaster& self) { return info_of(self.kernel().info()); })
      .def("evaluate", evaluate);
}

std::string sympy_program(const Circuit& circuit, const py::dict& given) {
  FormulaOptions wanted{
      .style = choice<Style>(given, "style", {"sequence", "coefficients", "expanded", "factored"}),
      .notation = Notation::sympy,
      .digits = std::numeric_limits<double>::max_digits10};
  take(given, "sens", wanted.sensitivity);
  take(given, "max_terms", wanted.most_terms);
  return unlocked([&, options = options_from(given)] { return formula(circuit, options, wanted); });
}

Interval interval_from(py::handle pair) {
  const auto [low, high] = pair.cast<std::pair<double, double>>();
  return {low, high};
}

py::tuple c_source(const Circuit& circuit, const py::dict& given) {
  EmitOptions wanted{.precision = choice<Precision>(given, "precision", {"f64", "f32"}),
                     .optimize = choice<Optimize>(given, "optimize", {"speed", "size"}),
                     .sample_rates = interval_from(given["sample_rates"])};
  take(given, "name", wanted.name);
  take(given, "spread", wanted.spread);
  take(given, "staging", wanted.staged);
  take(given, "coefficients", wanted.coefficients);
  take(given, "digital", wanted.digital);
  take(given, "self_test", wanted.self_test);
  for (const auto& [name, range] : given["ranges"].cast<py::dict>())
    wanted.ranges.emplace_back(name.cast<std::string>(), interval_from(range));
  const CSource code =
      unlocked([&, options = options_from(given)] { return emit_c(circuit, options, wanted); });
  return py::make_tuple(text_of(code.header), text_of(code.source), text_of(code.self_test),
                        code.accuracy ? std::optional(code.accuracy->worst_error) : std::nullopt,
                        texts_of(code.info.warnings));
}

}  // namespace
}  // namespace symsens::python

/// The linker redirects the registration of this module's static destructors to this function, so they never
/// run. At exit, they would destroy LLVM while a daemon thread is still compiling. Python never unloads a
/// module earlier.
int keep_until_exit(void (*destroy)(void*), void* object, void* library) asm("__wrap___cxa_atexit");
int keep_until_exit(void (* /*destroy*/)(void*), void* /*object*/, void* /*library*/) { return 0; }

PYBIND11_MODULE(_native, module) {
  using namespace symsens::python;
  module.attr("version") = SYMSENS_VERSION;
  py::register_local_exception_translator(translate_error);
  bind_circuit(module);
  bind_layout(module);
  bind_kernel(module);
  bind_grid(module);
  bind_statistics(module);
  module.def("sympy_program", sympy_program);
  module.def("c_source", c_source);
}
