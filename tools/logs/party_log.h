#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "agent/core/node.h"
#include "common/log/log_file.h"
#include "common/problem/entropy_loss.h"
#include "common/problem/sealed_cell.h"

// A party's log as it is read back. docs/run-folder.md describes the format.
namespace asymdpop {

inline constexpr const char* kCoordinatorName = "coordinator";

// A stretch of a log's file.
struct Extent {
  std::uint64_t offset = 0;
  std::uint64_t length = 0;
};

struct LoggedTable {
  struct Axis {
    std::string variable;
    std::uint64_t size = 0;
    std::optional<std::uint64_t> fixed;  // A slice has only the value at this position.
  };

  std::vector<Axis> axes;
  std::uint32_t cell_bytes = 0;
  bool padded = false;
  bool cells_omitted = false;
  std::optional<Extent> cells;      // They stay on disk until `read_cells` is called.
  std::optional<Extent> raw_cells;  // A table that was opened in sealed mode has these.

  std::uint64_t cell_count() const;
};

// A message or an event.
struct LogEntry {
  std::uint64_t line = 0;
  Extent extent;
  double time = 0;
  std::uint32_t attempt = 0;
  std::string type;                    // For an event, this is its name.
  std::optional<Direction> direction;  // An event has none.
  MessageRole role = MessageRole::other;
  std::string peer;
  bool control = false;
  std::uint64_t sequence = 0;
  std::uint64_t bytes = 0;
  std::string from;  // This node sent the message, or had the event.
  std::string to;
  std::vector<std::pair<std::string, std::string>> assignment;
  std::vector<LoggedTable> tables;
  std::string text;
  // Only the event `compute` has these two.
  double seconds = 0;
  std::uint64_t cells = 0;
  // Only the event `standing` has these two.
  std::optional<double> cost;
  std::optional<double> bound;

  bool is_sent() const { return direction == Direction::sent; }
  bool is_received() const { return direction == Direction::received; }
};

struct LoggedVariable {
  std::string agent;
  bool hidden = false;
  Domain values;  // It is empty without payloads.
};

struct LoggedPosition {
  std::optional<std::string> parent;
  std::vector<std::string> pseudo_parents;
  std::vector<std::string> children;
};

struct PlannedExposure {
  std::string function;
  std::vector<std::string> to;
};

struct LoggedAttempt {
  std::string algorithm;
  bool sealed = false;
  int decimals = 0;
  bool maximize = false;
  std::string costs_checksum;          // It is empty without payloads.
  std::vector<std::string> committee;  // Only a secure run has one.
  bool pruned = false;
  bool searches = false;  // The committee searches, and does not eliminate.
  bool reveals_own = false;
  std::vector<std::string> absent;
  bool is_resumed = false;  // It goes on from an earlier round, with the tables of that.
  std::map<std::string, LoggedVariable> variables;
  std::map<std::string, LoggedPosition> positions;  // Only its own nodes have one.
  std::vector<PlannedExposure> planned_exposure;
};

// A variable in the coordinator's plan.
struct PlannedNode {
  std::string variable;
  std::string agent;
  std::optional<std::string> parent;
  std::vector<std::string> pseudo_parents;
  std::optional<std::string> site;
  bool cut = false;
  bool hidden = false;
};

// Messages that a full log only counted.
struct Omitted {
  Direction direction = Direction::sent;
  std::string peer;
  std::string type;
  std::uint64_t messages = 0;
  std::uint64_t bytes = 0;
};

struct LoggedEnd {
  std::string status;
  std::string error;
  std::optional<EntropyCounts> entropy;

  bool ran_its_course() const {
    return status == "optimal" || status == "within_gap" || status == "infeasible" ||
           status == "found" || status == "not_found";
  }
};

struct PartyLog {
  std::filesystem::path path;
  std::string party;  // It is empty until the header is there.
  bool is_coordinator = false;
  bool has_payloads = false;
  bool splits_constraints = false;
  std::vector<LogEntry> entries;  // Each header is among them, as the event `start`.
  std::map<std::uint32_t, LoggedAttempt> attempts;
  std::vector<PlannedNode> plan;
  std::vector<Omitted> omitted;
  std::optional<LoggedEnd> ending;

  bool is_full = false;
  bool is_cut_short = false;  // The file ends in the middle of a line.
  std::vector<std::uint64_t> damaged_lines;
  std::uint64_t lines_read = 0;
  std::uint64_t bytes_read = 0;
  bool lacks_line_feed = false;  // The last line that was read had none.
};

// Throws the JSON library's exception for an array or an object.
Value value_of(const Json& json);

// Takes in the whole lines that the file at `log.path` has gained since the last call. Throws an
// Error if it cannot be read, or is of a newer format.
void read_new_lines(PartyLog& log);

// Returns the entry as it was written, with or without its payload and the cells of its tables.
Json entry_as_json(const PartyLog& log, const LogEntry& entry, bool with_cells);

// Returns the first `most` cells of a table that has some, and is not padded.
std::vector<Cost> read_cells(const PartyLog& log, const LoggedTable& table,
                             std::uint64_t most = UINT64_MAX);

// Does the same for the cells of a padded table, or the raw cells of an opened one.
std::vector<SealedCell> read_sealed_cells(const PartyLog& log, const LoggedTable& table,
                                          std::uint64_t most = UINT64_MAX);

}  // namespace asymdpop
