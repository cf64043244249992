#include "coordinator/planner/pruning/caps.h"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>
#include <vector>

#include "common/tree/mini_buckets.h"
#include "common/tree/search_terms.h"

namespace asymdpop {
namespace {

constexpr double kWorkPerStep = 4'000;
constexpr double kWorkPerVisitedByte = 0.1;
constexpr double kWorkPerStoredByte = 0.8;

// The search has this fraction of the memory for tables, and the capped tables have the rest.
constexpr double kShareForSearch = 0.25;

// A row of wire::Candidates has words of values, and a group (4), its slack (8) and a limit (8).
// Its slot in SeenRows is no larger. On the wire, it is typically two words and a group.
constexpr double kBytesPerWord = 4;
constexpr double kBytesPerSum = 2 * kBytesPerWord;
constexpr double kRowBytesBesideWords = 4 + 8 + 8;
constexpr double kRowBytesSent = 2 * kBytesPerWord + 4;
// An entry of wire::Slacks has a row (4), a total (8) and an index to find it by (4), and a value
// for each bucket of the branch. That is 4 bytes in memory, and at most 5 on the wire.
constexpr double kEntryBytesBesideValues = 4 + 8 + 4;
constexpr double kBytesPerValue = 5;

double host_budget(const wire::Settings& settings) {
  return settings.host_memory() == 0 ? kUnbounded : static_cast<double>(settings.host_memory());
}

// Follows the tables of one tree from bucket to bucket.
class CapForecaster {
 public:
  CapForecaster(const Plan& plan, std::uint64_t cap) : plan_(plan), forecast_{.cap = cap} {}

  CapForecast run(Rank root, double host_bytes) && {
    const Rank end = plan_.placement.tree.end[root];
    for (Rank place = end; place-- > root;) add_bucket(plan_.buckets->preorder[place]);
    // Trees share memory by their numbers of buckets.
    double total = 0;
    for (const auto& [agent, use] : uses_) {
      const double share = use.buckets / plan_.memory[agent].buckets;
      const double bytes = (use.kept_cells + use.passing_cells) * plan_.cell_bytes;
      total += bytes;
      const auto budget = static_cast<double>(plan_.memory[agent].table_budget);
      forecast_.fits = forecast_.fits && bytes <= (1 - kShareForSearch) * share * budget;
    }
    forecast_.fits = forecast_.fits && total <= (1 - kShareForSearch) * host_bytes;
    return forecast_;
  }

 private:
  struct Use {
    double buckets = 0;
    double kept_cells = 0;
    double passing_cells = 0;  // This is the most that one bucket needs for a while.
  };

  const VariableFacts& facts() const { return plan_.placement.facts; }
  AgentIndex agent_of(Rank bucket) const { return plan_.placement.agent[facts().site[bucket]]; }

  void add_bucket(Rank variable) {
    const BucketTree::Bucket& bucket = plan_.buckets->buckets[variable];
    Use& use = uses_[agent_of(variable)];
    ++use.buckets;
    use.kept_cells +=
        static_cast<double>(bytes_for_context(bucket.context, facts())) / plan_.cell_bytes;
    std::vector<Scope> inputs = bucket.functions;
    inputs.push_back({variable});
    // A function is kept as it came, evened out, and packed for the search.
    for (const Scope& function : inputs) use.kept_cells += 3 * facts().cells(function);
    std::vector<Scope> upwards;
    for (Scope& table : arriving_[variable]) {
      const bool stays = table.contains(variable);
      if (stays) use.kept_cells += facts().cells(table);
      (stays ? inputs : upwards).push_back(std::move(table));
    }
    arriving_.erase(variable);

    const std::vector<MiniBucket> parts =
        split_bucket(inputs, facts(), static_cast<double>(forecast_.cap));
    const double matching_cells = parts.size() > 1 ? add_matching(parts, use) : 0;
    for (const MiniBucket& part : parts) {
      const Scope result = part.scope.without({variable});
      add_step(facts().cells(part.scope), facts().cells(result));
      if (!result.empty()) upwards.push_back(result);
    }
    const std::uint32_t values = facts().size[variable];
    forecast_.work_per_row +=
        static_cast<double>(work_per_row(inputs.size() + parts.size(), values) +
                            values * kWorkPerSurvivor + kWorkPerRowPassed);
    const double sent_cells = send_up(variable, std::move(upwards));
    use.passing_cells = std::max(use.passing_cells, matching_cells + sent_cells);
  }

