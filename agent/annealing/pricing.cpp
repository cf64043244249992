#include "agent/annealing/pricing.h"

#include <algorithm>
#include <map>
#include <utility>

#include "common/sharing/products.h"
#include "common/sharing/words.h"

// Fixing a table's variable is an inner product with that variable's rows. The tables that are left
// with the same open variables are added up before anything is sent, so a block sends one word for
// each of its values, however many tables are on it.
namespace asymdpop::annealing {

using sharing::Buffer;
using sharing::Member;
using sharing::Parts;
using sharing::Shared;
using sharing::Task;

template <typename Word>
class Pricer {
 public:
  Pricer(Member& member, const Scope& block, const Population<Word>& population, Lanes lanes,
         unsigned word_bytes)
      : member_(member),
        block_(block),
        population_(population),
        lanes_(lanes),
        word_bytes_(word_bytes),
        constants_(Shared<Word>::zeros(cells_of(block))) {}

  Task<Shared<Word>> run(const std::vector<const SharedTable<Word>*>& tables) {
    for (const SharedTable<Word>* table : tables) sort_out(*table);
    std::vector<Task<>> joins;
    for (auto& [scope, rows] : joint_rows_) joins.push_back(join(scope, rows));
    co_await sharing::together(std::move(joins));
    if (rows_ > 0) sums_ = co_await sharing::reshare(member_, fix_variables(), word_bytes_);
    if (has_outside_sums_) {
      const Shared<Word> rest = co_await sharing::reshare(member_, fix_the_rest(), word_bytes_);
      sharing::add(sums_, 0, rest, 0, lanes_.count);
    }
    co_return spread_over_block();
  }

 private:
  struct Job {
    const SharedTable<Word>* table;
    Scope open;
    Scope fixed;
  };

  std::size_t cells_of(const Scope& scope) const {
    return static_cast<std::size_t>(population_.shape.cells_of(scope));
  }
  Parts<Word> rows_of(Rank variable) const {
    return {population_.words, population_.start_of(variable) + lanes_.first};
  }

  // A table that is not on the block keeps one variable open at first, which saves a joint row for
  // each of its cells.
  void sort_out(const SharedTable<Word>& table) {
    Job job{&table};
    for (const Rank variable : table.scope) {
      (block_.contains(variable) ? job.open : job.fixed).insert(variable);
    }
    if (job.fixed.empty()) {
      const std::vector<std::size_t> offsets = offsets_in(table.scope, block_, population_.shape);
      for (std::size_t cell = 0; cell < offsets.size(); ++cell) {
        sharing::add(constants_, cell, table.cells, offsets[cell], 1);
      }
      return;
    }
    if (job.open.empty() && job.fixed.size() > 1) {
      job.open.insert(*table.scope.begin());
      job.fixed.erase(*table.scope.begin());
      has_outside_sums_ = true;
    }
    if (job.fixed.size() > 1) joint_rows_[job.fixed];
    if (rows_ == 0) first_rows_.emplace(Scope(), rows_++);
    if (first_rows_.emplace(job.open, rows_).second) rows_ += cells_of(job.open);
    jobs_.push_back(std::move(job));
  }

  // Makes a row for each cell of `scope`, as if its variables were one.
  Task<> join(const Scope& scope, Shared<Word>& joint) {
    for (const Rank* variable = scope.begin() + 1; variable != scope.end(); ++variable) {
      const bool is_first = joint.size() == 0;
      const Parts<Word> outer = is_first ? rows_of(*scope.begin()) : Parts<Word>(joint, 0);
      const std::size_t outer_length = is_first ? population_.lanes : lanes_.count;
      const std::size_t outer_rows =
          is_first ? cells_of({*scope.begin()}) : joint.size() / lanes_.count;
      const std::size_t values = cells_of({*variable});
      const Parts<Word> inner = rows_of(*variable);
      Buffer<Word> parts(outer_rows * values * lanes_.count);
      for (std::size_t row = 0; row < outer_rows * values; ++row) {
        for (std::size_t lane = 0; lane < lanes_.count; ++lane) {
          parts[row * lanes_.count + lane] =
              part_of_product(outer, row / values * outer_length + lane, inner,
                              row % values * population_.lanes + lane);
        }
      }
      joint = co_await sharing::reshare(member_, std::move(parts), word_bytes_);
    }
    co_return sharing::Done();
  }

