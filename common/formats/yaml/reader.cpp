#include "common/formats/yaml/reader.h"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>
#include <utility>

#include "common/expression/limits/resources.h"
#include "common/formats/yaml/constraint.h"
#include "common/formats/yaml/domain.h"
#include "common/formats/yaml/ignored_placement.h"
#include "common/formats/yaml/limits.h"
#include "common/input/words.h"

namespace asymdpop::yaml {
namespace {

void check_version(const Node& version) {
  const std::optional<int> number = parse_number<int>(version.text());
  if (number == kFormatVersion) return;
  if (number > kFormatVersion) {
    throw version.error("format_version {} is newer than this program's {}; upgrade asymdpop",
                        *number, kFormatVersion);
  }
  throw version.error("unknown format_version {}; write {}", quote(version.text()), kFormatVersion);
}

void check_top_level(const Node& root) {
  if (root.is_null()) throw root.error("the file is empty; give it 'domains' and 'variables'");
  if (!root.is_map()) {
    throw root.error(
        "this is not a problem file; give YAML with 'domains', 'variables' and 'constraints', or "
        "XCSP");
  }
  if (const Node* version = root.find("format_version")) check_version(*version);
  root.refuse_misspelt_keys({"format_version", "objective", "domains", "variables",
                             "external_variables", "constraints", "distribution_hints", "resources",
                             "uses"});
  for (const Entry& entry : root.entries()) {
    if (is_one_of(entry.key.text(), {"owner", "function", "costs", "cost_function"})) {
      throw entry.key.error("{} belongs to a constraint or variable; indent it under one",
                            quote(entry.key.text()));
    }
  }
}

// pyDcop lets a variable carry any other key, so only likely slips are refused.
void check_variable_keys(const Node& variable, Reading& reading) {
  variable.refuse_misspelt_keys({"domain", "agent", "cost_function", "if_absent"});
  for (const Entry& entry : variable.entries()) {
    const std::string_view key = entry.key.text();
    if (key == "owner" || is_near_miss(key, "owner")) {
      throw entry.key.error("{} is for constraints; did you mean 'agent'?", quote(key));
    }
    if (is_one_of(key, {"cost", "costs", "function", "cost_func"})) {
      reading.warn_once("variable key", entry.key.place(),
                        fmt::format("the key '{}' is ignored; did you mean 'cost_function'?", key));
    } else if (key == "noise_level") {
      reading.warn_once(key, entry.key.place(), "noise_level is ignored: the optimum is exact");
    }
  }
}

bool has_cost_function(const Entry& variable) {
  return variable.value.find("cost_function") != nullptr;
}

std::string without_digits(std::string_view name) {
  std::string letters(name);
  std::erase_if(letters, is_digit);
  return letters;
}

class Reader {
 public:
  Reader(std::span<const Document> documents, const Distribution& distribution, Reading& reading,
         std::string_view agent)
      : documents_(documents), distribution_(distribution), reading_(reading), agent_(agent) {}

  Problem read() {
    for (const Document& document : documents_) check_top_level(document.root());
    is_agents_file_ = !agent_.empty() || !sections("party").empty();
    read_heading();
    read_agents();
    read_hints();
    const std::vector<Entry> variables = entries_of("variables");
    for_each(entries_of("domains"), "domain", &Reader::add_domain);
    for_each(variables, "variable", &Reader::add_variable);
    for_each(entries_of("external_variables"), "external variable", &Reader::add_external);
    for_each(entries_of("resources"), "resource", &Reader::add_resource);
    for_each(entries_of("uses"), "use", &Reader::add_use);
    const std::vector<Entry> constraints = entries_of("constraints");
    reading_.expect_parts(constraints.size() + std::ranges::count_if(variables, has_cost_function));
    for_each(constraints, "constraint", &Reader::add_constraint);
    for_each(variables, "variable", &Reader::add_cost_function);
    expression::complete_limits(problem_, reading_);
    // An agent's own file may hold nothing but a constant, or only its place in the cluster.
    if (agents_of(problem_).empty() && (!is_agents_file_ || !problem_.functions.empty())) {
      throw documents_.front().root().error(
          "the problem has no variables; declare them under 'variables'");
    }
    functions_.host_shared_totals();
    for (const Document& document : documents_) {
      warn_of_ignored_placement(
          document.root(), symbols_,
          [this](std::string_view name) { return !unplaced_.contains(name); }, reading_);
    }
    hints_.check_names(problem_);
    distribution_.check_names(problem_);
    return std::move(problem_);
  }

 private:
  // Returns the value of a top-level key in each file that has it.
  std::vector<Node> sections(std::string_view key) const {
    std::vector<Node> found;
    for (const Document& document : documents_) {
      if (const Node* section = document.root().find(key)) found.push_back(*section);
    }
    return found;
  }

