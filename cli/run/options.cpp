#include "cli/run/options.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "agent/registry/registry.h"
#include "cli/console/progress.h"
#include "cli/console/terminal.h"
#include "cluster/launcher/signals.h"
#include "cluster/party/rehearsal.h"
#include "common/base/machine.h"
#include "common/base/text.h"
#include "common/input/encoding.h"
#include "common/input/words.h"

namespace asymdpop {
namespace {

constexpr double kLeastSeconds = 0.001;
constexpr double kMostSeconds = 1e8;

Option limit_option(std::string name, std::string help, std::uint32_t least,
                    std::function<void(std::uint32_t)> set) {
  const auto accept = [least, set = std::move(set)](const std::string& text) {
    try {
      set(text == "all" ? kAll : parse_count(text, least, kAll));
    } catch (const Error&) {
      throw bad_input("give a whole number from {} up, or all", least);
    }
  };
  return {
      .name = std::move(name), .value_name = "N|all", .help = std::move(help), .accept = accept};
}

void set_committee(std::string_view list, wire::Settings& settings) {
  settings.clear_committee();
  for (std::size_t start = 0, end = 0; start <= list.size(); start = end + 1) {
    end = std::min(list.find(',', start), list.size());
    const std::string_view name = trim(list.substr(start, end - start));
    if (name.empty() || !is_utf8(name)) {
      throw bad_input("give the names of three agents, with commas between");
    }
    settings.add_committee(std::string(name));
  }
}

std::vector<std::string> algorithm_names() {
  std::vector<std::string> names;
  for (const Algorithm& algorithm : all_algorithms()) {
    if (algorithm.traits.privacy == Privacy::plain && !algorithm.traits.prunes) {
      names.emplace_back(algorithm.traits.name);
    }
  }
  return names;
}

std::string algorithm_from_pydcop(const std::string& name) {
  if (name == "syncbb") return "syncabb";
  const std::vector<std::string> names = algorithm_names();
  if (std::ranges::count(names, name) > 0) return name;
  throw bad_input(
      "all algorithms here are exact, so leave it out for the fastest, or choose one of {}; for an "
      "early answer use --gap or --timeout",
      fmt::join(names, ", "));
}

Options pruning_options(PlanChoices& choices) {
  return {choice_option("--prune",
                        fmt::format("Cap the tables and search, for wide problems (default {})",
                                    choices.prunes_unasked ? "auto" : "off"),
                        {"auto", "on", "off"}, choices.prune),
          {.name = "--gap",
           .value_name = "PERCENT",
           .help = "Prune, and stop at an answer that is proven to be this close to the best",
           .accept = [&choices](std::string text) {
             constexpr double kMostPercent = 1e6;
             if (text.ends_with('%')) text.pop_back();
             choices.given.set_gap(parse_number(text, 0, kMostPercent) / 100);
             choices.has_gap = true;
           }}};
}

void note_use(Options& options, std::string_view name, bool& is_used) {
  Option& option = *std::ranges::find(options, name, &Option::name);
  option.accept = [&is_used, accept = std::move(option.accept)](const std::string& text) {
    is_used = true;
    accept(text);
  };
}

}  // namespace

Problem ProblemSource::read(const Limits& limits) const {
  PhaseProgress progress;
  return read_problem_or_parties(files, {.distribution_file = distribution_file,
                                         .warn = print_warning,
                                         .limits = limits,
                                         .on_progress = progress.callback()});
}

unsigned AgentAllowance::thread_count() const { return threads == 0 ? usable_cores() : threads; }

Options source_options(ProblemSource& source) {
  return {arguments("FILE",
                    "The problem, in YAML, JSON, XML or WCSP, or the files of its parties; - is "
                    "standard input",
                    source.files),
          text_option("--distribution", "FILE", "A pyDcop distribution: which agent hosts what",
                      source.distribution_file)};
}

Options secure_options(wire::Settings& settings) {
  using Text = const std::string&;
  return {
      {.name = "--secure",
       .help = "Compute on secret shares, so that nobody learns another's costs",
       .takes = Option::Takes::nothing,
       .accept = [&settings](Text) { settings.set_secure(true); }},
      {.name = "--search",
       .value_name = "SECONDS",
       .help = "As --secure, but take about this long, and do without a proof if need be",
       .accept =
           [&settings](Text seconds) {
             settings.set_search(parse_number(seconds, kLeastSeconds, kMostSeconds));
             settings.set_secure(true);
           }},
      {.name = "--committee",
       .value_name = "A,B,C",
       .help = "With --secure, the three agents that compute (default: chosen)",
       .accept = [&settings](Text list) { set_committee(list, settings); }},
      {.name = "--reveal",
       .value_name = "WHAT",
       .help = "With --secure, 'own' tells each agent only the values in its file (default all)",
       .choices = {"all", "own"},
       .accept = [&settings](Text what) { settings.set_reveal_own(what == "own"); }}};
}

wire::Settings PlanChoices::settings() const {
  wire::Settings chosen = given;
  if (has_gap && prune == "off") {
    throw bad_input("--gap needs pruning; leave out --prune off, or --gap");
  }
  if (has_gap || prune == "on") {
    chosen.set_prune(wire::Settings::ON);
    if (names_table_sizes) {
      print_warning("a pruned run sizes its own tables, whatever --kp and --ke say");
    }
  } else if (prune == "auto" || (prune.empty() && prunes_unasked)) {
    const bool runs_as_named =
        names_table_sizes || names_tree || privacy_of(given) != Privacy::plain;
    chosen.set_prune(runs_as_named ? wire::Settings::OFF : wire::Settings::AUTO);
  }
  return chosen;
}

Options plan_options(PlanChoices& choices) {
  wire::Settings& settings = choices.given = default_settings();
  using Text = const std::string&;
  Options tree_options{
      {.name = "--algorithm",
       .value_name = "NAME",
       .help = "The algorithm (default asymdpop)",
       .choices = algorithm_names(),
       .accept = [&settings](Text name) { settings.set_algorithm(name); }},
      {.name = "--algo",
       .value_name = "NAME",
       .help = "The same as --algorithm, as pyDcop spells it",
       .is_alias = true,
       .accept = [&settings](Text name) { settings.set_algorithm(algorithm_from_pydcop(name)); }},
      limit_option("--kp", "Most variables in a table of joined constraints (default 3)", 2,
                   [&settings](std::uint32_t kp) { settings.set_kp(kp); }),
      limit_option("--ke", "Variables eliminated at a time (default 1)", 1,
                   [&settings](std::uint32_t ke) { settings.set_ke(ke); }),
      {.name = "--sealed",
       .help = "Hide private constraints from the agents that pass them on",
       .takes = Option::Takes::nothing,
       .accept = [&settings](Text) { settings.set_sealed(true); }},
      {.name = "--tree",
       .value_name = "NAME",
       .help = "How to choose the pseudo-tree (default planned)",
       .choices = {"planned", "degree"},
       .accept = [&settings](Text name) { settings.set_tree_by_degree(name == "degree"); }},
      {.name = "--root",
       .value_name = "VARIABLE",
       .help = "The root of the pseudo-tree",
       .accept = [&settings](Text name) { settings.set_root(name); }},
      {.name = "--seed",
       .value_name = "N",
       .help = "Seeds the planner's search (default 0)",
       .accept =
           [&settings](Text text) { settings.set_random_seed(parse_count(text, 0, UINT64_MAX)); }},
      {.name = "--memory-limit",
       .value_name = "SIZE",
       .help = "Most memory for each agent's process, as in 256M or 4G (default: the machine's)",
       .accept = [&settings](Text text) { settings.set_memory_limit(parse_size(text)); }},
      {.name = "--force",
       .help = "Accept a plan of more than an hour, and search for as long as it takes",
       .takes = Option::Takes::nothing,
       .accept = [&settings](Text) { settings.set_force(true); }}};
  for (const auto* name : {"--kp", "--ke"}) note_use(tree_options, name, choices.names_table_sizes);
  for (const auto* name : {"--algorithm", "--algo", "--tree", "--root"}) {
    note_use(tree_options, name, choices.names_tree);
  }
  return concatenate({secure_options(settings), pruning_options(choices), tree_options});
}

Options agent_options(AgentAllowance& allowance) {
  return {count_option("--threads", "Threads for an agent's large tables (default: the cores)", 1,
                       1024, allowance.threads),
          flag("--log-payloads", "Log the cells of tables too; they reveal costs",
               allowance.log_payloads)};
}

Options seat_options(ClusterSeat& seat) {
  return {
      text_option("--cluster", "FILE", "The cluster file that all parties have", seat.cluster_file),
      text_option("--key", "FILE", "With --cluster, this party's secret key", seat.key_file)};
}

Option wait_option(std::string name, std::string_view help, double least, double& seconds) {
  constexpr double kLongestWait = 1e6;
  return number_option(std::move(name), "SECONDS", fmt::format("{} (default {})", help, seconds),
                       least, kLongestWait, seconds);
}

Option peer_timeout_option(Timeouts& timeouts) {
  return wait_option("--peer-timeout", "Silence after which a party counts as lost", 0.1,
                     timeouts.peer);
}

Options timeout_options(Timeouts& timeouts) {
  return {peer_timeout_option(timeouts),
          wait_option("--grace", "Time that a lost party has to come back", 0, timeouts.grace),
          wait_option("--join-timeout", "Time that the parties have to find each other", 0.1,
                      timeouts.join)};
}

Option time_limit_option(wire::Settings& settings) {
  return {.name = "--timeout",
          .value_name = "SECONDS",
          .help = "Give up after this long (default: never)",
          .accept = [&settings](const std::string& text) {
            settings.set_timeout(parse_number(text, kLeastSeconds, kMostSeconds));
          }};
}

Option end_with_parent_option() {
  return {.name = "--end-with-parent",
          .help = "Stop as at Ctrl-C if the thread that started this process ends",
          .takes = Option::Takes::nothing,
          .accept = [](const std::string&) { interrupt_when_parent_ends(); }};
}

Option explain_option(double& seconds) {
  return wait_option("--explain", "Most time for finding the constraints that make it infeasible",
                     0, seconds);
}

Option kept_rounds_option(StayChoices& stay) {
  return count_option(
      "--keep-rounds",
      fmt::format("With --stay, how many rounds keep their logs (default {})", kUsualKeptRounds), 1,
      UINT32_MAX, stay.kept_rounds);
}

Options stay_options(StayChoices& stay) {
  return {flag("--stay", "Go on after an answer, and solve again whenever an agent's file changes",
               stay.stays),
          kept_rounds_option(stay)};
}

Option run_dir_option(std::string& run_dir) {
  return text_option("--run-dir", "DIR", "The folder for logs (default: a new one under runs/)",
                     run_dir);
}

Option json_option(bool& json) { return flag("--json", "Print one JSON object", json); }

Options concatenate(std::initializer_list<Options> groups) {
  Options all;
  for (const Options& group : groups) all.insert(all.end(), group.begin(), group.end());
  return all;
}

Option address_option(std::string name, std::string help, AddressReader read,
                      std::optional<Address>& target) {
  return {.name = std::move(name),
          .value_name = "HOST:PORT",
          .help = std::move(help),
          .accept = [read, &target](const std::string& text) { target = read(text); }};
}

}  // namespace asymdpop
