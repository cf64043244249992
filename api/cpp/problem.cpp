#include <algorithm>
#include <cmath>
#include <set>

#include "api/advice/advice.h"
#include "api/cpp/internals.h"
#include "common/expression/limits/resources.h"
#include "common/expression/parse.h"
#include "common/expression/slips.h"
#include "common/expression/splitting/split.h"
#include "common/formats/output/tables.h"
#include "common/formats/read.h"
#include "common/input/encoding.h"
#include "common/input/table_builder.h"

namespace asymdpop::v1 {
namespace {

constexpr std::string_view kPlace = "the problem";  // reworded_for takes it out of messages.

void check_values(const std::string& name, const Domain& values) {
  for (const asymdpop::Value& value : values) {
    if (const auto* text = std::get_if<std::string>(&value)) check_text(*text);
    if (const auto* real = std::get_if<double>(&value); real != nullptr && !std::isfinite(*real)) {
      throw bad_input("variable {}: {} cannot be a value; use a finite number or a name",
                      quote(name), *real);
    }
  }
  if (values.empty() || std::set(values.begin(), values.end()).size() < values.size()) {
    throw bad_input("variable {} has no values, or one of them twice; list each once", quote(name));
  }
}

std::shared_ptr<const Costs> call_for_each_cell(const asymdpop::Problem& problem,
                                                const Function& function,
                                                const std::function<double(Values)>& price,
                                                const Warn& warn) {
  const Source source{.name = function.place};
  Reading reading({}, warn);
  reading.set_objective(problem.objective);
  const Axes axes = axes_of(problem, function.scope);
  TableBuilder table(axes, reading);
  const std::vector<std::size_t> shape = shape_of(problem, function);
  std::vector<std::size_t> positions(axes.size());
  std::vector<Value> values(axes.size(), false);
  for (std::size_t cell = 0; cell < table.size(); ++cell, next_cell(positions, shape)) {
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
      values[axis] = public_value((*axes[axis]->domain)[positions[axis]]);
    }
    const double cost = price(values);
    try {
      table.set(cell, reading.cost(to_decimal(cost), {&source}));
    } catch (const asymdpop::Error& error) {
      throw bad_input("{} with {}: {}", quote(function.name), describe_cell(axes, cell),
                      reworded_for(Api::cpp, error.what()));
    }
  }
  return table.finish();
}

void note_added(ProblemState& state, const Function& function, const Label& label) {
  state.constraint_names.insert(function.name);
  if (label.owner.empty() && label.name.empty() && state.unlabelled.empty()) {
    state.unlabelled = function.name;
  }
}

void add_expression(ProblemState& state, const std::string& text, const Label& label,
                    bool is_rule) {
  check_text(text);
  Function function = labelled(state, expression::parse_python(text).inputs, label);
  function.expression = text;
  function.is_rule = is_rule;
  note_added(state, function, label);
  state.expressions.push_back(std::move(function));
}

Parts parts_of(const Function& function, const asymdpop::Problem& problem, std::size_t whole_cells,
               Reading& reading) {
  const Source source{.name = function.place};
  const expression::Program program = expression::parse_python(function.expression);
  const Axes axes = axes_of(problem, function.scope);
  const std::vector<expression::Argument> arguments = expression::each_axis_in_turn(axes);
  const expression::Application application{program, arguments, axes, function.is_rule, {&source}};
  return about("constraint", function.name, application.place, [&] {
    expression::warn_of_slips(application, quote(function.name), reading);
    return expression::tabulate_in_parts(application, whole_cells, reading);
  });
}

}  // namespace

ProblemState& to_change(std::shared_ptr<ProblemState>& state) {
  if (state.use_count() > 1) state = std::make_shared<ProblemState>(*state);
  return *state;
}

void check_text(const std::string& text) {
  if (!is_utf8(text)) throw bad_input("a name, value or expression is not UTF-8; convert it");
}

Function labelled(const ProblemState& state, const std::vector<std::string>& variables,
                  const Label& label) {
  check_text(label.name);
  check_text(label.owner);
  Function function{.name = label.name, .place = std::string(kPlace)};
  for (std::size_t number = state.constraint_names.size() + 1; label.name.empty(); ++number) {
    function.name = fmt::format("constraint {}", number);
    if (!state.constraint_names.contains(function.name)) break;
  }
  if (state.constraint_names.contains(function.name)) {
    throw bad_input("there is a constraint {} already; choose another name", quote(function.name));
  }
  if (!label.owner.empty()) function.owner = label.owner;
  for (const std::string& name : variables) {
    const auto known = state.variables.find(name);
    if (known == state.variables.end() || std::ranges::count(function.scope, known->second) > 0) {
      throw bad_input(
          "{}: the variable {} is unknown or listed twice; add it first, and list it once",
          quote(function.name), quote(name));
    }
    function.scope.push_back(known->second);
  }
  return function;
}

Problem::Problem(Objective objective) : state_(std::make_shared<ProblemState>()) {
  state_->tabulated.objective = objective == Objective::minimize ? asymdpop::Objective::minimize
                                                                 : asymdpop::Objective::maximize;
}

Problem Problem::read(const std::filesystem::path& file) {
  Problem problem;
  ProblemState& state = *problem.state_;
  const Warn keep = [&state](const std::string& warning) { state.warnings.insert(warning); };
  // A file that is called "-" is not standard input here.
  state.tabulated = with_public_errors(
      [&] { return read_problem({file == "-" ? "./-" : file.string()}, {.warn = keep}); });
  for (const Variable& variable : state.tabulated.variables) {
    state.variables.emplace(variable.name, state.variables.size());
  }
  for (const Function& function : state.tabulated.functions) {
    state.constraint_names.insert({function.name, function.constraint_name()});
    if (!function.term_of) continue;
    if (const auto& resource = function.term_of->resource) {
      state.resources.emplace(resource->name, *resource);
    }
  }
  return problem;
}

