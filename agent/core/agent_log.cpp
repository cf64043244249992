#include "agent/core/agent_log.h"

#include <fmt/format.h>
#include <sodium.h>

#include <nlohmann/json.hpp>

#include "common/problem/declaration.h"
#include "common/problem/sealed_cell.h"

namespace asymdpop {
namespace {

// A log needs bounds, as a search can send millions of messages, and a table can have billions
// of cells.
constexpr std::uint64_t kMostLines = 20'000;
constexpr std::uint64_t kMostCells = 20'000'000;
constexpr std::uint64_t kMostPayloadBytes = 16 << 20;

constexpr std::string_view kCoordinator = "coordinator";

Json names_of(const std::vector<Rank>& ranks, const LocalPlan& plan) {
  Json names = Json::array();
  for (const Rank rank : ranks) names.push_back(plan.variable(rank).name);
  return names;
}

Json describe(const Table& table, const LocalPlan& plan) {
  Json json{{"variables", Json::array()}, {"sizes", Json::array()}};
  for (const Dimension& dimension : table.dimensions) {
    const KnownVariable& variable = plan.variable(dimension.variable);
    json["variables"].push_back(variable.name);
    json["sizes"].push_back(dimension.size);
    if (dimension.size < variable.domain.size()) json["fixed"][variable.name] = dimension.first;
  }
  json["cell_bytes"] = table.cell_bytes;
  if (table.padded) json["padded"] = true;
  return json;
}

// Returns the text of an object, left open for more members.
std::string open_object(const Json& object) {
  std::string text = to_line(object);
  text.back() = ',';
  return text;
}

}  // namespace

// A line with tables. It is written piece by piece, so that it takes no memory to speak of.
class AgentLog::LongLine {
 public:
  LongLine(LogFile& file, const Json& line) : file_(file) {
    append(open_object(line) + "\"tables\":[");
  }

  void append(std::string_view text) { piece_.append(text); }

  void begin_table() { append(std::exchange(separator_, ",")); }

  void append_cells(const Table& table) {
    append("\"cells\":[");
    for (std::uint64_t cell = 0, count = table.cell_count(); cell < count; ++cell) {
      if (cell > 0) piece_.push_back(',');
      if (table.padded) {
        fmt::format_to(fmt::appender(piece_), "\"{:032x}\"", table.cells<SealedCell>()[cell]);
      } else if (const Cost cost = table.cost(cell); cost == kForbidden) {
        append("null");
      } else {
        append(fmt::format_int(cost).c_str());
      }
      if (piece_.size() >= kPieceBytes) flush();
    }
    append("]");
  }

  void end() {
    append("]}\n");
    flush();
  }

 private:
  static constexpr std::size_t kPieceBytes = 64 << 10;

  void flush() {
    file_.write_text({piece_.data(), piece_.size()});
    piece_.clear();
  }

