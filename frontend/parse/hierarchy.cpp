#include "frontend/parse/hierarchy.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/parse/stray_text.hpp"
#include "frontend/source/cards.hpp"
#include "frontend/source/limits.hpp"

namespace symsens::frontend {
namespace {

/// The size of a subcircuit after flattening. The counts are doubles, because they can grow exponentially.
struct Size {
  double elements = 0;
  double words = 0;
  double bytes = 0;
  std::size_t depth = 0;

  void add_card(const Words& card) {
    words += static_cast<double>(card.size());
    bytes += static_cast<double>(card.card().size());
  }

  void add_instance(Text name, const Size& inner) {
    elements += inner.elements;
    words += inner.words;
    bytes += inner.bytes + inner.words * static_cast<double>(name.size() + 1);
    depth = std::max(depth, inner.depth + 1);
  }
};

void require_within_limits(const Size& size, Text where) {
  if (size.depth > limits::nesting) {
    throw Fault(where, fmt::format("subcircuits are nested more than {} deep", limits::nesting));
  }
  if (size.elements > limits::flat_elements || size.bytes > limits::flat_bytes) {
    throw Fault(
        where,
        fmt::format(
            "the circuit is too large: with {}, the flattened circuit has {:.3g} elements and {:.3g} bytes",
            where, size.elements, size.bytes),
        fmt::format("the limits are {} elements and {} GiB", limits::flat_elements,
                    limits::flat_bytes >> 30U));
  }
}

bool has_same_cards(const Block& a, const Block& b) {
  return a.header == b.header && a.elements == b.elements && a.parameters == b.parameters &&
         a.models == b.models;
}

bool uses_m(const Subcircuit& subcircuit) {
  const auto in_value = [](const Expression& value) {
    return std::ranges::any_of(value.steps, [](const Step& step) {
      return step.kind == Step::Kind::name && is_keyword(step.text, "m");
    });
  };
  const auto in_element = [&](const Element& element) {
    return in_value(element.value) || std::ranges::any_of(element.keywords, in_value, &Assignment::value);
  };
  return std::ranges::any_of(subcircuit.elements, in_element) ||
         std::ranges::any_of(subcircuit.parameters, in_value, &Assignment::value);
}

class HierarchyParser {
 public:
  HierarchyParser(const Deck& deck, const TopLevelNumber& number, Report& report)
      : deck_(&deck),
        number_(&number),
        report_(&report),
        subcircuits_(deck.blocks.size()),
        sizes_(deck.blocks.size()),
        states_(deck.blocks.size()) {}

  std::vector<Subcircuit> parse() && {
    enter(0);
    while (!path_.empty()) step();
    report_->stop_on_errors();
    return std::move(subcircuits_);
  }

 private:
  enum class State : std::uint8_t { unseen, open, done };

  struct Visit {
    std::size_t block = 0;
    std::size_t next = 0;
  };

  /// A depth-first walk: an instance is checked once its subcircuit is done.
  void step() {
    const auto [block, next] = path_.back();
    const std::vector<Element>& elements = subcircuits_[block].elements;
    if (next == elements.size()) {
      states_[block] = State::done;
      return path_.pop_back();
    }
    const Element& element = elements[next];
    if (element.kind == Kind::instance) {
      if (states_[element.subcircuit] == State::unseen) return enter(element.subcircuit);
      report_->attempt([&] { check_instance(element); });
      add_size(sizes_[block], element);
    }
    ++path_.back().next;
  }

  void add_size(Size& size, const Element& instance) {
    size.add_instance(instance.name, Size(sizes_[instance.subcircuit]));
    if (path_.size() > 1 || is_too_large_) return;
    try {
      require_within_limits(size, instance.name);
    } catch (const Fault& fault) {
      is_too_large_ = true;
      report_->error(fault);
    }
  }

  void check_instance(const Element& instance) const {
    const Text name = instance.references[0];
    if (states_[instance.subcircuit] == State::open) {
      throw Fault(name, fmt::format("subcircuit '{}' contains itself", name));
    }
    const Subcircuit& subcircuit = subcircuits_[instance.subcircuit];
    require_ports(instance, subcircuit.ports.size());
  }

  void enter(std::size_t index) {
    states_[index] = State::open;
    path_.push_back({index});
    const Block& block = deck_->blocks[index];
    if (index != 0) report_->attempt([&] { parse_header(index); });
    report_definition(block);
    if (is_encrypted(block)) {
      return report_->error(
          {block.name, fmt::format("subcircuit '{}' is encrypted, and only PSpice can read it", block.name),
           "ask the maker for a model in plain text"});
    }
    for (const Text card : block.unsupported) {
      const Text keyword = card.substr(0, card.find_first_of(" \t\n"));
      report_->error({card,
                      fmt::format("this {} card is not supported here, and may change the result", keyword),
                      "remove the card, or put a * before it to make it a comment"});
    }
    for (const Text card : block.parameters) report_->attempt([&] { parse_parameters(card, index); });
    if (block.elements.size() > limits::flat_elements) {
      throw Fault(block.elements.back(),
                  fmt::format("the circuit is too large: the limit is {} elements", limits::flat_elements));
    }
    parse_elements(index);
    subcircuits_[index].uses_m = index != 0 && uses_m(subcircuits_[index]);
  }

