// AsymDPOP finds the best joint decision for parties that keep their costs private.
//
//   asymdpop::Problem problem;
//   problem.variable("cafe", {1, 6, 11});
//   problem.variable("shop", {1, 6, 11});
//   problem.cost("9 if cafe == shop else 0", {.owner = "cafe"});
//   const asymdpop::Result result = asymdpop::solve(problem);
//
// This header is the whole public C++ interface, and later releases only add to it. Structs may
// gain members at their ends and enums new values, so name the members that you use, give a switch
// a default, and declare none of these types yourself.
//
// The library prints nothing, starts no process and installs no signal handler. Different threads
// may call it at the same time, as long as none changes a Problem that another is using. A run may
// raise the process's soft limit on open files, and a pruned or secure one has malloc keep freed
// memory.
#pragma once

#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#pragma GCC visibility push(default)

namespace asymdpop::v1 {

// A value that a variable can take: true or false, a whole number, a real number or text. It keeps
// its kind from the problem to the result. Text is UTF-8, as are all names.
class Value {
 public:
  using Variant = std::variant<bool, std::int64_t, double, std::string>;

  Value(bool truth) : held_(truth) {}
  template <std::integral Whole>
  Value(Whole whole) : held_(static_cast<std::int64_t>(whole)) {}
  Value(double real) : held_(real) {}
  Value(std::string text) : held_(std::move(text)) {}
  Value(const char* text) : held_(std::string(text)) {}

  // Each throws an Error for a value of another kind. True is the number 1.
  double number() const;
  const std::string& text() const;
  const Variant& variant() const { return held_; }

  // Numbers compare by their size, whatever their kinds, and come before all text.
  std::partial_ordering operator<=>(const Value& other) const;
  bool operator==(const Value& other) const { return std::is_eq(*this <=> other); }

 private:
  Variant held_;
};

using Values = std::span<const Value>;

// Any container of things that can be values. A string is one value, and no list.
template <typename Container>
concept ValueList = std::convertible_to<typename Container::value_type, Value> &&
    !std::convertible_to<Container, std::string>;

// Every function below throws this where it cannot do its work. The message names the cause and the
// remedy. An exception from one of your own callbacks is passed on as it is.
class Error : public std::runtime_error {
 public:
  enum class Kind {
    bad_input,  // The problem, a file or an option is wrong.
    too_large,  // The problem is over a limit, and no assignment was found.
    failed,     // A party was lost or broke the protocol.
  };

  Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

// Tells whose a constraint is, and what it is called.
struct Label {
  // Only this agent knows the constraint. Without an owner, the agents of its variables share it.
  std::string owner{};
  // Conflicts and errors use this name. Parties match their copies of a shared constraint by it, so
  // `join` needs a name or an owner.
  std::string name{};
};

// Something of which its owner has only so much in each period.
struct Resource {
  std::string owner{};
  // There is one for all periods, or one for each. Only the owner's part of a problem has any.
  std::vector<double> capacity{};
  std::size_t periods = 1;
};

enum class Objective { minimize, maximize };

struct ProblemState;  // This is internal.

// A whole problem, or one agent's part of one. Copies are independent. If a call throws, the
// problem is as it was.
class Problem {
 public:
  explicit Problem(Objective objective = Objective::minimize);
  Problem(const Problem&) = default;
  Problem& operator=(const Problem&) = default;

  // Reads a file in any format that the `asymdpop` program reads.
  static Problem read(const std::filesystem::path& file);

  // Adds a choice among distinct values. `agent` makes it, or else an agent of the variable's name.
  void variable(const std::string& name, const std::vector<Value>& values,
                const std::string& agent = {});
  template <ValueList Container>
  void variable(const std::string& name, const Container& values, const std::string& agent = {}) {
    variable(name, std::vector<Value>(values.begin(), values.end()), agent);
  }

  // If the variable's agent is absent from a cluster, this part of the problem takes that value.
  void if_absent(const std::string& variable, const Value& value);

  // Calls `price` now for each combination of the variables' values, and keeps the results to nine
  // decimal places. Infinity forbids a combination; when maximising, minus infinity does.
  void cost(const std::vector<std::string>& variables, const std::function<double(Values)>& price,
            const Label& label = {});
  // Takes those results as a table, in which the last variable changes fastest.
  void cost(const std::vector<std::string>& variables, const std::vector<double>& table,
            const Label& label = {});
  // Adds a rule in the same way. A combination is forbidden unless `allows` returns true for it.
  void require(const std::vector<std::string>& variables, const std::function<bool(Values)>& allows,
               const Label& label = {});

  // These take an expression as in a problem file, which is the way to write a sum over many
  // variables. Its syntax and its names are checked now, and its values when the problem is solved.
  void cost(const std::string& expression, const Label& label = {});
  void require(const std::string& expression, const Label& label = {});
  // Without these, two names and no callable would make one string of the memory between them.
  void cost(std::initializer_list<const char*>, const Label& = {}) = delete;
  void require(std::initializer_list<const char*>, const Label& = {}) = delete;

