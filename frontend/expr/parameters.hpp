// Evaluates expressions, and creates the parameters of the network.
//
// Evaluation is lazy: a definition is evaluated at its first use, once for each instance. So the order of
// definitions does not matter, and unused definitions cost nothing. A name is looked up in the current
// instance, and then in the enclosing instances.
//
// A *setting* is a value other than an element's own: a DC value, a temperature, or a number in a model. A
// parameter that only settings use is not in the circuit's list. To tell the two uses apart, a setting is
// wrapped in a stop_gradient node, which finish() removes again.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/expr/arithmetic.hpp"
#include "frontend/expr/dialect_rules.hpp"
#include "frontend/expr/renumber.hpp"
#include "frontend/expr/scale_letters.hpp"
#include "frontend/parse/hierarchy.hpp"
#include "ir/network/named_settings.hpp"

namespace symsens::frontend {

/// Whether a value may be complex and depend on s. Only the value of Laplace= may. Any value may depend on
/// `hertz`.
enum class Frequency : std::uint8_t { refused, allowed };

/// Returns the placeholder for a probe such as "V(a,b)". Only the values of behavioural sources may have
/// probes.
using Probes = std::function<Value(Text)>;

class Parameters {
 public:
  /// The requests must outlive this object. Their rules may be added later, but before the first element.
  Parameters(ir::Network& network, const Subcircuit& top, Dialect dialect, const ir::Requests& requests,
             Report& report);

  void enter(const Element& instance, const Subcircuit& subcircuit);
  /// Reports the arguments that the subcircuit neither declared nor used.
  void leave();
  /// The current instance's path before a name: "X1.X2.name".
  std::string qualified(std::string_view name) const { return scopes_.back().prefix + std::string(name); }

  /// The number of parallel copies of the current instance: the product of the undeclared m= of this instance
  /// and of the enclosing instances.
  Value multiplicity() const { return scopes_.back().multiplicity; }

  /// Throws Fault on a cycle, or if the nominal value is not finite.
  Value evaluate(const Expression& expression, Frequency frequency = Frequency::refused,
                 const Probes& probes = {});
  /// The same, with a warning for a scale that is unlikely in such a quantity.
  Value evaluate(const Expression& expression, Measure measure);
  /// The warnings of the last evaluation that depend on its probes.
  std::vector<Caution> take_cautions();
  /// The nominal value of an expression that must have one.
  double number(Text expression);
  /// The nominal value, for use as a constant. Sets `is_baked_in` on the parameters in the value, because the
  /// constant will not follow them.
  std::optional<double> number_of(const Value& value);
  /// The value of an expression that this object has built.
  Value value_of(ir::Expr expr) const;
  Dialect dialect() const { return dialect_; }
  /// An element's value. A constant becomes the parameter `name`, and no value at all a symbol of that name.
  /// `percent` is its tolerance, and may be empty.
  Value of_element(const std::string& name, Text where, const Expression& expression, Text percent = {});
  Value of_element(const std::string& name, Text where, const Value& value);
  /// The same for a value that a model supplies. The element gets its parameter even if the value is not
  /// constant.
  Value of_default(const std::string& name, Text where, const Value& setting);

  /// The value times a random factor with a uniform tolerance. A tolerance that cannot be read is reported as
  /// lost.
  Value with_tolerance(const Value& value, Text percent);

  /// Marks a value as a setting. Its random functions are named after `name`.
  Value as_setting(const std::string& name, const Value& value);
  /// Evaluates a setting. Throws Fault if it has no nominal value.
  Value evaluate_setting(const std::string& name, const Expression& expression);
  /// The setting after the requests for `name` have been applied. It must have a nominal value.
  Value on_request(const std::string& name, const Value& value, Text where);
  /// The same for the setting of a model, in the element `owner`.
  Value on_request(const ir::DeviceModel& model, const ir::Setting& setting, const std::string& owner);
  /// The value that the caller gave for this name, if any.
  std::optional<double> given_value(std::string_view name);
  /// The random value from -1 to 1 that all tolerances with this lot number and distribution share.
  Value lot_variate(std::string_view number, Distribution distribution, Text where);
  std::size_t random_calls() const { return random_calls_; }
  ir::Amount amount_of(const Value& value) const;
  Value value_of(const ir::Amount& amount);

  /// Gives the name `temp` the value `celsius`, unless the caller gave another.
  void fix_temperature(const Value& celsius);
  /// Makes the temperature a parameter if the requests name it, and returns it.
  Value request_temperature();

  /// See renumber_parameters(). The result also has "temp".
  std::vector<std::string> finish(ir::LargeSignal& large_signal, bool keeps_settings);
  /// The names of the settings that have replaced a nominal value, sorted.
  std::vector<std::string> used_settings() const;
  const std::set<std::string>& known_settings() const { return named_settings_.known(); }

 private:
  struct Binding {
    enum class State : std::uint8_t { unseen, open, done };

    /// The instance's argument, or else the definition.
    const Assignment* source = nullptr;
    /// The scope that the source is written in.
    std::size_t written_in = 0;
    State state = State::unseen;
    Value value;
    /// The positions in `draws_` of the random functions that each use draws again.
    std::vector<std::size_t> draws;
  };

