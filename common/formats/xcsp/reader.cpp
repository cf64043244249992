#include "common/formats/xcsp/reader.h"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "common/formats/xcsp/global.h"
#include "common/formats/xcsp/intension.h"
#include "common/formats/xcsp/relation.h"
#include "common/input/words.h"

namespace asymdpop::xcsp {
namespace {

// Things of one kind, by their distinct names.
template <typename Thing>
class Catalogue {
 public:
  explicit Catalogue(std::string_view kind) : kind_(kind) {}

  void add(std::string_view name, Thing thing) {
    if (things_.try_emplace(name, std::move(thing)).second) return;
    throw bad_input("the name is declared twice; rename or remove one");
  }

  Thing& at(std::string_view name) {
    if (const auto found = things_.find(name); found != things_.end()) return found->second;
    std::set<std::string_view> names;
    for (const auto& thing : things_) names.insert(thing.first);
    throw bad_input("unknown {} {}; {}", kind_, quote(name),
                    did_you_mean(name, names, "declare it"));
  }

 private:
  std::string_view kind_;
  std::unordered_map<std::string_view, Thing> things_;
};

// What a constraint refers to: a relation, a predicate or a function.
struct Definition {
  Element element;
  // A relation has tables for each list of domains that it is used on.
  std::map<std::vector<Column>, Sides> tables;
  std::optional<Formula> formula;
};

// A slip here would make a private cost shared. Early FRODO files say `owner`.
std::string_view agent_of(const Element& element) {
  for (const std::string_view name : element.attribute_names()) {
    if (is_near_miss(name, "agent") || is_near_miss(name, "owner")) {
      throw bad_input("unknown attribute {}; did you mean 'agent'?", quote(name));
    }
  }
  const std::string_view agent = element.attribute("agent");
  return agent.empty() ? element.attribute("owner") : agent;
}

Error stochastic_error() {
  return bad_input(
      "stochastic variables and probabilities are not supported; write the expected costs as "
      "relations");
}

void warn_of_ignored_costs(const Element& constraints, Reading& reading) {
  if (!is_one_of(constraints.attribute("initialCost"), {"", "0"})) {
    reading.warn_once("initialCost", constraints.place(), "initialCost is not added to the total");
  }
  if (!is_one_of(constraints.attribute("maximalCost"), {"", "infinity"})) {
    reading.warn_once("maximalCost", constraints.place(),
                      "maximalCost is ignored: only an infinite cost forbids a tuple");
  }
}

// Unknown sections are skipped, so this refuses those whose loss would change the problem.
void check_instance(const Element& root, Reading& reading) {
  if (root.tag() != "instance" || root.attribute("format") == "XCSP3") {
    throw root.place().error(
        "this is not an <instance> of XCSP 2.1 or XDisCSP; give one of those, or YAML");
  }
  for (const Element& section : root.children()) {
    const std::string_view tag = section.tag();
    if (tag == "probabilities" && !section.children().empty()) {
      throw section.place().locate(stochastic_error());
    }
    if (tag == "constraint" || is_near_miss(tag, "constraints") ||
        is_near_miss(tag, "presentation")) {
      throw section.place().error(
          "<{}> would be ignored here; use <presentation> and <constraints>", tag);
    }
    if (tag == "constraints") warn_of_ignored_costs(section, reading);
  }
}

Objective objective_of(const Element& presentation) {
  for (const std::string_view name : presentation.attribute_names()) {
    if (!is_near_miss(name, "maximize") || lower_case(name).starts_with("min")) continue;
    throw presentation.place().error("unknown attribute {}; did you mean 'maximize'?", quote(name));
  }
  const std::string maximize = lower_case(presentation.attribute("maximize"));
  if (maximize == "true") return Objective::maximize;
  if (maximize.empty() || maximize == "false") return Objective::minimize;
  throw presentation.place().error("maximize cannot be {}; write true or false", quote(maximize));
}

class Reader {
 public:
  Reader(Element root, const yaml::Distribution& distribution, Reading& reading)
      : root_(root), distribution_(distribution), reading_(reading) {}

  Problem read() {
    check_instance(root_, reading_);
    reading_.expect_parts(count_constraints());
    if (const auto presentation = root_.child("presentation")) read_presentation(*presentation);
    for_each("domains", "domain", &Reader::add_domain);
    for_each("variables", "variable", &Reader::add_variable);
    if (problem_.variables.empty()) {
      throw root_.place().error("the problem has no variables; declare them in <variables>");
    }
    for_each("relations", "relation", &Reader::add_definition);
    for_each("predicates", "predicate", &Reader::add_definition);
    for_each("functions", "function", &Reader::add_definition);
    for_each("constraints", "constraint", &Reader::add_constraint);
    host_remaining_variables();
    functions_.host_shared_totals();
    distribution_.check_names(problem_);
    return std::move(problem_);
  }

 private:
  std::size_t count_constraints() const {
    std::size_t count = 0;
    for (const Element& section : root_.children()) {
      if (section.tag() == "constraints") count += section.children().size();
    }
    return count;
  }

  void read_presentation(const Element& presentation) {
    if (presentation.attribute("name") != "?") problem_.name = presentation.attribute("name");
    problem_.objective = objective_of(presentation);
    reading_.set_objective(problem_.objective);
  }

