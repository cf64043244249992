#include "common/log/log_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <nlohmann/json.hpp>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/problem/standing.h"

namespace asymdpop {
namespace {

double seconds_since_1970() {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  return static_cast<double>(std::chrono::floor<std::chrono::microseconds>(now).count()) / 1e6;
}

bool ends_in_mid_line(int file) {
  const off_t size = ::lseek(file, 0, SEEK_END);
  char last = '\n';
  return size > 0 && ::pread(file, &last, 1, size - 1) == 1 && last != '\n';
}

// `types` are the names of the message's bodies, in the order of their field numbers.
template <typename Message, std::size_t kCount>
Json control_line(Direction direction, std::string_view peer, const Message& message,
                  const std::array<const char*, kCount>& types) {
  constexpr std::size_t kFirstBodyField = 3;
  const std::size_t body = message.body_case() - kFirstBodyField;
  Json line = message_line(direction, peer, body < kCount ? types[body] : "UNKNOWN",
                           message.ByteSizeLong());
  line["control"] = true;
  line["attempt"] = message.attempt();
  line["sequence"] = message.sequence();
  return line;
}

std::string text_of(const wire::Task& task) {
  if (task.has_build()) return fmt::format("tables under a cap of {}", task.build().cap());
  if (task.has_price()) return "price the best assignment again";
  if (task.has_smooth()) return "smooth the costs";
  if (task.has_walk()) return "search neighbourhoods";
  if (!task.has_search()) return "halt";
  const wire::Task::Search& search = task.search();
  if (search.most_work() == 0) return fmt::format("a beam of {}", search.sweep().most_rows());
  if (search.limit() == kForbidden) return "search for any assignment";
  return fmt::format("search below {}", search.limit());
}

}  // namespace

std::filesystem::path agent_log_path(const std::filesystem::path& run_dir, std::string_view agent) {
  return run_dir / "logs" / (safe_file_name(agent) + ".jsonl");
}

std::filesystem::path coordinator_log_path(const std::filesystem::path& run_dir) {
  return run_dir / "coordinator.jsonl";
}

std::string to_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string with_member(std::string_view object, std::string_view key, std::string_view value) {
  return fmt::format(R"({},"{}":{}}})", object.substr(0, object.size() - 1), key, value);
}

Json to_json(const Value& value) {
  return std::visit([](const auto& held) { return Json(held); }, value);
}

Json to_json(const wire::Counters& counters) {
  return {{"messages", counters.messages()},
          {"bytes", counters.bytes()},
          {"nclo", counters.nclo()},
          {"max_table_dims", counters.max_table_dims()},
          {"max_table_cells", counters.max_table_cells()},
          {"cells_visited", counters.cells_visited()},
          {"dfs_messages", counters.dfs_messages()},
          {"dfs_bytes", counters.dfs_bytes()},
          {"link_bytes", counters.link_bytes()},
          {"peak_table_bytes", counters.peak_table_bytes()},
          {"peak_memory_bytes", counters.peak_memory_bytes()},
          {"rounds", counters.rounds()}};
}

Json to_json(const wire::SecureTerms& terms) {
  Json names = Json::array();
  for (const wire::CommitteeMember& member : terms.committee()) names.push_back(member.name());
  return {{"secure", true},
          {"committee", names},
          {"reveal", terms.reveal_own() ? "own" : "all"},
          {"search", terms.has_search()}};
}

std::string costs_checksum(const Problem& problem, const std::string& owner) {
  constexpr std::uint64_t kMultiplier = 0x9e3779b97f4a7c15;
  std::uint64_t sum = 0;
  for (const Function& function : problem.functions) {
    if (function.owner != owner) continue;
    std::uint64_t scale = 1;
    for (int places = function.costs->decimals; places < kMostDecimals; ++places) scale *= 10;
    for (const Cost cost : function.costs->units) {
      const std::uint64_t mixed =
          (cost == kForbidden ? ~std::uint64_t{0} : cost * scale + 1) * kMultiplier;
      sum += (mixed ^ (mixed >> 32)) * kMultiplier;
    }
  }
  return fmt::format("{:016x}", sum);
}

Json event_line(std::string_view event) {
  return {{"time", seconds_since_1970()}, {"event", event}};
}

Json message_line(Direction direction, std::string_view peer, std::string_view type,
                  std::uint64_t bytes) {
  return {{"time", seconds_since_1970()},
          {"direction", direction == Direction::sent ? "sent" : "received"},
          {"peer", peer},
          {"type", type},
          {"bytes", bytes}};
}

Json control_line(Direction direction, std::string_view peer, const wire::ToCoordinator& message) {
  constexpr std::array kTypes{"JOIN", "READY",   "PROGRESS", "REPORT", "FAILURE",
                              "BYE",  "FINDING", "REFORMED", "KNOCK"};
  Json line = control_line(direction, peer, message, kTypes);
  if (!message.join().reason().empty()) line["text"] = message.join().reason();
  if (message.has_failure()) line["text"] = message.failure().error();
  if (const std::uint64_t work = message.finding().work(); work > 0) line["work"] = work;
  return line;
}

Json control_line(Direction direction, std::string_view peer, const wire::ToAgent& message) {
  Json line = control_line(
      direction, peer, message,
      std::array{"SEED", "START", "FINISH", "TASK", "REFORM", "LEAVE_OUT", "OPEN", "RESUME"});
  if (message.has_task()) line["text"] = text_of(message.task());
  return line;
}

Json standing_line(const wire::Standing& standing) {
  const auto number = [&standing](Cost cost) {
    return Json::parse(format_cost(cost, static_cast<int>(standing.decimals())));
  };
  Json line = event_line("standing");
  line["cost"] = standing.has_assignment() ? number(standing.cost()) : Json();
  line["bound"] = number(standing.bound());
  line["text"] = to_string(standing);
  return line;
}

LogFile::LogFile(std::filesystem::path path, std::string_view party, bool has_payloads)
    : path_(std::move(path)) {
  create_folder(path_.parent_path());
  constexpr int kFlags = O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC;
  file_ = FileDescriptor(::open(path_.c_str(), kFlags, has_payloads ? 0600 : 0666));
  if (file_.get() < 0 || (has_payloads && ::fchmod(file_.get(), 0600) != 0)) {
    throw bad_input("cannot write the log {}: {}; choose another --run-dir", path_.string(),
                    std::strerror(errno));
  }
  if (ends_in_mid_line(file_.get())) write_text("\n");
  write({{"format_version", kLogFormatVersion},
         {"agent", party},
         {"pid", ::getpid()},
         {"time", seconds_since_1970()},
         {"payloads", has_payloads},
         {"splits_constraints", true}});
}

void LogFile::write(const Json& line) { write_text(to_line(line) + '\n'); }

void LogFile::write_text(std::string_view part_of_line) {
  if (file_.get() < 0) return;
  try {
    write_all(file_.get(), part_of_line, path_.native());
  } catch (const Error&) {
    file_ = FileDescriptor();
    throw;
  }
}

}  // namespace asymdpop
