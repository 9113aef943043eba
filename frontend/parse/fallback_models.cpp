#include "frontend/parse/fallback_models.hpp"

#include "frontend/source/cards.hpp"
#include "support/diagnostic.hpp"

namespace symsens::frontend {
namespace {

std::string name_of(Text card) { return support::fold_case(second_word(card)); }

}  // namespace

void FallbackModels::define(Text card) { defined_.insert(name_of(card)); }

std::vector<Text> FallbackModels::undefined() const {
  std::vector<Text> cards = offered_;
  std::erase_if(cards, [&](Text card) { return defined_.contains(name_of(card)); });
  return cards;
}

}  // namespace symsens::frontend
