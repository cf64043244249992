#include "common/expression/slips.h"

#include <algorithm>
#include <map>

#include "common/base/random.h"
#include "common/base/text.h"
#include "common/input/words.h"

namespace asymdpop::expression {
namespace {

// A sample may miss a rare case, as in `100 if a + b + c == 0 else a > b`.
bool has_number_as_result(const Term& term) {
  if (term.kind == Term::Kind::constant) return !std::holds_alternative<bool>(term.constant);
  for (std::size_t arm = 1; term.kind == Term::Kind::conditional && arm <= term.operands.size();
       arm += 2) {
    if (has_number_as_result(term.operands[std::min(arm, term.operands.size() - 1)])) return true;
  }
  return false;
}

bool returns_a_number(const Block& block) {
  return std::ranges::any_of(block, [](const Statement& statement) {
    return (statement.kind == Statement::Kind::result &&
            has_number_as_result(statement.terms[0])) ||
           std::ranges::any_of(statement.blocks, returns_a_number);
  });
}

// A sample stands for a large table. Nearly every sound cost shows itself at the first cell.
bool is_only_true_or_false(const Application& application, const Limits& limits) {
  constexpr double kMostSamples = 4096;
  const Axes& axes = application.axes;
  CellRunner runner(application, limits);
  Random random(0);
  const bool is_sampled = count_cells(axes) > kMostSamples;
  for (int left = static_cast<int>(std::min(count_cells(axes), kMostSamples)); left > 0; --left) {
    try {
      if (!std::holds_alternative<bool>(runner.run()) || runner.steps() > limits.steps / 4096) {
        return false;
      }
    } catch (const Error&) {
      return false;
    }
    runner.advance();
    for (std::size_t axis = 0; is_sampled && axis < axes.size(); ++axis) {
      runner.move(axis, random.below(axes[axis]->domain->size()));
    }
  }
  return true;
}

bool is_same_value(const Object& literal, const Value& value) {
  const auto* text = std::get_if<std::string>(&value);
  if (text != nullptr || !is_number(literal)) {
    return text != nullptr && as_text(literal) != nullptr && *text == *as_text(literal);
  }
  return equal(literal, to_object(value));
}

std::string as_literal(const Value& value) {
  if (const auto* truth = std::get_if<bool>(&value)) return *truth ? "True" : "False";
  return std::holds_alternative<std::string>(value) ? quote(to_string(value)) : to_string(value);
}

std::string spelling_of(const Object& literal) {
  return *as_text(find_builtin("str")->call({&literal, 1}));
}

class ComparisonCheck {
 public:
  ComparisonCheck(const Application& application, std::string_view subject, Reading& reading)
      : application_(application), subject_(subject), reading_(reading) {
    for (std::size_t input = 0; input < application.arguments.size(); ++input) {
      if (const auto* axis = std::get_if<Axis>(&application.arguments[input])) {
        variables_[application.program.input_slots[input]] = {application.axes[axis->index]};
      }
    }
  }

  void check(const Block& block) {
    for (const Statement& statement : block) {
      for (const Term& term : statement.terms) check(term);
      for (const Block& inner : statement.blocks) check(inner);
    }
  }

 private:
  void check(const Term& term) {
    const std::vector<Term>& operands = term.operands;
    if (term.kind == Term::Kind::loop) note_loop(operands[0], operands[1]);
    for (std::size_t at = 0; term.kind == Term::Kind::comparison && at < term.operators.size();
         ++at) {
      const Operator operation = term.operators[at];
      if (operation == Operator::in || operation == Operator::not_in) {
        check_items(operands[at], operands[at + 1]);
      }
      if (operation != Operator::equal && operation != Operator::not_equal) continue;
      for (const std::size_t side : {0, 1}) {
        const Term& literal = operands[at + 1 - side];
        if (literal.kind == Term::Kind::constant) {
          check_value(operands[at + side], literal.constant, nullptr);
        }
      }
    }
    if (term.kind == Term::Kind::call && term.builtin->role == Role::look_up &&
        operands.size() > 1) {
      check_items(operands[1], operands[0]);
    }
    for (const Term& operand : operands) check(operand);
  }