  // Returns the cells that it needs for a while.
  double add_matching(const std::vector<MiniBucket>& parts, Use& use) {
    ++forecast_.split_buckets;
    double most = 0;
    for (const Matching& matching : matchings_of(parts)) {
      const double common = facts().cells(matching.common);
      for (const std::size_t part : matching.parts) {
        add_step(facts().cells(parts[part].scope), common);
        add_step(2 * common, 2 * common);
        use.kept_cells += common;
      }
      most = std::max(most, common);
    }
    return 2 * most;  // The mean of the minima, and the shift that is being made.
  }

  void add_step(double joint_cells, double result_cells) {
    forecast_.cells_visited += joint_cells;
    forecast_.max_table_cells = std::max(forecast_.max_table_cells, result_cells);
    forecast_.work += kWorkPerStep + plan_.cell_bytes * (joint_cells * kWorkPerVisitedByte +
                                                         result_cells * kWorkPerStoredByte);
  }

  // Returns the cells that the bucket passes on, if its parent is not at hand to keep them.
  double send_up(Rank variable, std::vector<Scope> tables) {
    const std::vector<Rank>& context = plan_.buckets->buckets[variable].context;
    if (context.empty()) return 0;
    double cells = 0;
    for (const Scope& table : tables) cells += facts().cells(table);
    if (agent_of(variable) != agent_of(context.back())) {
      forecast_.work += 2 * kWorkPerMessage + cells * plan_.cell_bytes * kWorkPerByteSent;
      forecast_.work_per_row += kRowBytesSent * kWorkPerByteSent;
      // Its parent may be waiting for another child, with these in hand.
      if (plan_.buckets->buckets[context.back()].children.size() > 1) {
        uses_[agent_of(context.back())].kept_cells += cells;
      }
    } else {
      for (const Scope& table : tables) {
        cells -= table.contains(context.back()) ? facts().cells(table) : 0;
      }
    }
    std::vector<Scope>& arriving = arriving_[context.back()];
    if (arriving.size() < tables.size()) std::swap(arriving, tables);
    std::ranges::move(tables, std::back_inserter(arriving));
    return cells;
  }