void Problem::variable(const std::string& name, const std::vector<Value>& values,
                       const std::string& agent) {
  with_public_errors([&] {
    check_text(name);
    check_text(agent);
    Domain domain;
    for (const Value& value : values) domain.push_back(value.variant());
    check_values(name, domain);
    ProblemState& state = to_change(state_);
    if (name.empty() || !state.variables.emplace(name, state.variables.size()).second) {
      throw bad_input("the name {} is empty, or that of another variable; choose a new one",
                      quote(name));
    }
    state.tabulated.variables.push_back(
        {name, agent.empty() ? name : agent, std::make_shared<const Domain>(std::move(domain))});
  });
}

void Problem::if_absent(const std::string& variable, const Value& value) {
  with_public_errors([&] {
    const auto known = state_->variables.find(variable);
    if (known == state_->variables.end()) {
      throw bad_input("the variable {} is unknown; add it first", quote(variable));
    }
    const std::size_t index = known->second;
    const Domain& domain = *state_->tabulated.variables[index].domain;
    const auto found = std::ranges::find(domain, value, public_value);
    if (found == domain.end()) {
      throw bad_input("{} is not a value of {}; give one of its values",
                      quote(asymdpop::to_string(value.variant())), quote(variable));
    }
    to_change(state_).tabulated.variables[index].if_absent = found - domain.begin();
  });
}

void Problem::cost(const std::vector<std::string>& variables,
                   const std::function<double(Values)>& price, const Label& label) {
  with_public_errors([&] {
    std::set<std::string> warnings;
    // `price` may change or copy this problem, so it is called on a copy.
    std::shared_ptr<const Costs> costs = [&, before = state_] {
      return call_for_each_cell(
          before->tabulated, labelled(*before, variables, label), price,
          [&warnings](const std::string& warning) { warnings.insert(warning); });
    }();
    ProblemState& state = to_change(state_);
    Function function = labelled(state, variables, label);
    function.costs = std::move(costs);
    state.warnings.merge(warnings);
    note_added(state, function, label);
    state.tabulated.functions.push_back(std::move(function));
  });
}

void Problem::cost(const std::vector<std::string>& variables, const std::vector<double>& table,
                   const Label& label) {
  const Function function = with_public_errors([&] { return labelled(*state_, variables, label); });
  const double cells = count_cells(axes_of(state_->tabulated, function.scope));
  if (cells != static_cast<double>(table.size())) {
    throw_public(bad_input("{}: there are {} costs for {} combinations; give one for each",
                           quote(function.name), table.size(), cells));
  }
  auto next = table.begin();
  cost(
      variables, [&next](Values) { return *next++; }, label);
}

void Problem::require(const std::vector<std::string>& variables,
                      const std::function<bool(Values)>& allows, const Label& label) {
  const double forbidden =
      state_->tabulated.objective == asymdpop::Objective::minimize ? INFINITY : -INFINITY;
  cost(
      variables, [&](Values values) { return allows(values) ? 0 : forbidden; }, label);
}

void Problem::cost(const std::string& expression, const Label& label) {
  with_public_errors(
      [&] { add_expression(to_change(state_), expression, label, /*is_rule=*/false); });
}

void Problem::require(const std::string& expression, const Label& label) {
  with_public_errors(
      [&] { add_expression(to_change(state_), expression, label, /*is_rule=*/true); });
}

asymdpop::Problem Internals::finish(const Problem& problem, Use use, const Warn& warn) {
  const ProblemState& state = *problem.state_;
  std::ranges::for_each(state.warnings, warn);
  if (use == Use::share && !state.unlabelled.empty()) {
    throw bad_input(
        "{} has neither an owner nor a name; give it its owner, or the name that it has at the "
        "other parties",
        quote(state.unlabelled));
  }
  asymdpop::Problem finished = state.tabulated;
  Reading reading({}, warn);
  reading.set_objective(finished.objective);
  FunctionAdder functions(finished);
  for (const Function& function : state.expressions) {
    const bool stays_whole = use == Use::share && !function.owner;
    const Limits& limits = reading.limits();
    functions.add(function,
                  parts_of(function, finished,
                           stays_whole ? limits.table_cells : limits.whole_cells, reading));
  }
  for (const Function& term : state.terms) functions.add(term);
  for (const auto& use_of : state.amounts) {
    const Source source{.name = use_of.second.place};
    about("use", use_of.second.name, Place{&source},
          [&] { expression::add_use(use_of.first, use_of.second, finished, functions, reading); });
  }
  functions.host_shared_totals();
  expression::complete_limits(finished, reading);
  if (use == Use::whole && finished.variables.empty()) {
    throw bad_input("the problem has no variables; add some");
  }
  check_totals_fit(finished);
  return finished;
}

void throw_public(const asymdpop::Error& error) {
  const asymdpop::Status status = error.status();
  throw Error(
      status == asymdpop::Status::bad_input
          ? Error::Kind::bad_input
          : (status == asymdpop::Status::too_large ? Error::Kind::too_large : Error::Kind::failed),
      reworded_for(Api::cpp, error.what()));
}

}  // namespace asymdpop::v1