  void for_each(std::string_view section_tag, std::string_view tag,
                void (Reader::*add)(std::string_view, const Element&)) {
    for (const Element& section : root_.children()) {
      if (section.tag() != section_tag) continue;
      for (const Element& element : section.children()) {
        if (element.tag() != tag) {
          throw element.place().error("<{}> cannot stand in <{}>; write <{}>", element.tag(),
                                      section_tag, tag);
        }
        // Nothing refers to a constraint, so it can do without a name.
        const bool nameless = tag == "constraint" && element.attribute("name").empty();
        const std::string_view name = nameless ? tag : element.required("name");
        about(tag, name, element.place(), [&] { (this->*add)(name, element); });
      }
    }
  }

  // Files often declare the same domain once for each variable; tables are shared if it is one.
  void add_domain(std::string_view name, const Element& element) {
    std::string text = element.text();
    // The files of the paper's group give only a count, and number their values from 1.
    if (trim(text).empty() && parse_number<int>(element.attribute("nbValues")) > 0) {
      text = fmt::format("1..{}", element.attribute("nbValues"));
    }
    domains_.add(name, &domains_by_text_.try_emplace(text, text, reading_).first->second);
  }

  void add_variable(std::string_view name, const Element& element) {
    if (element.attribute("type") == "random") throw stochastic_error();
    const IndexedDomain* domain = domains_.at(element.required("domain"));
    const std::string_view agent = agent_of(element);
    variables_.add(name, problem_.variables.size());
    variable_domains_.push_back(domain);
    problem_.variables.push_back({std::string(name),
                                  std::string(agent.empty() ? distribution_.host_of(name) : agent),
                                  domain->values()});
  }

  void add_definition(std::string_view name, const Element& element) {
    definitions_.add(name, {.element = element});
  }

  void add_constraint(std::string_view name, const Element& element) {
    Function function{.name = std::string(name), .place = reading_.describe(element.place())};
    if (const std::string_view agent = agent_of(element); !agent.empty() && agent != "PUBLIC") {
      function.owner = agent;
    }
    std::vector<Column> columns;
    std::map<std::size_t, std::size_t> axis_of;
    for (const std::string_view word : split_words(element.required("scope"))) {
      const std::size_t variable = variables_.at(word);
      const auto [axis, is_new] = axis_of.try_emplace(variable, function.scope.size());
      if (is_new) function.scope.push_back(variable);
      columns.push_back({variable_domains_[variable], axis->second});
    }
    const std::string_view reference = element.required("reference");
    if (reference.starts_with("global:")) {
      globals_.read(element, std::move(function), functions_);
    } else if (Definition& definition = definitions_.at(reference);
               definition.element.tag() == "relation") {
      add_sides(std::move(function), columns, definition);
    } else {
      add_formula(std::move(function), element, definition);
    }
    reading_.finish_part();
  }

  void add_formula(Function function, const Element& constraint, Definition& definition) {
    if (!definition.formula) {
      about(definition.element.tag(), definition.element.attribute("name"),
            definition.element.place(), [&] { definition.formula.emplace(definition.element); });
    }
    const Axes axes = axes_of(problem_, function.scope);
    functions_.add(std::move(function),
                   definition.formula->tabulate(read_arguments(constraint, axes), axes, reading_,
                                                constraint.place()));
  }

  void add_sides(Function function, const std::vector<Column>& columns, Definition& relation) {
    Sides& sides = relation.tables[columns];
    if (sides.empty()) {
      const Element& element = relation.element;
      sides = about("relation", element.attribute("name"), element.place(), [&] {
        return tabulate_relation(element, columns, axes_of(problem_, function.scope), reading_);
      });
    }
    if (sides.size() == 1) {
      function.costs = sides[0];
      return functions_.add(std::move(function));
    }
    for (std::size_t side = 0; side < sides.size(); ++side) {
      Variable& payer = problem_.variables[function.scope[columns[side].axis]];
      if (payer.agent.empty()) payer.agent = payer.name;
      functions_.add({.name = fmt::format("{}.{}", function.name, payer.agent),
                      .owner = payer.agent,
                      .scope = function.scope,
                      .costs = sides[side],
                      .place = function.place});
    }
  }

  // A variable without an agent goes to the first owner of a constraint on it, or to its own.
  void host_remaining_variables() {
    for (const Function& function : problem_.functions) {
      for (const std::size_t variable : function.scope) {
        std::string& agent = problem_.variables[variable].agent;
        if (agent.empty() && function.owner) agent = *function.owner;
      }
    }
    for (Variable& variable : problem_.variables) {
      if (variable.agent.empty()) variable.agent = variable.name;
    }
  }

  Element root_;
  const yaml::Distribution& distribution_;
  Reading& reading_;
  std::map<std::string, IndexedDomain> domains_by_text_;
  Catalogue<const IndexedDomain*> domains_{"domain"};
  Catalogue<std::size_t> variables_{"variable"};
  Catalogue<Definition> definitions_{"relation, predicate or function"};
  std::vector<const IndexedDomain*> variable_domains_;
  Problem problem_;
  FunctionAdder functions_{problem_};
  GlobalConstraints globals_{problem_, reading_};
};

}  // namespace

Problem read(const Source& source, const yaml::Distribution& distribution, Reading& reading) {
  const Document document(source);
  return Reader(document.root(), distribution, reading).read();
}

}  // namespace asymdpop::xcsp
