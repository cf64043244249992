#pragma once

#include <chrono>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>

#include "agent/core/node.h"
#include "agent/core/port.h"
#include "common/log/log_file.h"

namespace asymdpop {

// Writes an agent's log, as docs/run-folder.md describes it. Each call may throw the log's Error.
class AgentLog {
 public:
  // A log that is made like this writes nothing.
  AgentLog() = default;
  AgentLog(const std::filesystem::path& run_dir, const std::string& agent, bool has_payloads);

  void control(const wire::ToCoordinator& sent);
  void control(const wire::ToAgent& received);
  void attempt(std::uint32_t number, const Share& share, const LocalPlan& plan,
               const std::vector<std::string>& absent, bool is_resumed = false);
  void position(const Position& position, const LocalPlan& plan);
  void peer_message(Direction direction, PeerIndex peer, std::string_view type,
                    const PeerMessage& message, const LocalPlan& plan);
  void opened(Rank node, const std::vector<OpenedTable>& tables, const LocalPlan& plan);
  // Call these around a node's work; only work on cells is logged.
  void begin_work();
  void end_work(Rank node, std::uint64_t cells, const LocalPlan& plan);
  void note(std::string_view text);
  void end(const wire::Finish& finish, const Share& share, const Disclosure& disclosure);

 private:
  struct Tally {
    std::uint64_t messages = 0;
    std::uint64_t bytes = 0;
  };

  class LongLine;

  void write_table(LongLine& line, const Table& table, const Table* raw, const LocalPlan& plan);
  void write_with_payload(Json line, const std::string& body);
  bool has_room_for_line();

  std::optional<LogFile> file_;
  bool has_payloads_ = false;
  std::uint64_t lines_ = 0;
  std::uint64_t cells_ = 0;
  std::uint64_t payload_bytes_ = 0;
  std::map<std::tuple<std::string, Direction, std::string_view>, Tally> omitted_;
  std::chrono::steady_clock::time_point work_began_;
};

}  // namespace asymdpop