  std::vector<Entry> entries_of(std::string_view key) const {
    std::vector<Entry> entries;
    std::unordered_map<std::string_view, Place> seen;
    for (const Node& section : sections(key)) {
      for (const Entry& entry : section.entries()) {
        const auto [first, is_new] = seen.try_emplace(entry.key.name(), entry.key.place());
        if (!is_new) {
          throw entry.key.error("duplicate key {}, first given at {}; rename or remove one",
                                quote(entry.key.text()), first->second.to_string());
        }
        entries.push_back(entry);
      }
    }
    return entries;
  }

  void for_each(const std::vector<Entry>& entries, std::string_view kind,
                void (Reader::*add)(std::string_view, const Node&)) {
    for (const Entry& entry : entries) {
      const std::string_view name = entry.key.name();
      place_ = reading_.describe(entry.key.place());
      about(kind, name, entry.key.place(), [&] { (this->*add)(name, entry.value); });
    }
  }

  void read_heading() {
    for (const Node& name : sections("name")) {
      if (problem_.name.empty() && name.is_scalar()) problem_.name = name.text();
    }
    const std::vector<Node> objectives = sections("objective");
    for (const Node& objective : objectives) {
      const std::string word = lower_case(objective.text());
      if (word != "min" && word != "max") {
        throw objective.error("unknown objective {}; write min or max", quote(objective.text()));
      }
      if (word != lower_case(objectives.front().text())) {
        throw objective.error("the objective differs from that at {}; keep one",
                              objectives.front().place().to_string());
      }
      problem_.objective = word == "min" ? Objective::minimize : Objective::maximize;
    }
    reading_.set_objective(problem_.objective);
  }

  void read_agents() {
    for (const Node& agents : sections("agents")) {
      if (agents.is_map()) {
        for (const Entry& agent : agents.entries()) agents_.emplace(agent.key.name());
      } else {
        for (const Node& agent : agents.one_or_more()) agents_.emplace(agent.name());
      }
    }
    lists_agents_ = !agents_.empty();
  }

  void read_hints() {
    for (const Node& hints : sections("distribution_hints")) {
      hints.refuse_misspelt_keys({"must_host"});
      if (const Node* lists = hints.find("must_host")) hints_.add(*lists);
    }
  }

  void add_domain(std::string_view name, const Node& domain) {
    if (!domain.is_map()) throw bad_input("it has no 'values'; write {{values: [1, 2, 3]}}");
    domains_.try_emplace(name, domain, reading_);
  }

  const IndexedDomain& domain_of(const Node& variable) const {
    const Node& name = variable.at("domain");
    if (name.is_list()) throw name.error("'domain' takes a name; list the values under 'domains'");
    if (const auto found = domains_.find(name.text()); found != domains_.end()) {
      return found->second;
    }
    std::vector<std::string_view> names;
    for (const auto& domain : domains_) names.push_back(domain.first);
    throw name.error("unknown domain {}; {}", quote(name.text()),
                     did_you_mean(name.text(), names, "declare it under 'domains'"));
  }

  std::string_view host_of(std::string_view name, const Node& variable) {
    if (const Node* agent = variable.find("agent")) return agent->name();
    for (const Distribution* lists : {&distribution_, &std::as_const(hints_)}) {
      if (const std::string_view host = lists->host_of(name); !host.empty()) return host;
    }
    unplaced_.insert(name);
    return name;
  }

  void add_variable(std::string_view name, const Node& variable) {
    check_variable_keys(variable, reading_);
    const IndexedDomain& domain = domain_of(variable);
    const Node* is_total = variable.find("running_total");
    Variable added{std::string(name), std::string(host_of(name, variable)), domain.values(),
                   is_total != nullptr && is_total->is_scalar() && is_total->text() == "true"};
    if (const Node* value = variable.find("if_absent"))
      added.if_absent = domain.position(*value, name);
    symbols_.emplace(name, Symbol{added, &domain, problem_.variables.size()});
    agents_.insert(added.agent);
    problem_.variables.push_back(added);
  }

  void add_external(std::string_view name, const Node& variable) {
    const IndexedDomain& domain = domain_of(variable);
    const Symbol symbol{.variable = {.name = std::string(name), .domain = domain.values()},
                        .domain = &domain,
                        .fixed = domain.position(variable.at("initial_value"), name)};
    if (!symbols_.emplace(name, symbol).second) {
      throw bad_input("it is also under 'variables'; rename or remove one");
    }
  }

  void add_constraint(std::string_view name, const Node& constraint) {
    if (name == "owner" && constraint.is_scalar()) {
      throw bad_input("this key belongs to a constraint; indent it under one");
    }
    const Node* owner = constraint.find("owner");
    if (const std::optional<Decimal> bound = read_own_cost_bound(constraint, problem_.objective)) {
      expression::add_own_cost_rule(
          {.name = std::string(name), .owner = read_owner(*owner), .place = place_}, *bound,
          problem_.objective, functions_);
      return reading_.finish_part();
    }
    // The other holders of a shared constraint may write it in another way, and still agree on its
    // table.
    const bool stays_whole = owner == nullptr && is_agents_file_;
    const Limits& limits = reading_.limits();
    auto [whole, parts] = read_constraint(
        constraint,
        {symbols_, reading_, name, stays_whole ? limits.table_cells : limits.whole_cells});
    whole.name = name;
    whole.place = place_;
    whole.term_of = read_term_of(constraint);
    if (owner != nullptr) whole.owner = read_owner(*owner);
    if (const Node* origin = constraint.find("part_of"); origin != nullptr && origin->is_scalar()) {
      whole.part_of =
          std::make_shared<const SplitConstraint>(SplitConstraint{std::string(origin->text())});
    }
    functions_.add(std::move(whole), parts);
    reading_.finish_part();
  }

