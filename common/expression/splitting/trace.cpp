#include "common/expression/splitting/trace.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <unordered_set>

namespace asymdpop::expression {
namespace {

// This bounds the memory of a trace, by way of the limit on steps.
constexpr std::size_t kStepsPerNode = 300;

template <typename Plain>
void append_bytes(const Plain& value, std::string& bytes) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

bool succeeds(const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const Error& error) {
    if (error.status() != Status::bad_input) throw;
    return false;
  }
}

void sort_distinct(std::vector<std::size_t>& numbers) {
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

void append_fingerprint_of(const Container& container, std::string& bytes,
                           bool with_order_of_sets) {
  constexpr std::size_t kMostSpeltOut = 1000;
  bytes += static_cast<char>(container.kind);
  if (container.kind == Container::Kind::unknown) return append_bytes(container.unknown, bytes);
  append_bytes(container.weight, bytes);
  if (container.weight > kMostSpeltOut) {
    return append_bytes(reinterpret_cast<std::uintptr_t>(&container), bytes);
  }
  std::vector<std::string> items;
  for (const Object& item : contents_of(container)) append_fingerprint(item, items.emplace_back());
  if (container.kind == Container::Kind::set && !with_order_of_sets) std::ranges::sort(items);
  for (const std::string& item : items) bytes += item;
}

}  // namespace

Trace::Trace(const Axes& axes, Reading& reading, bool keeps_scopes)
    : axes_(axes), reading_(reading), keeps_scopes_(keeps_scopes) {}

Axes Trace::axes_at(const Inputs& inputs) const {
  Axes chosen;
  for (const std::size_t input : inputs) {
    if (input < axes_.size()) chosen.push_back(axes_[input]);
  }
  return chosen;
}

Object Trace::make(Term head, std::vector<Object> operands) {
  std::string key{static_cast<char>(head.kind), static_cast<char>(head.container),
                  static_cast<char>(head.operators.empty() ? Operator::add : head.operators[0])};
  append_bytes(head.builtin != nullptr ? reinterpret_cast<std::uintptr_t>(head.builtin) : head.slot,
               key);
  for (const Object& operand : operands) append_fingerprint(operand, key);
  reading_.spend_steps(kStepsPerNode + 3 * key.size());
  const bool chooses = head.kind == Term::Kind::conditional || head.kind == Term::Kind::all ||
                       head.kind == Term::Kind::any;
  const bool is_demanded =
      !chooses && head.kind != Term::Kind::name && head.kind != Term::Kind::spread &&
      std::ranges::none_of(conditions_,
                           [](const Object& one) { return is_number(one) && !is_true(one); });
  const auto [entry, is_new] = by_fingerprint_.try_emplace(std::move(key));
  if (is_new) {
    // An unknown condition is only looked at, until the `and` or `or` is itself yielded.
    for (const Object& operand : operands) {
      const bool is_arm = head.kind == Term::Kind::conditional && &operand != operands.data();
      note_yielded(operand, is_unknown(operand) ? is_arm : chooses);
    }
    entry->second = make_unknown(nodes_.size());
    measure(nodes_.emplace_back(Node{std::move(head), std::move(operands)}));
  }
  if (is_demanded) {
    reading_.spend_steps(10 * conditions_.size());
    demands_.push_back({entry->second, conditions_});
  }
  return entry->second;
}

bool Trace::where(const Object& condition, const std::function<void()>& work) {
  std::vector<Object> outer = conditions_;
  conditions_.push_back(condition);
  const bool is_done = succeeds(work);
  if (!is_done) {
    conditions_ = outer;
    conditions_.push_back(condition);
    demand_never();
  }
  conditions_ = std::move(outer);
  return is_done;
}

void Trace::demand_never() { apply(Operator::divide, false, false); }

void Trace::note_yielded(const Object& operand, bool is_itself_yielded) {
  const Container* container = as_container(operand);
  if (container == nullptr) return;
  if (is_itself_yielded && !yielded_.emplace(container, operand).second) return;
  if (const auto dict = container->viewed.lock(); dict && is_itself_yielded) note_yielded(dict);
  if (is_itself_yielded && is_logic(node_of(operand))) {
    for (const Object& side : node_of(operand)->operands) note_yielded(side);
  }
  if (container->depth == 1) return;
  reading_.spend_steps(container->items.size());
  for (const Object& item : container->items) note_yielded(item, true);
  for (const Object& value : container->values) note_yielded(value, true);
}

void Trace::measure(Node& node) const {
  constexpr double kMostCellsOfThree = 1000;
  if (node.head.kind == Term::Kind::name) node.inputs = {node.head.slot};
  std::vector<std::size_t> below;
  for (const Object& operand : node.operands) list_unknowns(operand, below);
  reading_.spend_steps(below.size());
  for (const std::size_t number : below) {
    const Node& operand = nodes_[number];
    node.is_wide = node.is_wide || operand.is_wide;
    node.inputs.insert(node.inputs.end(), operand.inputs.begin(), operand.inputs.end());
    node.height = std::max(node.height, operand.height + 1);
  }
  sort_distinct(node.inputs);
  node.is_wide = node.is_wide || node.inputs.size() > 3 ||
                 (node.inputs.size() == 3 && count_cells(axes_at(node.inputs)) > kMostCellsOfThree);
  if (node.is_wide) node.inputs = Inputs();
}

Object Trace::apply(Operator operation, const Object& left, const Object& right) {
  Object result;
  if (has_unknown(left) || has_unknown(right) ||
      !succeeds([&] { result = operate(operation, left, right); })) {
    return make({.kind = Term::Kind::chain, .operators = {operation}}, {left, right});
  }
  reading_.spend_steps(weight_of(right) +
                       weight_of(operation == Operator::subscript ? right : left) +
                       weight_of(result));
  return result;
}

Object Trace::call(const Builtin& builtin, std::vector<Object> arguments) {
  const auto may_be_set = [this](const Object& one) {
    return is_unknown(one) && !range_of(*this, one).is_only(~Range::set);
  };
  if ((builtin.traits & kReadsInOrder) != 0 && std::ranges::any_of(arguments, may_be_set)) {
    sees_order_of_sets_ = true;
  }
  Object result;
  if (std::ranges::any_of(arguments, has_unknown) ||
      !succeeds([&] { result = builtin.call(arguments); })) {
    return make({.kind = Term::Kind::call, .builtin = &builtin}, std::move(arguments));
  }
  for (const Object& argument : arguments) reading_.spend_steps(weight_of(argument));
  reading_.spend_steps(weight_of(result));
  return result;
}

Object Trace::choose(const Object& condition, const Object& if_true, const Object& if_false) {
  if (!is_unknown(condition)) return is_true(condition) ? if_true : if_false;
  const bool is_weight = keeps_scopes_ && is_number(if_true) &&
                         !std::holds_alternative<bool>(if_true) &&
                         std::isfinite(to_real(if_true)) && !is_wide(condition);
  if (!is_weight && is_identical(if_true, if_false)) return if_true;
  return make({.kind = Term::Kind::conditional}, {condition, if_true, if_false});
}

Object Trace::connect(Term::Kind kind, const Object& left, const Object& right) {
  const bool deciding = kind == Term::Kind::any;
  if (!is_unknown(left)) return is_true(left) == deciding ? deciding : right;
  if (!is_unknown(right)) return is_true(right) == deciding ? deciding : left;
  return make({.kind = kind}, {left, right});
}

const Trace::Node* Trace::node_of(const Object& formula) const {
  return is_unknown(formula) ? &nodes_[as_container(formula)->unknown] : nullptr;
}

bool Trace::is_wide(const Object& formula) const {
  std::vector<std::size_t> numbers;
  list_unknowns(formula, numbers);
  return std::ranges::any_of(numbers,
                             [this](std::size_t number) { return nodes_[number].is_wide; });
}

std::vector<std::size_t> Trace::nodes_under(const Object& formula) const {
  std::vector<std::size_t> found;
  std::vector<std::size_t> waiting;
  std::unordered_set<std::size_t> seen;
  for (list_unknowns(formula, waiting); !waiting.empty();) {
    const std::size_t number = waiting.back();
    waiting.pop_back();
    reading_.spend_steps(10);
    if (!seen.insert(number).second) continue;
    found.push_back(number);
    for (const Object& operand : nodes_[number].operands) list_unknowns(operand, waiting);
  }
  return found;
}

Inputs Trace::inputs_of(const Object& formula) const {
  if (const Node* top = node_of(formula); top != nullptr && !top->is_wide) return top->inputs;
  Inputs inputs;
  for (const std::size_t number : nodes_under(formula)) {
    if (nodes_[number].head.kind == Term::Kind::name) inputs.push_back(nodes_[number].head.slot);
  }
  sort_distinct(inputs);
  return inputs;
}

Program Trace::program_of(const Object& formula, const Inputs& inputs) const {
  std::size_t room = kMostWeight / 10;
  Program program{.body = Block(1, {.kind = Statement::Kind::result}),
                  .names = std::vector<std::string>(inputs.size()),
                  .input_slots = Inputs(inputs.size())};
  program.body[0].terms.push_back(term_for(formula, inputs, 0, room));
  std::iota(program.input_slots.begin(), program.input_slots.end(), 0);
  return program;
}

Term Trace::term_for(const Object& formula, const Inputs& inputs, std::size_t depth,
                     std::size_t& room) const {
  if (room-- == 0 || depth > 4 * kMostNesting) {
    throw too_large("one of its terms is too long with its loops written out; shorten that");
  }
  reading_.spend_steps(10);
  if (!has_unknown(formula)) return constant_term(formula);
  const Node* top = node_of(formula);
  Term term = top != nullptr
                  ? top->head
                  : Term{.kind = Term::Kind::container, .container = as_container(formula)->kind};
  std::vector<Object> operands =
      top != nullptr ? top->operands : contents_of(*as_container(formula));
  if (term.kind == Term::Kind::name) {
    term.slot = std::ranges::lower_bound(inputs, term.slot) - inputs.begin();
  }
  const bool is_fold = term.kind == Term::Kind::chain || term.kind == Term::Kind::all ||
                       term.kind == Term::Kind::any || is_call(top, Role::least) ||
                       is_call(top, Role::greatest);
  if (is_fold && operands.size() == 2) {
    // A long fold becomes one term, as the parser would make it.
    const auto goes_on = [&term](const Node* left) {
      return left != nullptr && left->head.kind == term.kind &&
             left->head.builtin == term.builtin && left->operands.size() == 2;
    };
    std::ranges::reverse(operands);
    for (const Node* left = nullptr; goes_on(left = node_of(operands.back()));) {
      operands.back() = left->operands[1];
      operands.push_back(left->operands[0]);
      term.operators.insert(term.operators.end(), left->head.operators.begin(),
                            left->head.operators.end());
    }
    std::ranges::reverse(operands);
    std::ranges::reverse(term.operators);
  }
  while (term.kind == Term::Kind::conditional && is_choice(node_of(operands.back()))) {
    const std::vector<Object>& rest = node_of(operands.back())->operands;
    operands.pop_back();
    operands.insert(operands.end(), rest.begin(), rest.end());
  }
  for (const Object& operand : operands) {
    term.operands.push_back(term_for(operand, inputs, depth + 1, room));
  }
  return term;
}

void list_unknowns(const Object& formula, std::vector<std::size_t>& numbers) {
  if (!has_unknown(formula)) return;
  const Container& container = *as_container(formula);
  if (container.kind == Container::Kind::unknown) numbers.push_back(container.unknown);
  for (const Object& item : container.items) list_unknowns(item, numbers);
  for (const Object& value : container.values) list_unknowns(value, numbers);
}

bool is_operation(const Trace::Node* node, Operator operation) {
  return node != nullptr && node->head.kind == Term::Kind::chain &&
         node->head.operators[0] == operation;
}

bool is_call(const Trace::Node* node, Role role) {
  return node != nullptr && node->head.builtin != nullptr && node->head.builtin->role == role;
}

bool is_sum(const Trace::Node* node) {
  return is_operation(node, Operator::add) || is_operation(node, Operator::subtract);
}

bool is_set_operation(const Trace::Node* node) {
  return is_operation(node, Operator::set_union) || is_operation(node, Operator::intersection) ||
         is_operation(node, Operator::subtract);
}

bool is_logic(const Trace::Node* node) {
  return node != nullptr &&
         (node->head.kind == Term::Kind::all || node->head.kind == Term::Kind::any);
}

bool is_choice(const Trace::Node* node) {
  return node != nullptr && node->head.kind == Term::Kind::conditional;
}

void append_fingerprint(const Object& object, std::string& bytes, bool with_order_of_sets) {
  bytes += static_cast<char>(object.index());
  if (is_whole(object)) return append_bytes(to_whole(object), bytes);
  if (is_number(object)) return append_bytes(to_real(object), bytes);
  const std::string* text = as_text(object);
  if (text == nullptr)
    return append_fingerprint_of(*as_container(object), bytes, with_order_of_sets);
  append_bytes(text->size(), bytes);
  bytes += *text;
}

bool is_identical(const Object& left, const Object& right) {
  if (as_container(left) != nullptr && as_container(left) == as_container(right)) return true;
  std::string one;
  std::string other;
  append_fingerprint(left, one);
  append_fingerprint(right, other);
  return one == other;
}

std::vector<Object> contents_of(const Container& container) {
  if (container.kind != Container::Kind::dict) return container.items;
  std::vector<Object> contents;
  for (std::size_t entry = 0; entry < container.items.size(); ++entry) {
    contents.insert(contents.end(), {container.items[entry], container.values[entry]});
  }
  return contents;
}

}  // namespace asymdpop::expression