  LogFile& file_;
  fmt::memory_buffer piece_;
  std::string_view separator_;
};

AgentLog::AgentLog(const std::filesystem::path& run_dir, const std::string& agent,
                   bool has_payloads)
    : file_(std::in_place, agent_log_path(run_dir, agent), agent, has_payloads),
      has_payloads_(has_payloads) {}

void AgentLog::control(const wire::ToCoordinator& sent) {
  if (file_) file_->write(control_line(Direction::sent, kCoordinator, sent));
}

void AgentLog::control(const wire::ToAgent& received) {
  if (file_) file_->write(control_line(Direction::received, kCoordinator, received));
}

void AgentLog::attempt(std::uint32_t number, const Share& share, const LocalPlan& plan,
                       const std::vector<std::string>& absent, bool is_resumed) {
  if (!file_) return;
  const wire::Seed& seed = plan.seed;
  Json line = event_line("attempt");
  line["attempt"] = number;
  line["algorithm"] = seed.algorithm();
  line["sealed"] = seed.sealed();
  if (seed.pruned()) line["pruned"] = true;
  if (is_resumed) line["resumed"] = true;
  if (!absent.empty()) line["absent"] = absent;
  if (seed.secure()) line.update(to_json(seed.secure_terms()));
  line["decimals"] = seed.decimals();
  line["maximize"] = share.problem.objective == Objective::maximize;
  if (has_payloads_) line["costs_checksum"] = costs_checksum(share.problem, share.agent);
  Json& variables = line["variables"] = Json::array();
  for (const auto& [rank, known] : plan.variables) {
    Json& variable = variables.emplace_back(Json{{"name", known.name}, {"agent", known.agent}});
    if (known.hidden) variable["hidden"] = true;
    if (!has_payloads_) continue;
    for (const Value& value : known.domain) variable["values"].push_back(to_json(value));
  }
  Json& exposures = line["planned_exposure"] = Json::array();
  for (const wire::Exposure& exposure : seed.exposures()) {
    expect(exposure.function() < share.problem.functions.size(), "an exposure names no function");
    exposures.push_back({{"function", share.problem.functions[exposure.function()].name},
                         {"to", exposure.agents()}});
  }
  file_->write(line);
}

void AgentLog::position(const Position& position, const LocalPlan& plan) {
  if (!file_) return;
  Json line = event_line("position");
  line["node"] = plan.variable(position.self).name;
  line["parent"] = position.is_root() ? Json() : Json(plan.variable(position.parent).name);
  line["pseudo_parents"] = names_of(position.pseudo_parents, plan);
  line["children"] = names_of(position.children, plan);
  line["pseudo_children"] = names_of(position.pseudo_children, plan);
  file_->write(line);
}

void AgentLog::peer_message(Direction direction, PeerIndex peer, std::string_view type,
                            const PeerMessage& message, const LocalPlan& plan) {
  if (!file_) return;
  if (!has_room_for_line()) {
    Tally& tally = omitted_[{plan.peers[peer], direction, type}];
    ++tally.messages;
    tally.bytes += message.byte_count();
    return;
  }
  const wire::PeerHeader& head = message.head;
  Json line = message_line(direction, plan.peers[peer], type, message.byte_count());
  line["attempt"] = head.attempt();
  line["sequence"] = head.sequence();
  if (head.from() == kNowhere) return write_with_payload(std::move(line), head.body());
  line["from"] = plan.variable(head.from()).name;
  line["to"] = plan.variable(head.to()).name;
  for (int i = 0; i < head.assigned_variables_size(); ++i) {
    const KnownVariable& variable = plan.variable(head.assigned_variables(i));
    line["assignment"][variable.name] = to_json(variable.domain[head.assigned_values(i)]);
  }
  if (message.tables.empty()) return file_->write(line);
  LongLine text(*file_, line);
  for (const Table& table : message.tables) write_table(text, table, nullptr, plan);
  text.end();
}

void AgentLog::opened(Rank node, const std::vector<OpenedTable>& tables, const LocalPlan& plan) {
  if (!file_ || tables.empty() || !has_room_for_line()) return;
  Json line = event_line("opened");
  line["node"] = plan.variable(node).name;
  LongLine text(*file_, line);
  for (const OpenedTable& opened : tables) write_table(text, opened.table, &opened.raw, plan);
  text.end();
}

void AgentLog::begin_work() {
  if (file_) work_began_ = std::chrono::steady_clock::now();
}

void AgentLog::end_work(Rank node, std::uint64_t cells, const LocalPlan& plan) {
  if (!file_ || cells == 0 || !has_room_for_line()) return;
  Json line = event_line("compute");
  line["node"] = plan.variable(node).name;
  line["seconds"] =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - work_began_).count();
  line["cells"] = cells;
  file_->write(line);
}

void AgentLog::note(std::string_view text) {
  if (!file_) return;
  Json line = event_line("note");
  line["text"] = text;
  file_->write(line);
}

void AgentLog::end(const wire::Finish& finish, const Share& share, const Disclosure& disclosure) {
  if (!file_) return;
  for (const auto& [key, tally] : omitted_) {
    const auto& [peer, direction, type] = key;
    Json line = event_line("omitted");
    line[direction == Direction::sent ? "sent_to" : "received_from"] = peer;
    line["message_type"] = type;
    line["messages"] = tally.messages;
    line["total_bytes"] = tally.bytes;
    file_->write(line);
  }
  Json line = event_line("end");
  line["status"] = to_string(from_wire(finish.status()));
  line["error"] = finish.error().empty() ? Json() : Json(finish.error());
  if (disclosure.is_on()) {
    const EntropyCounts counts = disclosure.counts(share.problem);
    line["private_entries"] = counts.private_entries;
    line["entries_revealed"] = counts.revealed;
    line["entries_learnt"] = counts.learnt;
  }
  file_->write(line);
}

bool AgentLog::has_room_for_line() {
  if (lines_ == kMostLines) {
    Json line = event_line("full");
    line["text"] = fmt::format("after {} lines, messages are only counted", kMostLines);
    file_->write(line);
  }
  return lines_++ < kMostLines;
}

void AgentLog::write_with_payload(Json line, const std::string& body) {
  if (has_payloads_ && payload_bytes_ + body.size() > kMostPayloadBytes) {
    line["payload_omitted"] = true;
  } else if (has_payloads_) {
    payload_bytes_ += body.size();
    std::string digits(2 * body.size() + 1, '\0');
    sodium_bin2hex(digits.data(), digits.size(), bytes_of(body), body.size());
    digits.pop_back();
    line["payload"] = std::move(digits);
  }
  file_->write(line);
}

void AgentLog::write_table(LongLine& line, const Table& table, const Table* raw,
                           const LocalPlan& plan) {
  line.begin_table();
  Json described = describe(table, plan);
  const std::uint64_t cells = table.cell_count() * (raw == nullptr ? 1 : 2);
  if (!has_payloads_ || cells_ + cells > kMostCells) {
    if (has_payloads_) described["cells_omitted"] = true;
    return line.append(to_line(described));
  }
  cells_ += cells;
  line.append(open_object(described));
  line.append_cells(table);
  if (raw != nullptr) {
    line.append(",\"raw\":{");
    line.append_cells(*raw);
    line.append("}");
  }
  line.append("}");
}

}  // namespace asymdpop