  void add_resource(std::string_view name, const Node& node) {
    const Resource& resource = resources_.emplace(name, read_resource(name, node)).first->second;
    const auto is_of_owner = [&resource](const Node& party) {
      const Node* agent = party.is_map() ? party.find("name") : nullptr;
      return agent != nullptr && agent->text() == resource.owner;
    };
    const bool is_anothers = is_agents_file_ && agent_ != resource.owner &&
                             std::ranges::none_of(sections("party"), is_of_owner);
    if (is_anothers && node.find("capacity") == nullptr) return;
    read_owner(node.at("owner"));
    constexpr std::size_t kCellsPerPeriod = 2 * sizeof(Function) / sizeof(Cost);
    reading_.reserve_cells(resource.periods * kCellsPerPeriod);
    expression::add_capacity(resource, read_capacities(node.at("capacity")), place_, functions_);
  }

  void add_use(std::string_view name, const Node& use) {
    use.refuse_unknown_keys({"owner", "resource", "amount", "description", "comment"});
    const Node& used = use.at("resource");
    const auto resource = resources_.find(used.text());
    if (resource == resources_.end()) {
      std::vector<std::string_view> names;
      for (const auto& known : resources_) names.push_back(known.first);
      throw used.error("unknown resource {}; {}", quote(used.text()),
                       did_you_mean(used.text(), names, "declare it under 'resources'"));
    }
    const Node& amount = use.at("amount");
    Function label{.name = std::string(name),
                   .owner = read_owner(use.at("owner")),
                   .expression = std::string(
                       amount.text().substr(0, amount.text().find_last_not_of(" \n") + 1)),
                   .place = place_};
    for (const std::string& variable : located(
             amount.place(), [&] { return expression::variables_of_amount(label.expression); })) {
      const Symbol& symbol = look_up(variable, symbols_, amount.place());
      if (symbol.fixed)
        throw amount.error("an amount cannot name the external variable {}; write its value",
                           quote(variable));
      label.scope.push_back(symbol.index);
    }
    expression::add_use(resource->second, std::move(label), problem_, functions_, reading_);
  }

  // An owner needs no variable, so a slip in its name would give the cost to a new agent.
  std::string read_owner(const Node& node) {
    if (!node.is_scalar()) {
      throw node.error("'owner' takes one agent's name; give one, or remove the key to share it");
    }
    std::string owner(node.name());
    if (agents_.contains(owner)) return owner;
    if (lists_agents_) {
      throw node.error("the owner {} is not an agent; {}", quote(owner),
                       did_you_mean(owner, agents_, "add it to 'agents'"));
    }
    constexpr std::size_t kMostCompared = 1000;
    if (agents_.size() > kMostCompared) return owner;
    const auto intended = std::ranges::find_if(agents_, [&](const std::string& agent) {
      return is_near_miss(owner, agent) && without_digits(owner) != without_digits(agent);
    });
    if (intended != agents_.end()) {
      reading_.warn_once("owner", node.place(),
                         fmt::format("the owner {} has no variable; did you mean {}? If not, "
                                     "list both under 'agents'",
                                     quote(owner), quote(*intended)));
    }
    agents_.insert(owner);
    return owner;
  }

  void add_cost_function(std::string_view name, const Node& variable) {
    const Node* expression = variable.find("cost_function");
    if (expression == nullptr) return;
    const Symbol& symbol = symbols_.at(name);
    const std::string title = fmt::format("{}_cost", name);
    auto [whole, parts] = read_cost_function(
        *expression, symbol, {symbols_, reading_, title, reading_.limits().table_cells});
    whole.name = title;
    whole.owner = symbol.variable.agent;
    whole.place = place_;
    functions_.add(std::move(whole), parts);
    reading_.finish_part();
  }

  std::span<const Document> documents_;
  const Distribution& distribution_;
  Reading& reading_;
  std::string_view agent_;
  Distribution hints_;
  std::set<std::string> agents_;
  bool lists_agents_ = false;
  std::map<std::string_view, IndexedDomain> domains_;
  Symbols symbols_;
  std::map<std::string_view, Resource> resources_;
  std::set<std::string_view> unplaced_;
  bool is_agents_file_ = false;
  std::string place_;  // The entry that is being read is here.
  Problem problem_;
  FunctionAdder functions_{problem_};
};

}  // namespace

Problem read(std::span<const Document> documents, std::string_view agent,
             const Distribution& distribution, Reading& reading) {
  return Reader(documents, distribution, reading, agent).read();
}

}  // namespace asymdpop::yaml
