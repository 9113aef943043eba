#include "passes/lower/schedule.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "passes/lower/tape_copier.hpp"
#include "support/tuning.hpp"

namespace symsens::passes {
namespace {

using ir::Instruction;
using ir::Opcode;
using ir::ValueId;

class Scheduler {
 public:
  explicit Scheduler(const ir::Tape& tape) : tape_(tape), copier_(tape), facts_(tape.instructions.size()) {
    find_users();
    for (std::size_t i = 0; i < facts_.size(); ++i) classify(ValueId(i));
  }

  ir::Tape run() && {
    for (std::size_t i = 0; i < facts_.size(); ++i) {
      if (!is_needed(ValueId(i)) || facts_[i].is_lazy) continue;
      eager_.emplace_back(i);
      while (!eager_.empty()) {
        const ValueId next = eager_.back();
        eager_.pop_back();
        emit_with_operands(next);
      }
    }
    return std::move(copier_.target());
  }

 private:
  static constexpr std::uint32_t no_parameter = std::numeric_limits<std::uint32_t>::max();

  struct Facts {
    /// Its users are a range of `users_`.
    std::uint32_t first_user = 0;
    std::uint32_t user_count = 0;
    std::uint32_t uses_left = 0;
    /// For a lazy value: its one parameter, and how far it is from the loads.
    std::uint32_t parameter = no_parameter;
    std::uint8_t depth = 0;
    bool is_lazy = false;
    bool is_done = false;
  };

  Facts& facts(ValueId id) { return facts_[id.index()]; }
  bool is_needed(ValueId id) { return ir::is_store(tape_[id].opcode) || facts(id).user_count > 0; }
  std::span<const ValueId> users(ValueId id) {
    return std::span(users_).subspan(facts(id).first_user, facts(id).user_count);
  }

  void find_users() {
    const auto for_each_use = [&](const auto& visit) {
      for (std::size_t i = facts_.size(); i-- > 0;) {
        if (!is_needed(ValueId(i))) continue;
        for (const ValueId operand : tape_[ValueId(i)].operands()) visit(facts(operand), ValueId(i));
      }
    };
    for_each_use([](Facts& used, ValueId) { ++used.user_count; });
    std::uint32_t uses = 0;
    for (Facts& each : facts_) each.first_user = std::exchange(uses, uses + each.user_count);
    users_.resize(uses);
    for_each_use([&](Facts& used, ValueId user) { users_[used.first_user + used.uses_left++] = user; });
  }

  void classify(ValueId id) {
    const Instruction& instruction = tape_[id];
    Facts& own = facts(id);
    if (ir::is_store(instruction.opcode) ||
        !std::ranges::all_of(instruction.operands(), [&](ValueId v) { return facts(v).is_lazy; }))
      return;
    if (instruction.opcode == Opcode::parameter) own.parameter = instruction.index;
    bool has_one_parameter = true;
    for (const ValueId operand : instruction.operands()) {
      const Facts& other = facts(operand);
      own.depth = std::max<std::uint8_t>(own.depth, other.depth + 1);
      has_one_parameter =
          has_one_parameter && (other.parameter == no_parameter || own.parameter == no_parameter ||
                                other.parameter == own.parameter);
      own.parameter = std::min(own.parameter, other.parameter);
    }
    if (has_one_parameter && own.depth <= tuning::code::max_lazy_depth) {
      own.is_lazy = true;
    } else {
      // At this depth, only further sums are lazy.
      own.depth = tuning::code::max_lazy_depth;
      own.is_lazy = instruction.opcode == Opcode::add || instruction.opcode == Opcode::subtract;
    }
  }

  /// Whether the instruction can run now without increasing the number of live values.
  bool should_run_early(ValueId id) {
    if (facts(id).is_done || facts(id).is_lazy) return false;
    const std::span<const ValueId> operands = tape_[id].operands();
    if (!std::ranges::all_of(operands, [&](ValueId v) { return facts(v).is_done || facts(v).is_lazy; }))
      return false;
    const auto dies_here = [&](ValueId v) {
      return facts(v).is_done && !ir::is_load(tape_[v].opcode) &&
             facts(v).uses_left == std::ranges::count(operands, v);
    };
    const auto is_stored = [&](ValueId user) { return ir::is_store(tape_[user].opcode); };
    return std::ranges::any_of(operands, dies_here) || std::ranges::all_of(users(id), is_stored);
  }