  // In `h == '9:00' for h in [a, b]`, the name h stands for both variables.
  void note_loop(const Term& target, const Term& source) {
    if (target.kind != Term::Kind::name || source.kind != Term::Kind::container) return;
    Axes all;
    for (const Term& item : source.operands) {
      if (item.kind != Term::Kind::name || !variables_.contains(item.slot)) return;
      all.insert(all.end(), variables_[item.slot].begin(), variables_[item.slot].end());
    }
    variables_[target.slot] = all;
  }

  // A list may well have values for other domains, as long as one of its values is for this one.
  void check_items(const Term& name, const Term& list) {
    if (list.kind != Term::Kind::constant || as_container(list.constant) == nullptr) return;
    constexpr std::size_t kMostItems = 100;
    const std::vector<Object>& items = as_container(list.constant)->items;
    if (name.kind != Term::Kind::name || !variables_.contains(name.slot) ||
        items.size() > kMostItems) {
      return;
    }
    const bool has_none =
        std::ranges::none_of(items, [&](const Object& item) { return can_have(name, item); });
    for (const Object& item : items) check_value(name, item, has_none ? nullptr : &list.constant);
  }

  bool can_have(const Term& name, const Object& literal) const {
    return std::ranges::any_of(variables_.at(name.slot), [&literal](const Variable* variable) {
      return std::ranges::any_of(*variable->domain, [&literal](const Value& value) {
        return is_same_value(literal, value);
      });
    });
  }

  // An item of an otherwise sound list is suspect only if it is close to a value that the list
  // lacks.
  void check_value(const Term& name, const Object& literal, const Object* sound_list) {
    if (name.kind != Term::Kind::name || !variables_.contains(name.slot) ||
        as_container(literal) != nullptr || can_have(name, literal)) {
      return;
    }
    const Variable& variable = *variables_.at(name.slot).front();
    const std::string spelling = spelling_of(literal);
    const auto meant = std::ranges::find_if(*variable.domain, [&](const Value& value) {
      const std::string text = to_string(value);
      // One digit more or less makes '9:00' of '09:00', but another digit makes another time.
      const bool is_misspelt =
          is_near_miss(spelling, text) &&
          (spelling.size() != text.size() || std::ranges::none_of(text, is_digit));
      return lower_case(text) == lower_case(spelling) ||
             (as_text(literal) != nullptr && is_misspelt);
    });
    const auto is_meant = [&meant](const Object& item) { return is_same_value(item, *meant); };
    if (sound_list != nullptr &&
        (meant == variable.domain->end() ||
         std::ranges::any_of(as_container(*sound_list)->items, is_meant))) {
      return;
    }
    reading_.warn_of_slip(
        "unknown value", application_.place,
        fmt::format("{}: {} is no value of {}, so the two are never equal; {}", subject_,
                    as_text(literal) != nullptr ? quote(spelling) : spelling, variable.name,
                    meant != variable.domain->end()
                        ? "did you mean " + as_literal(*meant) + "?"
                        : "write one of " + list_values(*variable.domain)));
  }

  static std::string list_values(const Domain& domain) {
    std::vector<std::string> literals;
    for (const Value& value : domain) literals.push_back(as_literal(value));
    return list_names(literals);
  }

  const Application& application_;
  std::string_view subject_;
  Reading& reading_;
  // The name in each of these slots is one of its variables.
  std::map<std::size_t, Axes> variables_;
};

}  // namespace

void warn_of_slips(const Application& application, std::string_view subject, Reading& reading) {
  if (!reading.wants_warnings()) return;
  ComparisonCheck(application, subject, reading).check(application.program.body);
  const std::vector<Term>& terms = application.program.body.back().terms;
  const bool is_bare_variable =
      !terms.empty() && terms[0].kind == Term::Kind::name && application.program.names.size() == 1;
  if (application.is_rule || application.axes.empty() || is_bare_variable ||
      returns_a_number(application.program.body) ||
      !is_only_true_or_false(application, reading.limits())) {
    return;
  }
  reading.warn_of_slip(
      "rule as cost", application.place,
      fmt::format(
          "{} is only ever true or false, and True counts as 1 in the total; for a rule that must "
          "hold write it under 'require:', and for a price write 1 if ... else 0",
          subject));
}

}  // namespace asymdpop::expression
