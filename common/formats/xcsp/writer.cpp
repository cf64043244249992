#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include "common/base/error.h"
#include "common/formats/output/tables.h"
#include "common/formats/write.h"
#include "common/input/words.h"

namespace asymdpop {
namespace {

enum class Dialect { frodo, xdiscsp };

bool is_unfit_for_xml(char letter) { return static_cast<unsigned char>(letter) < ' '; }

std::string escaped(std::string_view text) {
  std::string xml;
  for (const char letter : text) {
    if (letter == '&' || letter == '<' || letter == '>' || letter == '"') {
      xml += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      xml += is_unfit_for_xml(letter) ? ' ' : letter;
    }
  }
  return xml;
}

bool is_whole(const Domain& domain) {
  return std::ranges::all_of(
      domain, [](const Value& value) { return std::holds_alternative<std::int64_t>(value); });
}

// Gives each name of one kind a distinct spelling without spaces, which separate names in a scope.
class Spellings {
 public:
  const std::string& of(const std::string& name) {
    const auto [known, is_new] = spellings_.try_emplace(name);
    if (!is_new) return known->second;
    std::string word = name == "PUBLIC" ? "PUBLIC_" : name;
    std::ranges::replace_if(
        word, [](char c) { return c == ' ' || is_unfit_for_xml(c); }, '_');
    word = taken_.claim(word);
    if (word != name && example_.empty()) example_ = quote(name) + " is now " + quote(word);
    return known->second = escaped(word);
  }

  // Describes one name that had to change. It is empty if none did.
  const std::string& example() const { return example_; }

 private:
  std::map<std::string, std::string> spellings_;
  UniqueNames taken_;
  std::string example_;
};

// What becomes one constraint: a function, or the private sides of an edge, of which one may be
// null.
struct Constraint {
  const Function* function;
  std::vector<std::size_t> scope;
  std::vector<const Function*> sides;
};

class Writer {
 public:
  Writer(const Problem& problem, Dialect dialect)
      : problem_(problem), dialect_(dialect), domains_(list_domains(problem)) {
    if (problem.variables.empty()) throw bad_input("XML needs a variable; write YAML instead");
    for (const Domain* domain : domains_.domains) {
      std::vector<std::string>& words = values_.emplace_back();
      const bool keeps_values = is_whole(*domain);
      for (const Value& value : *domain) {
        words.push_back(keeps_values ? to_string(value) : std::to_string(words.size()));
      }
      if (keeps_values) continue;
      warnings_.emplace(
          "XML has only whole numbers, so other values are now their positions, from 0");
    }
  }

  Written write() {
    const std::vector<Constraint> constraints = gather_constraints();
    std::string text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<instance>\n";
    text += presentation(constraints) + agents() + domains() + variables();
    std::string listed;
    for (const Constraint& constraint : constraints) listed += write_constraint(constraint);
    text += section("relations", "nbRelations", relation_numbers_.size(), relations_);
    text += section("constraints", "nbConstraints", constraints.size(), listed);
    for (const Spellings* names : {&agent_names_, &variable_names_}) {
      if (names->example().empty()) continue;
      warnings_.insert("some names do not fit XML: " + names->example());
    }
    return {text + "</instance>\n", {warnings_.begin(), warnings_.end()}};
  }

 private:
  static std::string section(std::string_view tag, std::string_view counter, std::size_t count,
                             const std::string& content) {
    return fmt::format("  <{0} {1}=\"{2}\">\n{3}  </{0}>\n", tag, counter, count, content);
  }

  // Returns which of two variables the function's owner hosts.
  std::optional<std::size_t> side_of(const Function& function,
                                     const std::vector<std::size_t>& scope) const {
    if (dialect_ != Dialect::xdiscsp || scope.size() != 2) return std::nullopt;
    for (const std::size_t side : {0, 1}) {
      if (function.owner == problem_.variables[scope[side]].agent) return side;
    }
    return std::nullopt;
  }

  std::vector<Constraint> gather_constraints() {
    std::vector<Constraint> constraints;
    // This maps each edge to its latest constraint.
    std::map<std::vector<std::size_t>, std::size_t> edges;
    for (const Function& function : problem_.functions) {
      std::vector<std::size_t> edge = function.scope;
      std::ranges::sort(edge);
      const std::optional<std::size_t> side = side_of(function, edge);
      if (!side) {
        // XCSP has no constants, so one becomes a unary cost on the first variable.
        constraints.push_back(
            {&function, edge.empty() ? std::vector<std::size_t>{0} : function.scope});
        if (dialect_ == Dialect::xdiscsp) {
          warnings_.emplace(
              "XDisCSP is for private costs on two agents' variables; the others are written as in "
              "XCSP, which its other readers may not know");
        }
        continue;
      }
      const auto [latest, is_new] = edges.try_emplace(edge);
      if (is_new || constraints[latest->second].sides[*side] != nullptr) {
        latest->second = constraints.size();
        constraints.push_back({&function, edge, {nullptr, nullptr}});
      }
      constraints[latest->second].sides[*side] = &function;
    }
    return constraints;
  }

  std::string presentation(const std::vector<Constraint>& constraints) {
    std::size_t arity = 0;
    for (const Constraint& each : constraints) arity = std::max(arity, each.scope.size());
    const bool maximizes = problem_.objective == Objective::maximize;
    if (maximizes && dialect_ == Dialect::xdiscsp) {
      warnings_.emplace("XDisCSP minimises; its other readers may ignore maximize=\"true\"");
    }
    return fmt::format(
        "  <presentation name=\"{}\" maxConstraintArity=\"{}\" maximize=\"{}\" {}/>\n",
        problem_.name.empty() ? "?" : escaped(problem_.name), arity, maximizes,
        dialect_ == Dialect::frodo ? R"(format="XCSP 2.1_FRODO")"
                                   : R"(type="ADCOP" benchmark="RandomDCOP" format="XDisCSP 1.0")");
  }

