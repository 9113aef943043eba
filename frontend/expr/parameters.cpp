#include "frontend/expr/parameters.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <ranges>
#include <utility>

#include "frontend/source/limits.hpp"
#include "support/ranges.hpp"

namespace symsens::frontend {
namespace {

/// By the name of an element or a keyword: "R1", "Cpar", "GBW".
Measure measure_of(Text name) {
  const std::string folded = support::fold_case(name);
  if (folded.starts_with('r')) return Measure::ohms;
  if (folded.starts_with('c')) return Measure::farads;
  if (folded.starts_with('l')) return Measure::reactive;
  return folded == "gbw" ? Measure::hertz : Measure::other;
}

}  // namespace

Parameters::Parameters(ir::Network& network, const Subcircuit& top, Dialect dialect,
                       const ir::Requests& requests, Report& report)
    : network_(&network),
      report_(&report),
      dialect_(dialect),
      math_(network.graph),
      requests_(&requests),
      named_settings_(requests, network.graph, network.parameters) {
  for (const auto& [name, value] : requests.values) settings_[support::fold_case(name)] = {name, value};
  open_scope(top, "");
}

double Parameters::number(Text expression) {
  const std::optional<double> nominal = number_of(evaluate(parse_expression(expression)));
  if (!nominal)
    throw Fault(expression, fmt::format("'{}' has no value", expression),
                "define the names in this expression with .param");
  return *nominal;
}

Value Parameters::evaluate(const Expression& expression, Measure measure) {
  measure_ = measure;
  const Value value = evaluate(expression);
  measure_ = Measure::other;
  return value;
}

Value Parameters::evaluate(const Expression& expression, Frequency frequency, const Probes& probes) try {
  frequency_ = frequency;
  operands_.clear();
  cautions_.clear();
  max_operations_ = std::min(operations_ + limits::operations_in_value, limits::operations);
  frames_.push_back({&expression, scopes_.size() - 1});
  while (!frames_.empty()) {
    Frame& frame = frames_.back();
    if (frame.next == frame.expression->steps.size()) {
      finish_frame();
    } else {
      perform(frame.expression->steps[frame.next++], probes);
    }
  }
  const Value result = operands_.back();
  if (result.nominal && !std::isfinite(*result.nominal)) {
    throw Fault(expression.text,
                fmt::format("the value of '{}' is not a finite real number", expression.text),
                "look for a division by zero, an overflow, or an argument outside a function's domain");
  }
  report_cautions();
  return result;
} catch (const Fault&) {
  abandon_frames();
  throw;
}

void Parameters::report_cautions() {
  std::erase_if(cautions_, [&](const Pending& pending) {
    const auto& [condition, warning] = pending.caution;
    if (condition.nominal.value_or(0) != 0) report_->remark(warning);
    return condition.nominal.has_value();
  });
}

std::vector<Caution> Parameters::take_cautions() {
  return support::transformed(std::exchange(cautions_, {}), &Pending::caution);
}

Value Parameters::of_element(const std::string& name, Text where, const Expression& expression,
                             Text percent) {
  if (expression.steps.empty()) {
    // At the top level, "R1 a b" means "R1 a b {R1}".
    if (scopes_.size() > 1 || name != where) return symbol(name, where);
    return evaluate({where, {{Step::Kind::name, 0, 0, where}}});
  }
  return of_element(name, where, with_tolerance(evaluate(expression, measure_of(where)), percent));
}

Value Parameters::of_element(const std::string& name, Text where, const Value& value) {
  const std::size_t made = origins_.size();
  const Value own = named_with_settings(name, value, where, {.is_element = true});
  return origins_.size() > made ? own : with_own_factor(name, own, where);
}

std::vector<std::string> Parameters::finish(ir::LargeSignal& large_signal, bool keeps_settings) {
  merge_single_draws();
  mark_requested();
  std::vector<std::string> constants =
      renumber_parameters(*network_, large_signal, origins_, keeps_settings, *report_);
  if (!scopes_.front().subcircuit->parameter_index.contains("temp")) constants.emplace_back("temp");
  // Only now is it known which elements have the name "R1.value".
  for (ir::Parameter& parameter : network_->parameters) {
    if (const auto value = given_value(parameter.name)) parameter.nominal = value;
  }
  return constants;
}

std::vector<std::string> Parameters::used_settings() const {
  std::vector<std::string> names;
  for (const auto& [folded, given] : settings_) {
    if (given.is_used || known_settings().contains(folded)) names.push_back(given.name);
  }
  return names;
}

std::optional<double> Parameters::given_value(std::string_view name) {
  const auto found = settings_.find(support::fold_case(name));
  if (found == settings_.end()) return std::nullopt;
  found->second.is_used = true;
  return found->second.value;
}

/// Within a subcircuit, the r on the right of "r={2*r}" is the one outside.
std::optional<Parameters::Place> Parameters::find(const std::string& folded, const Frame& from) const {
  for (std::size_t scope = from.scope + 1; scope-- > 0;) {
    const Index& undeclared = scopes_[scope].undeclared;
    const Index& index =
        undeclared.contains(folded) ? undeclared : scopes_[scope].subcircuit->parameter_index;
    const auto found = index.find(folded);
    if (found == index.end()) continue;
    const bool is_itself = from.target && from.target->scope == scope && from.target->index == found->second;
    if (!is_itself || scope == 0) return Place{scope, found->second};
  }
  return std::nullopt;
}

void Parameters::perform(const Step& step, const Probes& probes) {
  switch (step.kind) {
    case Step::Kind::number: {
      const bool is_whole = std::ranges::all_of(frames_ | std::views::reverse, [](const Frame& frame) {
        return frame.expression->steps.size() == 1;
      });
      return operands_.push_back(
          math_.constant(scaled_value(step, {dialect_, measure_, is_whole}, *report_)));
    }
    case Step::Kind::name: return push_name(step.text);
    case Step::Kind::probe:
      if (!probes || frames_.back().is_shared)
        throw Fault(step.text, "this value cannot depend on a voltage or current", "use a B source");
      return operands_.push_back(probes(step.text));
    case Step::Kind::call: break;
  }
  if (const UserFunction* function = find_function(step.text)) return call(step, *function);
  perform_call(step, probes);
}

void Parameters::perform_call(const Step& step, const Probes& probes) {
  const std::size_t first = operands_.size() - step.arguments;
  const std::span<Value> arguments = std::span(operands_).subspan(first);
  if (step.arguments == 2) check_power_chain(*std::prev(&step), step, *report_);
  const Usage usage{dialect_, frequency_ == Frequency::allowed, probes && !frames_.back().is_shared};
  auto [value, caution] = apply_in_dialect(step, arguments, usage, math_, *report_);
  for (Pending& pending : cautions_ | std::views::reverse) {
    if (pending.operand < first) break;
    // An alternative that is not selected needs no warning.
    Value& condition = pending.caution.condition;
    const Value never = math_.constant(0);
    if (is_conditional(step) && pending.operand == first + 1)
      condition = math_.select(arguments[0], condition, never);
    if (is_conditional(step) && pending.operand == first + 2)
      condition = math_.select(arguments[0], never, condition);
    pending.operand = first;
  }
  if (caution && cautions_.size() < limits::errors) cautions_.push_back({std::move(*caution), first});
  const Value result = randomize(step, arguments, value);
  operands_.resize(first);
  operands_.push_back(result);
}

const UserFunction* Parameters::find_function(Text name) const {
  for (std::size_t scope = frames_.back().scope + 1; scope-- > 0;) {
    const auto& functions = scopes_[scope].subcircuit->functions;
    if (functions.empty()) continue;
    if (const auto found = functions.find(support::fold_case(name)); found != functions.end())
      return &found->second;
  }
  return nullptr;
}

/// The arguments stay on the operand stack until the body has been evaluated. Other names in the body are
/// looked up in the caller's scope.
void Parameters::call(const Step& step, const UserFunction& function) {
  if (step.arguments != function.arguments.size()) reject_argument_count(step, function.arguments.size());
  const Frame caller = frames_.back();
  if (caller.depth == limits::nesting) {
    throw Fault(step.text,
                fmt::format("calls of '{}' are nested more than {} deep", step.text, limits::nesting),
                "a function cannot call itself");
  }
  operations_ += function.body.steps.size();
  if (operations_ > max_operations_)
    throw Fault(frames_.front().expression->text,
                "the functions in this value expand to too many operations");
  frames_.push_back({.expression = &function.body,
                     .scope = caller.scope,
                     .function = &function,
                     .arguments = operands_.size() - step.arguments,
                     .depth = caller.depth + 1,
                     .is_shared = caller.is_shared});
}

void Parameters::push_predefined(Text name, const std::string& folded) {
  if (folded == "s") return push_known(name, {ir::laplace_s, std::nullopt});
  if (folded == "pi") return operands_.push_back(math_.constant(std::numbers::pi));
  if ((folded == "hertz" || (folded == "freq" && dialect_ == Dialect::xyce)) && !settings_.contains(folded))
    return operands_.push_back(math_.divide(math_.angular_frequency(), math_.constant(2 * std::numbers::pi)));
  if (folded != "temp" && folded != "temper") return operands_.push_back(symbol(std::string(name), name));
  if (!celsius_)
    throw Fault(name, "this value is needed before the circuit's temperature is known",
                "write a number instead of the name");
  is_temperature_used_ = true;
  operands_.push_back(*celsius_);
}

void Parameters::push_name(Text name) {
  const std::string folded = support::fold_case(name);
  const Frame& frame = frames_.back();
  if (frame.function != nullptr) {
    const auto argument = frame.function->arguments.find(folded);
    if (argument != frame.function->arguments.end())
      return operands_.push_back(Value(operands_[frame.arguments + argument->second]));
  }
  const std::optional<Place> place = find(folded, frame);
  if (!place) return push_predefined(name, folded);
  if (folded == "s" && frequency_ == Frequency::allowed) {
    throw Fault(name, "'s' is the frequency here, but a parameter has that name too", "rename the parameter");
  }
  Binding& found = binding(*place);
  if (found.state == Binding::State::done) return push_known(name, drawn_again(found));
  if (found.state == Binding::State::open) reject_cycle(name, found);
  found.state = Binding::State::open;
  frames_.push_back(
      {.expression = &found.source->value, .scope = found.written_in, .target = place, .is_shared = true});
}

void Parameters::push_known(Text name, const Value& value) {
  if (frequency_ == Frequency::refused && network_->graph.traits(value.expr).complex) {
    throw Fault(
        name, "a value cannot depend on the frequency 's'",
        "use capacitors and inductors, the real frequency 'hertz', or Laplace={...} on an E or G card");
  }
  operands_.push_back(value);
}

void Parameters::finish_frame() {
  const Frame frame = std::move(frames_.back());
  frames_.pop_back();
  if (frame.function != nullptr) {
    operands_.erase(operands_.begin() + static_cast<std::ptrdiff_t>(frame.arguments), operands_.end() - 1);
    for (Pending& pending : cautions_) pending.operand = std::min(pending.operand, frame.arguments);
    std::ranges::copy(frame.variates, std::back_inserter(frames_.back().variates));
  }
  const std::optional<Place> target = frame.target;
  if (!target) return;
  Binding& waiting = binding(*target);
  waiting.value = operands_.back();
  if (math_.literal(waiting.value) || !unnamed_.empty() || has_variable_settings_) {
    const Scope& scope = scopes_[target->scope];
    const std::vector<Assignment>& own = scope.subcircuit->parameters;
    const std::string name = scope.prefix + std::string(target->index < own.size() ? own[target->index].name
                                                                                   : waiting.source->name);
    const Origin origin = target->scope == 0 ? Origin{.rank = target->index} : Origin{};
    waiting.value = !frame.variates.empty() && draws_for_each_use(*target, name)
                        ? named_with_draws(waiting, name, waiting.value, origin, frame.variates)
                        : named_with_settings(name, waiting.value, waiting.source->name, origin);
  }
  waiting.state = Binding::State::done;
  operands_.back() = drawn_again(waiting);
}

/// A definition that failed has an unknown value from now on, so that its uses cause no further errors.
void Parameters::abandon_frames() {
  for (const Frame& frame : frames_) {
    if (!frame.target) continue;
    binding(*frame.target).state = Binding::State::done;
    binding(*frame.target).value = {ir::one, std::nullopt};
  }
  frames_.clear();
  measure_ = Measure::other;
}

void Parameters::reject_cycle(Text name, const Binding& repeated) {
  std::vector<std::string> cycle;
  for (const Frame& frame : frames_) {
    if (!frame.target) continue;
    const Binding& member = binding(*frame.target);
    if (&member == &repeated || !cycle.empty()) cycle.push_back(fmt::format("'{}'", member.source->name));
  }
  const char* fault =
      cycle.size() == 1 ? "is defined in terms of itself" : "are defined in terms of each other";
  throw Fault(name, fmt::format("{} {}", support::list_in_words(cycle), fault),
              "replace one definition in the cycle with a number");
}

Value Parameters::symbol(const std::string& name, Text where) {
  const auto [entry, is_new] = symbols_.try_emplace(support::fold_case(name));
  if (is_new) entry->second = create(name, std::nullopt, where, {});
  return entry->second;
}

Value Parameters::create(std::string name, std::optional<double> nominal, Text where, Origin origin) {
  origin.written = nominal;
  if (const auto value = given_value(name)) nominal = value;
  const ir::ParameterId id(network_->parameters.size());
  network_->parameters.push_back({std::move(name), nominal, report_->locate(where)});
  origins_.push_back(origin);
  return {network_->graph.parameter(id), nominal};
}

}  // namespace symsens::frontend
