// The models that LTspice adds to every netlist: its defaults, and its standard libraries. A model of the
// user replaces one of the same name, in whatever order the cards come.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "frontend/source/fault.hpp"

namespace symsens::frontend {

class FallbackModels {
 public:
  /// Each function takes a .model card at the top level: one of LTspice, or one of the user.
  void offer(Text card) { offered_.push_back(card); }
  void define(Text card);

  /// The offered cards whose names the user has not defined.
  std::vector<Text> undefined() const;

 private:
  std::vector<Text> offered_;
  std::set<std::string> defined_;
};

}  // namespace symsens::frontend