  const Plan& plan_;
  CapForecast forecast_;
  std::map<AgentIndex, Use> uses_;
  std::map<Rank, std::vector<Scope>> arriving_;
};

// What a search takes at one agent, for each row of its batches.
struct RowBytes {
  double in_beam = 0;         // Its buckets hold this much at once.
  double survivors = 0;       // In any other search, they hold this too.
  double most_survivors = 0;  // One bucket at a time takes this, to expand a batch and pass it on.
  double remembered = 0;      // This is for each row that they may remember instead.
  double copies = 0;          // Whatever the rows, smoothing and neighbourhoods copy its functions.
};

double bytes_per_row(const std::vector<Rank>& context, const VariableFacts& facts) {
  constexpr double kUsableBits = 24;  // No value straddles two words, so some bits stay empty.
  double bits = 0;
  for (const Rank variable : context) bits += std::bit_width(facts.size[variable] - 1);
  return kBytesPerWord * (1 + bits / kUsableBits) + kRowBytesBesideWords;
}

}  // namespace

CapForecast Caps::first() const {
  constexpr std::uint64_t kUsualCap = 1 << 12;
  std::uint64_t cap = settings_.most_cap() == 0 ? kUsualCap : 1;
  CapForecast found = forecast(cap);
  while (!found.fits && cap > 1) found = forecast(cap /= 4);
  return found;
}

std::optional<CapForecast> Caps::after(const CapForecast& last) const {
  constexpr double kGrowthOfWork = 3;
  const std::uint64_t most = settings_.most_cap() == 0 ? kMostCap : settings_.most_cap();
  CapForecast next = last;
  while (next.split_buckets > 0 && 2 * next.cap <= most && next.work < kGrowthOfWork * last.work) {
    const CapForecast doubled = forecast(2 * next.cap);
    if (!doubled.fits) break;
    next = doubled;
  }
  const bool is_new =
      next.cells_visited != last.cells_visited || next.split_buckets != last.split_buckets;
  return is_new ? std::optional(next) : std::nullopt;
}

double Caps::work_of_smoothing() const {
  constexpr double kWorkPerCell = 12;
  const VariableFacts& facts = plan_.placement.facts;
  double work = 0;
  for (Rank variable = root_; variable < plan_.placement.tree.end[root_]; ++variable) {
    const BucketTree::Bucket& bucket = plan_.buckets->buckets[variable];
    for (const Scope& function : bucket.functions) work += kWorkPerCell * facts.cells(function);
    const bool is_apart =
        !bucket.context.empty() && facts.site[bucket.context.back()] != facts.site[variable];
    work += is_apart ? 2 * kWorkPerMessage : kWorkPerBatch;
  }
  return kSmoothingSweeps * work;
}

CapForecast Caps::forecast(std::uint64_t cap) const {
  const PseudoTree& tree = plan_.placement.tree;
  const double share = static_cast<double>(tree.end[root_] - root_) / tree.size();
  return CapForecaster(plan_, cap).run(root_, share * host_budget(settings_));
}

CapForecast first_tables(const Plan& plan, const wire::Settings& settings) {
  const PseudoTree& tree = plan.placement.tree;
  CapForecast all;
  for (Rank root = 0; root < tree.size(); root = tree.end[root]) {
    const CapForecast first = Caps(plan, settings, root).first();
    all.cap = std::max(all.cap, first.cap);
    all.cells_visited += first.cells_visited;
    all.max_table_cells = std::max(all.max_table_cells, first.max_table_cells);
    all.split_buckets += first.split_buckets;
  }
  return all;
}

SearchSizes search_sizes(const Plan& plan, const wire::Settings& settings) {
  // A larger batch saves few messages, and takes longer to learn of a better assignment.
  constexpr double kBestBatchRows = 1 << 16;
  constexpr double kMostMessageBytes = 8 << 20;
  constexpr double kMostRemembered = 1 << 17;
  const VariableFacts& facts = plan.placement.facts;
  std::vector<RowBytes> agents(plan.memory.size());
  std::vector<bool> is_in_side_branch(facts.size.size());
  const auto limits = static_cast<double>(plan.structure.limits.size());
  double message_bytes = 0;
  for (const Rank variable : plan.buckets->preorder) {
    const BucketTree::Bucket& bucket = plan.buckets->buckets[variable];
    const double row = bytes_per_row(bucket.context, facts) + kBytesPerSum * limits;
    // Only below a child that is not the last does each row get an answer of its own.
    const double answer =
        is_in_side_branch[variable] ? kEntryBytesBesideValues + kBytesPerValue * bucket.size : 0;
    const double exchange = row + answer;
    const auto being_sorted = static_cast<double>(facts.size[variable] * kBytesPerSurvivor);
    RowBytes& bytes = agents[plan.placement.agent[facts.site[variable]]];
    bytes.in_beam += 2 * exchange + kBytesPerSurvivor;  // With its parent and a child, and a chunk.
    bytes.survivors += being_sorted / 2;                // Those that wait are held only once.
    // Both exchanges may be there twice more, as they are encoded and sent.
    bytes.most_survivors = std::max(bytes.most_survivors, being_sorted + 4 * exchange);
    bytes.copies += 8.0 * bytes_for_context(bucket.context, facts);
    for (const Scope& function : bucket.functions) {
      bytes.copies += (2 * sizeof(double) + sizeof(float)) * facts.cells(function);
    }
    for (const Rank child : bucket.children) {
      is_in_side_branch[child] = is_in_side_branch[variable] || child != bucket.children.back();
      bytes.remembered += row;
      bytes.survivors += 2 * row;  // Branch::ask_about has two slots for each row.
    }
    message_bytes = std::max({message_bytes, row, answer});
  }

  double beam = std::min<double>(kMostRows, kMostMessageBytes / message_bytes);
  if (settings.most_rows() > 0) beam = std::min<double>(beam, settings.most_rows());
  double batch = std::min(beam, kBestBatchRows);
  double remembered = kMostRemembered;
  constexpr double kLeastForBeams = 2 << 20;
  bool has_room = true;
  const auto fit = [&](const RowBytes& bytes, double budget) {
    has_room = has_room && bytes.copies + kLeastForBeams <= kShareForSearch * budget;
    // Half is for batches and half for remembered rows. Once a run has passed its budget, cells
    // count as wider than any are, which shrinks both.
    const double half = kShareForSearch * budget / 2 / std::max(1.0, plan.cell_bytes / 8.0);
    beam = std::min(beam, half / (bytes.in_beam + bytes.most_survivors));
    batch = std::min(batch, half / (bytes.in_beam + bytes.most_survivors + bytes.survivors));
    remembered = std::min(remembered, half / bytes.remembered);
  };
  RowBytes host;
  for (AgentIndex agent = 0; agent < agents.size(); ++agent) {
    const RowBytes& bytes = agents[agent];
    fit(bytes, static_cast<double>(plan.memory[agent].table_budget));
    host = {host.in_beam + bytes.in_beam, host.survivors + bytes.survivors,
            host.most_survivors + bytes.most_survivors, host.remembered + bytes.remembered,
            host.copies + bytes.copies};
  }
  fit(host, host_budget(settings));
  return {static_cast<std::uint32_t>(std::max(1.0, batch)),
          static_cast<std::uint32_t>(std::max(1.0, beam)), static_cast<std::uint32_t>(remembered),
          has_room};
}

}  // namespace asymdpop