  /// PSpice's marker is a comment here.
  bool is_encrypted(const Block& block) const {
    if (block.header.empty() || block.elements.empty()) return false;
    const support::Span header = report_->locate(block.header);
    const support::Span body = report_->locate(block.elements.front());
    return header.file && header.file == body.file && header.offset < body.offset &&
           Text(header.file->text).substr(header.offset, body.offset - header.offset).find("$CDNENCSTART") !=
               Text::npos;
  }

  /// The faults of a definition matter only now that the circuit uses it.
  void report_definition(const Block& block) {
    for (const Fault& fault : block.faults) report_->error(fault);
    if (block.is_unclosed) {
      report_->warn(
          report_->locate(block.name),
          fmt::format("subcircuit '{}' has no .ends card, so it ends at the next .subckt or with its file",
                      block.name),
          "add .ends after the last card of the subcircuit");
    }
    for (const std::size_t index : block.namesakes) {
      const Block& other = deck_->blocks[index];
      if (has_same_cards(block, other)) continue;
      const std::string message = fmt::format("subcircuit '{}' is defined twice", other.name);
      const std::string place = report_->position(block.name);
      if (other.is_included) {
        report_->warn(report_->locate(other.name), message + ", and this definition is not used",
                      "the circuit uses the definition at " + place);
      } else {
        report_->error({other.name, message, "the first definition is at " + place});
      }
    }
  }

  void parse_header(std::size_t index) {
    Words words(deck_->blocks[index].header);
    sizes_[index].add_card(words);
    words.take(".subckt");
    words.cut_next(deck_->blocks[index].name.size());
    words.take("a name");
    words.open_brackets();
    Index& ports = subcircuits_[index].ports;
    for (std::size_t left = words.count_positional(); left > 0; --left) {
      // Some libraries have a comment after the ports.
      if (words.peek().starts_with("**") || words.peek() == "*") return;
      const Text port = words.take_node();
      if (port == "0")
        report_->error({port, "node 0 is ground everywhere, so it cannot be a port", "rename the port"});
      if (!ports.emplace(support::fold_case(port), ports.size()).second) {
        throw Fault(port, fmt::format("port '{}' is listed twice", port));
      }
    }
    words.take_if("params:");
    for (Assignment& definition : words.take_assignments())
      subcircuits_[index].define(std::move(definition), *report_);
  }

  void parse_parameters(Text card, std::size_t index) try {
    sizes_[index].add_card(Words(card));
    subcircuits_[index].read(card, *report_);
  } catch (const Fault& fault) {
    // If the circuit needs a name from this card, that name is reported as having no value.
    if (index != 0 || !deck_->is_in_library(card)) throw;
    report_->warn(report_->locate(fault.where),
                  fmt::format("this card of a library is skipped: {}", fault.what()));
  }

  void parse_elements(std::size_t index) {
    const std::vector<Text>& cards = deck_->blocks[index].elements;
    const Lookup lookup(
        *deck_, index, [&](Text expression) { return (*number_)(subcircuits_.front(), expression); },
        *report_);
    StrayText stray(*deck_, lookup, subcircuits_.front());
    const auto skips = [&](Text card, const Element* element) {
      if (index != 0 || !stray.contains(card, element)) return false;
      report_->warn(
          report_->locate(card),
          "this line of a library is neither a definition nor a part of the circuit, so it is skipped",
          "if it is a comment, put a * before it");
      return true;
    };
    std::unordered_map<std::string, Text> names(cards.size());
    subcircuits_[index].elements.reserve(cards.size());
    for (const Text card : cards) {
      try {
        Words words(card);
        Element element = lookup.parse(words);
        if (skips(card, &element)) continue;
        report_->attempt([&] { require_new_name(element, names); });
        sizes_[index].add_card(words);
        ++sizes_[index].elements;
        subcircuits_[index].elements.push_back(std::move(element));
      } catch (const Fault& fault) {
        if (!skips(card, nullptr)) report_->error(fault);
      }
    }
  }

  /// Nothing refers to a coupling by its name, and LTspice lets couplings share one.
  void require_new_name(const Element& element, std::unordered_map<std::string, Text>& names) const {
    const auto [first, is_new] = names.emplace(support::fold_case(element.name), element.name);
    if (is_new || element.kind == Kind::coupling) return;
    throw Fault(element.name, fmt::format("there is already an element named '{}'", first->second),
                "names are not case-sensitive; the first element is at " + report_->position(first->second));
  }

  const Deck* deck_;
  const TopLevelNumber* number_;
  Report* report_;
  std::vector<Subcircuit> subcircuits_;
  std::vector<Size> sizes_;
  std::vector<State> states_;
  std::vector<Visit> path_;
  bool is_too_large_ = false;
};

}  // namespace

std::vector<Subcircuit> parse_hierarchy(const Deck& deck, const TopLevelNumber& number, Report& report) {
  return HierarchyParser(deck, number, report).parse();
}

}  // namespace symsens::frontend