  void run_users_early(ValueId id) {
    for (const ValueId user : users(id)) {
      if (should_run_early(user)) eager_.push_back(user);
    }
  }

  void emit_with_operands(ValueId id) {
    pending_.push_back(id);
    while (!pending_.empty()) {
      const ValueId next = pending_.back();
      const std::span<const ValueId> operands = tape_[next].operands();
      const auto missing = std::ranges::find_if(operands, [&](ValueId v) { return !facts(v).is_done; });
      if (missing != operands.end()) {
        pending_.push_back(*missing);
        continue;
      }
      pending_.pop_back();
      if (!facts(next).is_done) emit(next);
    }
  }

  void emit(ValueId id) {
    copier_.copy(id);
    facts(id).is_done = true;
    for (const ValueId operand : tape_[id].operands()) {
      if (--facts(operand).uses_left == 1) run_users_early(operand);
    }
    run_users_early(id);
  }

  const ir::Tape& tape_;
  TapeCopier copier_;
  std::vector<Facts> facts_;
  std::vector<ValueId> users_;
  std::vector<ValueId> eager_;
  std::vector<ValueId> pending_;
};

/// Adds values up as they come, in two chains so that the additions do not wait for each other.
class RunningSum {
 public:
  explicit RunningSum(ir::Tape& tape) : tape_(tape) {}

  void add(ValueId value) {
    chains_.push_back(
        chains_.size() < 2 ? value : tape_.append({.opcode = Opcode::add, .slots = {take_chain(), value}}));
  }

  /// For a sum that only has to be finite if all values are: one multiply-add takes two of them.
  void watch(ValueId value) {
    if (chains_.size() < 2) return add(value);
    waiting_.push_back(value);
    if (waiting_.size() < 2) return;
    chains_.push_back(
        tape_.append({.opcode = Opcode::multiply_add, .slots = {waiting_[0], value, take_chain()}}));
    waiting_.clear();
  }

  std::optional<ValueId> total() {
    if (!waiting_.empty()) add(waiting_.front());
    if (chains_.size() == 2) return tape_.append({.opcode = Opcode::add, .slots = {chains_[0], chains_[1]}});
    return chains_.empty() ? std::nullopt : std::optional(chains_.front());
  }

 private:
  ValueId take_chain() {
    const ValueId oldest = chains_.front();
    chains_.erase(chains_.begin());
    return oldest;
  }

  ir::Tape& tape_;
  std::vector<ValueId> chains_;
  std::vector<ValueId> waiting_;
};

}  // namespace

ir::Tape schedule(const ir::Tape& tape) { return Scheduler(tape).run(); }

ir::Tape gather_error_estimates(const ir::Tape& tape, Watch watch, const std::vector<bool>& is_bounded) {
  TapeCopier copier(tape);
  ir::Tape& target = copier.target();
  target.instructions.reserve(tape.instructions.size() + tape.result_count + 2);
  RunningSum error_estimates(target);
  RunningSum watched(target);
  for (std::size_t i = 0; i < tape.instructions.size(); ++i) {
    const Instruction& instruction = tape.instructions[i];
    if (instruction.opcode != Opcode::error_estimate) copier.copy(ValueId(i));
    if (!ir::is_store(instruction.opcode)) continue;
    if (instruction.opcode == Opcode::result && !is_bounded.empty() && is_bounded[instruction.index])
      continue;
    if (instruction.opcode == Opcode::error_estimate && instruction.index == ir::summand) {
      error_estimates.add(copier.image(instruction.slots[0]));
    } else if (watch == Watch::singly) {
      watched.add(copier.image(instruction.slots[0]));
    } else {
      watched.watch(copier.image(instruction.slots[0]));
    }
  }
  // x - x is 0 if x is finite, and NaN if it is not.
  if (const std::optional<ValueId> x = watched.total()) {
    error_estimates.add(target.append({.opcode = Opcode::subtract, .slots = {*x, *x}}));
  }
  target.append({.opcode = Opcode::error_estimate, .slots = {error_estimates.total().value_or(ValueId())}});
  return std::move(target);
}

}  // namespace symsens::passes
