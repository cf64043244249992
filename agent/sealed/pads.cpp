#include "agent/sealed/pads.h"

#include <sodium.h>

#include <algorithm>
#include <utility>

#include "common/problem/sealed_cell.h"

namespace asymdpop {
namespace {

using PadSeed = std::array<unsigned char, randombytes_SEEDBYTES>;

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

// The stream that `seed` stands for. It wipes the seed.
Table expand(PadSeed& seed, std::vector<Dimension> dimensions, const MemoryBudget& budget) {
  Table stream = allocate_sealed(std::move(dimensions), budget);
  randombytes_buf_deterministic(stream.memory.get(), stream.byte_count(), seed.data());
  sodium_memzero(seed.data(), seed.size());
  return stream;
}

PadSeed fresh_seed() {
  PadSeed seed;
  randombytes_buf(seed.data(), seed.size());
  return seed;
}

wire::SealedSeed seal(const PadSeed& seed, const std::string& opener_key, PairKeys& keys) {
  std::string nonce(crypto_box_NONCEBYTES, '\0');
  randombytes_buf(nonce.data(), nonce.size());
  std::string box(seed.size() + crypto_box_MACBYTES, '\0');
  crypto_box_easy_afternm(bytes_of(box), seed.data(), seed.size(), bytes_of(nonce),
                          keys.shared_with(opener_key).data());
  wire::SealedSeed sealed;
  sealed.set_sender_key(keys.public_key());
  sealed.set_nonce(nonce);
  sealed.set_box(box);
  return sealed;
}

PadSeed unseal(const wire::SealedSeed& sealed, PairKeys& keys) {
  PadSeed seed;
  expect(sealed.nonce().size() == crypto_box_NONCEBYTES &&
             sealed.box().size() == seed.size() + crypto_box_MACBYTES &&
             crypto_box_open_easy_afternm(seed.data(), bytes_of(sealed.box()), sealed.box().size(),
                                          bytes_of(sealed.nonce()),
                                          keys.shared_with(sealed.sender_key()).data()) == 0,
         "a pad's seed cannot be opened");
  return seed;
}

}  // namespace

PaddedTable pad(const Table& function, const std::string& opener_key, PairKeys& keys,
                const MemoryBudget& budget) {
  std::vector<Dimension> dimensions = function.dimensions;
  std::ranges::sort(dimensions, {}, &Dimension::variable);
  PadSeed seed = fresh_seed();
  PaddedTable padded;
  *padded.pads.add_seeds() = seal(seed, opener_key, keys);
  padded.table = expand(seed, dimensions, budget);

  PadSeed noise_seed = fresh_seed();  // It goes to nobody.
  const Table noise = expand(noise_seed, dimensions, budget);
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
  for (const wire::SealedSeed& sealed : padded.pads.seeds()) {
    PadSeed seed = unseal(sealed, keys);
    const Table stream = expand(seed, sum.dimensions, budget);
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