  /// A call of a random function in a definition, which gives each use of the definition its own value.
  struct Draw {
    /// The variate, or the definition's own parameter if that has absorbed the variate.
    std::size_t parameter = 0;
    std::string_view function;
    Tolerance tolerance;
    /// The variates that were made for uses.
    std::vector<std::size_t> copies;
    bool is_used = false;
  };

  /// A caution, and the position of the operand that it concerns.
  struct Pending {
    Caution caution;
    std::size_t operand = 0;
  };

  struct Scope {
    const Subcircuit* subcircuit = nullptr;
    std::string prefix;
    std::vector<Binding> bindings;
    Value multiplicity{ir::one, 1};
    /// The positions, among the bindings, of the arguments that the subcircuit does not declare.
    Index undeclared;
  };

  struct Setting {
    std::string name;
    double value = 0;
    bool is_used = false;
  };

  /// A variate whose value has not been given a name yet.
  struct Unnamed {
    std::string_view function;
    /// Whether its tolerance is meant to grow with the nominal value.
    bool scales = true;
  };

  struct Place {
    std::size_t scope = 0;
    std::size_t index = 0;
  };

  /// An expression being evaluated, and the binding that waits for it.
  struct Frame {
    const Expression* expression = nullptr;
    std::size_t scope = 0;
    std::optional<Place> target;
    std::size_t next = 0;
    /// In a function's body: the function, where its arguments start among the operands, and the depth of
    /// calls.
    const UserFunction* function = nullptr;
    std::size_t arguments = 0;
    std::size_t depth = 0;
    /// Whether the value will be stored in a binding. A binding outlives the placeholders of probes.
    bool is_shared = false;
    /// In a definition: the variates of the statistical functions that it has called.
    std::vector<std::size_t> variates;
  };

  void open_scope(const Subcircuit& subcircuit, std::string prefix);
  Binding& binding(Place place) { return scopes_[place.scope].bindings[place.index]; }
  std::optional<Place> find(const std::string& folded, const Frame& from) const;
  void perform(const Step& step, const Probes& probes);
  void perform_call(const Step& step, const Probes& probes);
  void report_cautions();
  bool is_multiplicity(const Assignment& m, const Subcircuit& subcircuit);
  Value multiplier(const Assignment& argument);
  void check_undeclared(const Binding& argument, const Subcircuit& subcircuit);
  const UserFunction* find_function(Text name) const;
  void call(const Step& step, const UserFunction& function);
  void push_predefined(Text name, const std::string& folded);
  void push_name(Text name);
  void push_known(Text name, const Value& value);
  void finish_frame();
  void abandon_frames();
  [[noreturn]] void reject_cycle(Text name, const Binding& repeated);
  Value symbol(const std::string& name, Text where);
  Value adopt(const ir::Amount& amount);
  void mark_requested();
  Value create(std::string name, std::optional<double> nominal, Text where, Origin origin);
  std::vector<std::size_t> parameters_in(const Value& value) const;
  Value create_variate(std::string name, double nominal, Text where);
  /// If the step is a random function's, its value with a variate; otherwise `centre` as it is.
  Value randomize(const Step& step, std::span<const Value> arguments, const Value& centre);
  bool draws_for_each_use(Place place, const std::string& name) const;
  /// Like named_with_settings(), for the value of a definition that has called these variates.
  Value named_with_draws(Binding& definition, const std::string& name, const Value& value, Origin origin,
                         std::span<const std::size_t> variates);
  /// The value of a definition for one more use.
  Value drawn_again(const Binding& definition);
  void merge_single_draws();
  void name_variates(const std::string& owner, std::span<const std::size_t> variates);
  /// A value that is constant apart from its random functions becomes the parameter `name`.
  Value named(const std::string& name, const Value& value, Text where, Origin origin);
  /// The same, for a value that may also depend on settings such as the temperature.
  Value named_with_settings(const std::string& name, const Value& value, Text where, Origin origin);
  Value with_own_factor(const std::string& name, const Value& value, Text where);

  ir::Network* network_;
  Report* report_;
  Dialect dialect_;
  Arithmetic math_;
  /// Nothing until the cards that set it have been read.
  std::optional<Value> celsius_;
  bool is_temperature_used_ = false;
  /// Whether the values of elements can have settings in them that depend on parameters.
  bool has_variable_settings_ = false;
  /// The operations evaluated in function bodies so far, and the count at which the current value is refused.
  std::size_t operations_ = 0;
  std::size_t max_operations_ = 0;
  std::vector<Scope> scopes_;
  std::unordered_map<std::string, Value> symbols_;
  /// By folded name.
  std::map<std::string, Setting> settings_;
  std::vector<Origin> origins_;
  const ir::Requests* requests_;
  ir::NamedSettings named_settings_;
  /// By name.
  std::map<std::string, Value> lots_;
  /// By the number of the parameter.
  std::unordered_map<std::size_t, Unnamed> unnamed_;
  std::size_t random_calls_ = 0;
  std::vector<Draw> draws_;
  /// Of the expression being evaluated.
  Frequency frequency_ = Frequency::refused;
  Measure measure_ = Measure::other;
  std::vector<Frame> frames_;
  std::vector<Value> operands_;
  std::vector<Pending> cautions_;
};

}  // namespace symsens::frontend
