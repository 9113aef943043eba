// Conversions between the library's types and Python's types. NumPy is used only through the buffer protocol,
// so one build works with all NumPy versions.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <span>

#include "lock.hpp"
#include "support/diagnostic.hpp"
#include "symsens/kernel.hpp"

namespace symsens::python {

namespace py = pybind11;

/// Decodes a message. The paths in a message may not be valid UTF-8.
inline py::str text_of(std::string_view bytes) {
  PyObject* const text =
      PyUnicode_DecodeUTF8(bytes.data(), static_cast<py::ssize_t>(bytes.size()), "backslashreplace");
  if (text == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(text);
}

inline py::list texts_of(std::span<const std::string> all) {
  py::list texts;
  for (const std::string& each : all) texts.append(text_of(each));
  return texts;
}

/// The enumerator that `given[key]` names. The words are in the order of the enumerators.
template <class Enum>
Enum choice(const py::dict& given, const char* key, const std::vector<std::string>& words) {
  const std::string word = py::str(given[key]);
  const auto found = std::ranges::find(words, word);
  if (found == words.end())
    throw py::value_error(std::string(key) + " is '" + word + "', but the choices are " +
                          support::list_in_words(words));
  return static_cast<Enum>(found - words.begin());
}

template <class Value>
void take(const py::dict& given, const char* key, Value& target) try {
  target = given[key].cast<Value>();
} catch (const py::cast_error&) {
  throw py::type_error(std::string(key) + " cannot be " + std::string(py::repr(given[key])));
}

inline Options options_from(const py::dict& given) {
  Options options{.method = choice<Method>(given, "method", {"auto", "extract", "eliminate"}),
                  .form = choice<Form>(given, "form", {"auto", "hoang", "bode"}),
                  .effort = choice<Effort>(given, "effort", {"normal", "high"}),
                  .engine = choice<Engine>(given, "engine", {"auto", "native", "interpreter"}),
                  .on_step = [](std::string_view) { poll_signals(); }};
  take(given, "outputs", options.outputs);
  take(given, "input", options.input);
  take(given, "wrt", options.variables);
  take(given, "order", options.order);
  take(given, "by_s", options.by_s);
  take(given, "sideband", options.sideband);
  take(given, "frequencies", options.frequencies);
  take(given, "hold_bias", options.hold_bias);
  if (given.contains("operating_point")) take(given, "operating_point", options.operating_point);
  if (given.contains("vector_bits")) take(given, "vector_bits", options.max_vector_bits);
  if (given.contains("precise")) take(given, "precise", options.precise);
  return options;
}

/// The fields of Python's Part.
inline py::list parts_of(std::span<const Part> parts) {
  py::list all;
  for (const Part& part : parts)
    all.append(py::make_tuple(part.name, part.nominal, part.absolute_tolerance(),
                              name_of(part.tolerance.distribution)));
  return all;
}

/// The fields of Python's KernelInfo.
inline py::tuple info_of(const KernelInfo& info) {
  return py::make_tuple(name_of(info.method), name_of(info.engine), info.lanes, info.operations,
                        texts_of(info.reasons), texts_of(info.warnings));
}

void bind_grid(py::module_& module);
void bind_statistics(py::module_& module);

}  // namespace symsens::python
