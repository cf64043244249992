#include "common/table/kernel/rows.h"

#include <algorithm>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/table/kernel/rows.cpp"
#include <hwy/foreach_target.h>  // Compiles this file once per instruction set.
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace asymdpop::kernel {
namespace HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename Tag, typename Vector = hn::Vec<Tag>>
HWY_INLINE Vector add(Tag tag, Vector left, Vector right) {
  using Cell = hn::TFromD<Tag>;
  if constexpr (sizeof(Cell) == 2) {
    return hn::SaturatedAdd(left, right);
  } else {
    return hn::Min(hn::Add(left, right), hn::Set(tag, kInfinity<Cell>));
  }
}

template <typename Tag, typename Vector = hn::Vec<Tag>>
HWY_INLINE void store(Tag tag, Vector cells, hn::TFromD<Tag>* out, Vector& lowest,
                      Vector& above_highest) {
  using Cell = hn::TFromD<Tag>;
  hn::StoreU(cells, tag, out);
  lowest = hn::Min(lowest, cells);
  // Infinity plus one wraps to zero, and so never is the highest.
  const Vector above = hn::And(hn::Add(cells, hn::Set(tag, 1)), hn::Set(tag, kInfinity<Cell>));
  above_highest = hn::Max(above_highest, above);
}

// Requires a row of at least one vector. kStreams is the stream count, or 0 for any.
template <std::size_t kStreams, typename Tag, typename Cell>
HWY_INLINE void minimise_vectors(Tag tag, const RowOperation<Cell>& operation) {
  const RowOperation<Cell> row = operation;  // Stores to `out` cannot alias a copy.
  const std::size_t streams = kStreams > 0 ? kStreams : row.stream_count;
  const std::size_t lanes = hn::Lanes(tag);
  const auto infinity = hn::Set(tag, kInfinity<Cell>);
  auto lowest = hn::Load(tag, row.ranges->lowest);
  auto above_highest = hn::Load(tag, row.ranges->above_highest);

  std::size_t at = 0;
  for (; at + 4 * lanes <= row.length; at += 4 * lanes) {
    Cell* out = row.out + at;
    auto best0 = row.continues ? hn::LoadU(tag, out) : infinity;
    auto best1 = row.continues ? hn::LoadU(tag, out + lanes) : infinity;
    auto best2 = row.continues ? hn::LoadU(tag, out + 2 * lanes) : infinity;
    auto best3 = row.continues ? hn::LoadU(tag, out + 3 * lanes) : infinity;
    for (std::size_t value = 0; value < row.batch; ++value) {
      auto sum0 = hn::Set(tag, row.constants[value]);
      auto sum1 = sum0;
      auto sum2 = sum0;
      auto sum3 = sum0;
      for (std::size_t stream = 0; stream < streams; ++stream) {
        const Cell* in = row.streams[stream] + value * row.stream_strides[stream] + at;
        sum0 = add(tag, sum0, hn::LoadU(tag, in));
        sum1 = add(tag, sum1, hn::LoadU(tag, in + lanes));
        sum2 = add(tag, sum2, hn::LoadU(tag, in + 2 * lanes));
        sum3 = add(tag, sum3, hn::LoadU(tag, in + 3 * lanes));
      }
      best0 = hn::Min(best0, sum0);
      best1 = hn::Min(best1, sum1);
      best2 = hn::Min(best2, sum2);
      best3 = hn::Min(best3, sum3);
    }
    store(tag, best0, out, lowest, above_highest);
    store(tag, best1, out + lanes, lowest, above_highest);
    store(tag, best2, out + 2 * lanes, lowest, above_highest);
    store(tag, best3, out + 3 * lanes, lowest, above_highest);
  }
  for (; at < row.length; at += lanes) {
    // The last vector overlaps the one before it, which a minimum does not mind.
    const std::size_t from = std::min(at, row.length - lanes);
    auto best = row.continues ? hn::LoadU(tag, row.out + from) : infinity;
    for (std::size_t value = 0; value < row.batch; ++value) {
      auto sum = hn::Set(tag, row.constants[value]);
      for (std::size_t stream = 0; stream < streams; ++stream) {
        const Cell* in = row.streams[stream] + value * row.stream_strides[stream] + from;
        sum = add(tag, sum, hn::LoadU(tag, in));
      }
      best = hn::Min(best, sum);
    }
    store(tag, best, row.out + from, lowest, above_highest);
  }
  hn::Store(lowest, tag, row.ranges->lowest);
  hn::Store(above_highest, tag, row.ranges->above_highest);
}

template <typename Cell>
void minimise(const RowOperation<Cell>& row) {
  const hn::CappedTag<Cell, LaneRanges<Cell>::kLanes> tag;
  if (row.length < hn::Lanes(tag)) return minimise_vectors<0>(hn::CappedTag<Cell, 1>(), row);
  if (row.stream_count == 1) return minimise_vectors<1>(tag, row);
  if (row.stream_count == 2) return minimise_vectors<2>(tag, row);
  if (row.stream_count == 3) return minimise_vectors<3>(tag, row);
  return minimise_vectors<0>(tag, row);
}

template <typename Cell, typename Source>
HWY_INLINE Cell convert(Source cell) {
  if constexpr (sizeof(Cell) == sizeof(Source)) return cell;
  return cell == kInfinity<Source> ? kInfinity<Cell> : static_cast<Cell>(cell);
}

template <typename Cell, typename Source>
void fetch_from(Cell* HWY_RESTRICT out, const Source* HWY_RESTRICT source, const RowMap& map) {
  const std::uint64_t run = map.run;
  if (run == 1) {
    for (const std::uint64_t start : map.starts) *out++ = convert<Cell>(source[start]);
    return;
  }
  for (const std::uint64_t start : map.starts) {
    if (map.repeats) {
      std::fill_n(out, run, convert<Cell>(source[start]));
    } else {
      for (std::uint64_t i = 0; i < run; ++i) out[i] = convert<Cell>(source[start + i]);
    }
    out += run;
  }
}

template <typename Cell>
void fetch(Cell* out, const Table& table, std::uint64_t start, const RowMap& map) {
  if (table.cell_bytes == 2) return fetch_from(out, table.cells<std::uint16_t>() + start, map);
  if (table.cell_bytes == 4) return fetch_from(out, table.cells<std::uint32_t>() + start, map);
  return fetch_from(out, table.cells<std::uint64_t>() + start, map);
}

template <typename Cell>
void add_cells(Cell* out, const Cell* addend, std::size_t length) {
  const hn::ScalableTag<Cell> tag;
  std::size_t at = 0;
  for (; at + hn::Lanes(tag) <= length; at += hn::Lanes(tag)) {
    hn::StoreU(add(tag, hn::LoadU(tag, out + at), hn::LoadU(tag, addend + at)), tag, out + at);
  }
  for (; at < length; ++at) out[at] = saturating_add(out[at], addend[at]);
}

template <typename Cell>
void lower(Cell* cells, std::size_t count, Cell amount) {
  for (std::size_t i = 0; i < count; ++i) cells[i] -= cells[i] == kInfinity<Cell> ? 0 : amount;
}

template <typename Cell>
constexpr RowFunctions<Cell> kFunctions{minimise<Cell>, fetch<Cell>, add_cells<Cell>, lower<Cell>};

const AllRowFunctions* all_functions() {
  static constexpr AllRowFunctions kAll{kFunctions<std::uint16_t>, kFunctions<std::uint32_t>,
                                        kFunctions<std::uint64_t>};
  return &kAll;
}

}  // namespace HWY_NAMESPACE
}  // namespace asymdpop::kernel
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace asymdpop::kernel {

HWY_EXPORT(all_functions);

const AllRowFunctions& best_row_functions() { return *HWY_DYNAMIC_DISPATCH(all_functions)(); }

}  // namespace asymdpop::kernel
#endif