  std::string id(std::size_t number) const {
    return dialect_ == Dialect::xdiscsp ? fmt::format(" id=\"{}\"", number) : "";
  }

  std::string agents() {
    std::string text;
    std::size_t count = 0;
    for (const std::string& agent : agents_of(problem_)) {
      text += fmt::format("    <agent name=\"{}\"{}/>\n", agent_names_.of(agent), id(++count));
    }
    return section("agents", "nbAgents", count, text);
  }

  std::string domains() const {
    std::string text;
    for (std::size_t i = 0; i < values_.size(); ++i) {
      const std::optional<std::string> range = as_range(*domains_.domains[i], "..");
      text += fmt::format("    <domain name=\"D{}\" nbValues=\"{}\">{}</domain>\n", i + 1,
                          values_[i].size(),
                          range ? *range : fmt::to_string(fmt::join(values_[i], " ")));
    }
    return section("domains", "nbDomains", values_.size(), text);
  }

  std::string variables() {
    std::string text;
    std::map<std::string_view, std::size_t> hosted;
    for (std::size_t i = 0; i < problem_.variables.size(); ++i) {
      const Variable& variable = problem_.variables[i];
      text += fmt::format("    <variable name=\"{}\"{} domain=\"D{}\" agent=\"{}\"/>\n",
                          variable_names_.of(variable.name), id(++hosted[variable.agent]),
                          domains_.of_variable[i] + 1, agent_names_.of(variable.agent));
    }
    return section("variables", "nbVariables", problem_.variables.size(), text);
  }

  std::string write_constraint(const Constraint& constraint) {
    const Function& function = *constraint.function;
    std::vector<std::string_view> names;
    std::vector<std::size_t> domains;
    for (const std::size_t variable : constraint.scope) {
      names.emplace_back(variable_names_.of(problem_.variables[variable].name));
      domains.push_back(domains_.of_variable[variable]);
    }
    const bool is_plain = constraint.sides.empty();
    const void* table = is_plain ? static_cast<const void*>(function.costs.get()) : &constraint;
    const auto [number, is_new] =
        relation_numbers_.try_emplace({table, domains}, relation_numbers_.size());
    if (is_new) add_relation(number->second, constraint, domains);
    return fmt::format(
        "    <constraint name=\"{}\" arity=\"{}\" scope=\"{}\" reference=\"R{}\"{}/>\n",
        constraint_names_.of(function.name), names.size(), fmt::join(names, " "), number->second,
        is_plain && function.owner ? fmt::format(" agent=\"{}\"", agent_names_.of(*function.owner))
                                   : "");
  }

  std::string write_cost(Cost cost, int decimals) const {
    if (cost != kForbidden) return format_cost(cost, decimals);
    return problem_.objective == Objective::minimize ? "infinity" : "-infinity";
  }

  // Writes the cost or costs of the tuple at `positions`, which is the `cell`-th.
  std::string write_costs(const Constraint& constraint, std::size_t cell,
                          const std::vector<std::size_t>& positions,
                          const std::vector<std::size_t>& shape) const {
    const auto cost_of = [&](const Function* function) -> std::string {
      if (function == nullptr) return "0";
      std::size_t own_cell = function->scope.empty() ? 0 : cell;
      if (function->scope.size() == 2 && function->scope != constraint.scope) {
        own_cell = positions[1] * shape[0] + positions[0];
      }
      return write_cost(function->costs->units[own_cell], function->costs->decimals);
    };
    if (constraint.sides.empty()) return cost_of(constraint.function);
    return cost_of(constraint.sides[0]) + " " + cost_of(constraint.sides[1]);
  }

  void add_relation(std::size_t number, const Constraint& constraint,
                    const std::vector<std::size_t>& domains) {
    const std::vector<std::size_t> shape = shape_of(problem_, {.scope = constraint.scope});
    std::size_t cells = 1;
    for (const std::size_t size : shape) cells *= size;
    const std::string usual = write_cost(
        constraint.sides.empty() ? default_cost(*constraint.function->costs) : kForbidden, 0);
    std::string tuples;
    std::size_t count = 0;
    std::vector<std::size_t> positions(shape.size());
    for (std::size_t cell = 0; cell < cells; ++cell, next_cell(positions, shape)) {
      const std::string costs = write_costs(constraint, cell, positions, shape);
      if (costs == usual) continue;
      tuples += count++ > 0 ? "|" + costs : costs;
      for (std::size_t axis = 0; axis < shape.size(); ++axis) {
        tuples += (axis == 0 ? ":" : " ") + values_[domains[axis]][positions[axis]];
      }
    }
    relations_ += fmt::format(
        "    <relation name=\"R{}\" arity=\"{}\" nbTuples=\"{}\" semantics=\"soft\" "
        "defaultCost=\"{}\">{}</relation>\n",
        number, shape.size(), count, usual, tuples);
  }

  const Problem& problem_;
  Dialect dialect_;
  DomainList domains_;
  std::vector<std::vector<std::string>> values_;  // These spell the values of each domain.
  Spellings agent_names_;
  Spellings variable_names_;
  Spellings constraint_names_;
  // Constraints with the same table on the same domains share a relation.
  std::map<std::pair<const void*, std::vector<std::size_t>>, std::size_t> relation_numbers_;
  std::string relations_;
  std::set<std::string> warnings_;
};

}  // namespace

Written write_xcsp(const Problem& problem) { return Writer(problem, Dialect::frodo).write(); }

Written write_xdiscsp(const Problem& problem) { return Writer(problem, Dialect::xdiscsp).write(); }

}  // namespace asymdpop
