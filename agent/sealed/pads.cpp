#include "agent/sealed/pads.h"

#include <sodium.h>

#include <algorithm>
#include <utility>

#include "common/problem/sealed_cell.h"

namespace asymdpop {
namespace {

using StreamKey = std::array<unsigned char, randombytes_SEEDBYTES>;

// No sum of up to 16,384 finite costs gets this far from zero, and noise hardly ever stays below.
constexpr SealedCell kLargestFiniteSum = SealedCell{1} << 76;

std::span<SealedCell> cells_of(const Table& table) {
  return {table.cells<SealedCell>(), table.cell_count()};
}

Table allocate_sealed(std::vector<Dimension> dimensions, const MemoryBudget& budget) {
  Table table = Table::allocate(std::move(dimensions), sizeof(SealedCell), budget);
  table.padded = true;
  return table;
}

// Returns the stream that `key` stands for, and wipes the key.
Table expand(StreamKey& key, std::vector<Dimension> dimensions, const MemoryBudget& budget) {
  Table stream = allocate_sealed(std::move(dimensions), budget);
  randombytes_buf_deterministic(stream.memory.get(), stream.byte_count(), key.data());
  sodium_memzero(key.data(), key.size());
  return stream;
}

StreamKey fresh_key() {
  StreamKey key;
  randombytes_buf(key.data(), key.size());
  return key;
}

wire::PadKey seal(const StreamKey& key, const std::string& opener_key, PairKeys& keys) {
  std::string nonce(crypto_box_NONCEBYTES, '\0');
  randombytes_buf(nonce.data(), nonce.size());
  std::string box(key.size() + crypto_box_MACBYTES, '\0');
  crypto_box_easy_afternm(bytes_of(box), key.data(), key.size(), bytes_of(nonce),
                          keys.shared_with(opener_key).data());
  wire::PadKey sealed;
  sealed.set_sender_key(keys.public_key());
  sealed.set_nonce(nonce);
  sealed.set_box(box);
  return sealed;
}

StreamKey unseal(const wire::PadKey& sealed, PairKeys& keys) {
  StreamKey key;
  expect(sealed.nonce().size() == crypto_box_NONCEBYTES &&
             sealed.box().size() == key.size() + crypto_box_MACBYTES &&
             crypto_box_open_easy_afternm(key.data(), bytes_of(sealed.box()), sealed.box().size(),
                                          bytes_of(sealed.nonce()),
                                          keys.shared_with(sealed.sender_key()).data()) == 0,
         "a pad's key cannot be opened");
  return key;
}

}  // namespace

PaddedTable pad(const Table& function, const std::string& opener_key, PairKeys& keys,
                const MemoryBudget& budget) {
  std::vector<Dimension> dimensions = function.dimensions;
  std::ranges::sort(dimensions, {}, &Dimension::variable);
  StreamKey key = fresh_key();
  PaddedTable padded;
  *padded.pads.add_keys() = seal(key, opener_key, keys);
  padded.table = expand(key, dimensions, budget);

  StreamKey noise_key = fresh_key();  // It goes to nobody.
  const Table noise = expand(noise_key, dimensions, budget);
  const std::span<SealedCell> cells = cells_of(padded.table);
  const std::vector<std::uint64_t> sources = cell_offsets(dimensions, function.strides(dimensions));
  for (std::uint64_t cell = 0; cell < cells.size(); ++cell) {
    const Cost cost = function.cost(sources[cell]);
    cells[cell] += cost == kForbidden ? noise.cells<SealedCell>()[cell] : to_sealed_cell(cost);
  }
  return padded;
}

void add_padded(PaddedTable& sum, PaddedTable addend, const MemoryBudget& budget) {
  if (sum.table.memory == nullptr) {
    sum = std::move(addend);
    return;
  }
  Table total = allocate_sealed(sum.table.dimensions, budget);
  std::ranges::transform(cells_of(sum.table), cells_of(addend.table), total.cells<SealedCell>(),
                         std::plus());
  sum.table = std::move(total);
  sum.pads.MergeFrom(addend.pads);
}

Table remove_pads(const PaddedTable& padded, PairKeys& keys, const MemoryBudget& budget) {
  Table sum = allocate_sealed(padded.table.dimensions, budget);
  std::ranges::copy(cells_of(padded.table), sum.cells<SealedCell>());
  for (const wire::PadKey& sealed : padded.pads.keys()) {
    StreamKey key = unseal(sealed, keys);
    const Table stream = expand(key, sum.dimensions, budget);
    std::ranges::transform(cells_of(sum), cells_of(stream), sum.cells<SealedCell>(), std::minus());
  }
  return sum;
}

Table costs_in(const Table& raw_sum, const MemoryBudget& budget) {
  const Table scratch = Table::allocate(raw_sum.dimensions, sizeof(Cost), budget);
  const std::span costs(scratch.cells<Cost>(), scratch.cell_count());
  std::ranges::transform(cells_of(raw_sum), costs.begin(), [](SealedCell sum) {
    const Cost cost = cost_in(sum);
    if (cost == kForbidden && is_within(sum, kLargestFiniteSum)) throw_cost_overflow();
    return cost;
  });
  return Table::from_costs(raw_sum.dimensions, costs, budget);
}

}  // namespace asymdpop