  Buffer<Word> fix_variables() const {
    Buffer<Word> parts(rows_ * lanes_.count, 0);
    for (const auto& [table, open, fixed] : jobs_) {
      const bool is_joint = fixed.size() > 1;
      const Parts<Word> rows =
          is_joint ? Parts<Word>(joint_rows_.at(fixed), 0) : rows_of(*fixed.begin());
      const std::vector<std::size_t> offsets = offsets_in(table->scope, fixed, population_.shape);
      std::size_t row = first_rows_.at(open);
      for (const std::size_t start : offsets_in(table->scope, open, population_.shape)) {
        add_inner_products(std::span(parts).subspan(row++ * lanes_.count, lanes_.count),
                           Parts<Word>(table->cells, start), offsets, rows,
                           is_joint ? lanes_.count : population_.lanes);
      }
    }
    return parts;
  }

  Buffer<Word> fix_the_rest() const {
    Buffer<Word> parts(lanes_.count, 0);
    for (const auto& [open, first_row] : first_rows_) {
      if (block_.includes(open)) continue;
      const Parts<Word> sums(sums_, first_row * lanes_.count);
      const Parts<Word> rows = rows_of(*open.begin());
      for (std::size_t value = 0, values = cells_of(open); value < values; ++value) {
        for (std::size_t lane = 0; lane < lanes_.count; ++lane) {
          parts[lane] += part_of_product(sums, value * lanes_.count + lane, rows,
                                         value * population_.lanes + lane);
        }
      }
    }
    return parts;
  }

  Shared<Word> spread_over_block() const {
    auto prices = Shared<Word>::unset(constants_.size() * lanes_.count);
    for (std::size_t cell = 0; cell < constants_.size(); ++cell) {
      std::fill_n(&prices.own[cell * lanes_.count], lanes_.count, constants_.own[cell]);
      std::fill_n(&prices.next[cell * lanes_.count], lanes_.count, constants_.next[cell]);
    }
    for (const auto& [open, first_row] : first_rows_) {
      if (!block_.includes(open)) continue;
      std::size_t cell = 0;
      for (const std::size_t row : offsets_in(open, block_, population_.shape)) {
        sharing::add(prices, cell++ * lanes_.count, sums_, (first_row + row) * lanes_.count,
                     lanes_.count);
      }
    }
    return prices;
  }

  Member& member_;
  const Scope& block_;
  const Population<Word>& population_;
  Lanes lanes_;
  unsigned word_bytes_;
  Shared<Word> constants_;  // The tables that lie within the block add this to each of its cells.
  std::vector<Job> jobs_;   // These are the other tables.
  std::map<Scope, Shared<Word>> joint_rows_;
  // For each set of open variables, `sums_` has a row for each cell. The first is for none.
  std::map<Scope, std::size_t> first_rows_;
  std::size_t rows_ = 0;
  Shared<Word> sums_;
  bool has_outside_sums_ = false;
};

template <typename Word>
Population<Word>::Population(const Shape& of_shape, std::size_t lane_count)
    : shape(of_shape), lanes(lane_count), first_rows{0} {
  for (const std::uint32_t size : shape.sizes) first_rows.push_back(first_rows.back() + size);
  words = Shared<Word>::zeros(first_rows.back() * lanes);
}

template <typename Word>
Task<Shared<Word>> price(Member& member, const std::vector<const SharedTable<Word>*>& tables,
                         const Scope& block, const Population<Word>& population, Lanes lanes,
                         unsigned word_bytes) {
  Pricer<Word> pricer(member, block, population, lanes, word_bytes);
  co_return co_await pricer.run(tables);
}

std::vector<std::size_t> offsets_in(const Scope& scope, const Scope& cells_of, const Shape& shape) {
  std::vector<std::size_t> offsets(static_cast<std::size_t>(shape.cells_of(cells_of)));
  std::size_t known = 1;
  for (const Rank* variable = cells_of.end(); variable != cells_of.begin();) {
    std::size_t stride = scope.contains(*--variable) ? 1 : 0;
    for (const Rank inner : scope) stride *= inner > *variable ? shape.sizes[inner] : 1;
    for (std::size_t cell = known; cell < known * shape.sizes[*variable]; ++cell) {
      offsets[cell] = offsets[cell - known] + stride;
    }
    known *= shape.sizes[*variable];
  }
  return offsets;
}

template struct Population<std::uint32_t>;
template struct Population<sharing::Wide>;
template Task<Shared<std::uint32_t>> price(Member&,
                                           const std::vector<const SharedTable<std::uint32_t>*>&,
                                           const Scope&, const Population<std::uint32_t>&, Lanes,
                                           unsigned);
template Task<Shared<sharing::Wide>> price(Member&,
                                           const std::vector<const SharedTable<sharing::Wide>*>&,
                                           const Scope&, const Population<sharing::Wide>&, Lanes,
                                           unsigned);

}  // namespace asymdpop::annealing