  // Adds a resource. In each period, the amounts of its uses may add up to its capacity at most.
  void resource(const std::string& name, const Resource& resource);
  // Adds an amount that only the label's owner knows, in any form that `cost` takes. It may depend
  // on `period`, which counts from 0, as if that were a variable.
  void use(const std::string& resource, const std::vector<std::string>& variables,
           const std::function<double(Values)>& amount, const Label& label);
  void use(const std::string& resource, const std::vector<std::string>& variables,
           const std::vector<double>& table, const Label& label);
  void use(const std::string& resource, const std::string& expression, const Label& label);

  // Adds a rule on the sum of all costs of the label's owner, those that are added later too. The
  // second is for a problem that maximises.
  void own_cost_at_most(double bound, const Label& label);
  void own_utility_at_least(double bound, const Label& label);

 private:
  friend struct Internals;

  std::shared_ptr<ProblemState> state_;
};

struct Progress {
  // This is "planning", "connecting", "solving" or "searching". Later releases may add to these.
  std::string phase;
  // A search has no fraction. It has the proven bound, and the best cost so far if there is one.
  std::optional<double> fraction;
  std::optional<double> cost;
  std::optional<double> bound;
};

enum class Mode {
  automatic,  // The run is plain where that is quick, and pruned otherwise.
  plain,
  pruned,
  sealed,
  secure,
};

struct SolveOptions {
  Mode mode = Mode::automatic;
  // A pruned run stops at an answer that is proven to be this close. Above 0, `automatic` prunes.
  double gap_percent = 0;
  double timeout_seconds = 0;  // With 0 there is no limit.
  // Each agent may take this many bytes. With 0, the machine decides.
  std::uint64_t memory_limit = 0;
  unsigned threads = 0;  // With 0, large tables use all cores.
  // If this is set, the run's logs and its result go to that folder, which must not hold a run.
  std::filesystem::path run_dir{};
  // These are called on the caller's thread. A note is a warning or other news for a person.
  std::function<void(const Progress&)> on_progress{};
  std::function<void(const std::string&)> on_note{};
  // Above 0, the run is secure and takes about this long. Unless an exact run fits in that time it
  // searches, and ends as `found` or `not_found`.
  double search_seconds = 0;
};

struct JoinOptions {
  // The other parties may take this long to turn up.
  double join_timeout_seconds = 600;
  // These are as in SolveOptions, but several agents may log into one folder.
  std::uint64_t memory_limit = 0;
  unsigned threads = 0;
  std::filesystem::path run_dir{};
  std::function<void(const std::string&)> on_note{};
  // A cluster file and the agent's secret key. With them it needs no `party` section, and only
  // dials out.
  std::filesystem::path cluster{};
  std::filesystem::path key{};
};

enum class Status {
  optimal,
  infeasible,
  within_gap,
  timeout,    // The time that you gave ran out.
  too_large,  // The search found an assignment, but no proof in the time that it is given.
  stopped,    // Your stop token ended the run.
  found,      // A secure search has an assignment that breaks no rule, in `best`, and no proof.
  not_found,  // It has none, which does not prove that there is none.
};

using Assignment = std::map<std::string, Value>;

// The best assignment that a run found.
struct Best {
  Assignment assignment;
  // An agent is told these two only after a pruned run. No assignment is better than the bound,
  // which a secure search lacks.
  std::optional<double> cost;
  std::optional<double> bound;
};

struct Result {
  Status status = Status::optimal;
  // These two are empty unless the status is `optimal`. An agent gets only the variables of its own
  // problem, and no total.
  std::optional<double> cost;
  Assignment assignment;
  // This is set whenever an assignment was found, whatever the status.
  std::optional<Best> best;
  // The best assignment costs each owner this much. An agent knows only its own entry.
  std::map<std::string, double> costs;
  // If the problem is infeasible, these constraints cannot all hold. An agent gets them only if
  // they are all its own to know.
  std::vector<std::string> conflict;
  std::vector<std::string> absent{};  // The cluster went on without these optional agents.
};

// Solves the problem in this process, by running all its agents in turn. That keeps nothing private
// from the caller, who has every cost already. A timeout or a stop request takes effect once the
// expressions have become tables.
Result solve(const Problem& problem, const SolveOptions& options = {},
             const std::stop_token& stop = {});

// Takes part in a cluster as one agent, and returns when the run is over. `agent_file` has the
// `party` section with its name, keys, addresses and demands, and its part of the problem. With a
// cluster file it has only that part, and a neutral agent gives an empty path. A stop request ends
// the run for all parties, unless the agent is optional.
Result join(const std::filesystem::path& agent_file, const JoinOptions& options = {},
            const std::stop_token& stop = {});

// Does the same with a file that has only the `party` section. The costs in `own` are never written
// to a disk.
Result join(const std::filesystem::path& agent_file, const Problem& own,
            const JoinOptions& options = {}, const std::stop_token& stop = {});

// Does that with no file of its own, but the options' cluster file and key.
Result join(const Problem& own, const JoinOptions& options, const std::stop_token& stop = {});

}  // namespace asymdpop::v1

#pragma GCC visibility pop

// The library's internal types have some of these names too.
#ifndef ASYMDPOP_BUILDING_LIBRARY
namespace asymdpop {
using namespace v1;
}
#endif
