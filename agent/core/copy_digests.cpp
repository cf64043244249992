#include "agent/core/copy_digests.h"

#include <sodium.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "common/base/error.h"

namespace asymdpop {
namespace {

// One variable of a function, with the distance that each of its values moves in the costs.
using Steps = std::vector<std::uint64_t>;

// Variables in the order of their names and values in rising order, which is the same in every
// file.
std::vector<Steps> canonical_order(const Function& function, const Problem& problem) {
  std::map<std::string_view, Steps> by_name;
  std::uint64_t stride = function.costs->units.size();
  for (const std::size_t index : function.scope) {
    const Domain& domain = *problem.variables[index].domain;
    stride /= domain.size();
    Steps& steps = by_name[problem.variables[index].name] = Steps(domain.size());
    std::iota(steps.begin(), steps.end(), 0);
    std::sort(steps.begin(), steps.end(), [&domain](std::uint64_t one, std::uint64_t other) {
      return domain[one] < domain[other];
    });
    for (std::uint64_t& step : steps) step *= stride;
  }
  std::vector<Steps> order;
  order.reserve(by_name.size());
  for (auto& [name, steps] : by_name) order.push_back(std::move(steps));
  return order;
}

// Hashes the costs under `cell`, each at the run's scale.
void hash_costs(const Costs& costs, int decimals, std::span<const Steps> order, std::uint64_t cell,
                crypto_generichash_state& state) {
  if (order.empty()) {
    const Cost cost = rescale(costs.units[cell], decimals - costs.decimals);
    crypto_generichash_update(&state, reinterpret_cast<const unsigned char*>(&cost), sizeof cost);
    return;
  }
  for (const std::uint64_t step : order.front()) {
    hash_costs(costs, decimals, order.subspan(1), cell + step, state);
  }
}

// With the attempt and the name in it, a digest never shows that two functions have equal costs.
std::string digest_of(const Function& function, const Problem& problem, const wire::Seed& seed,
                      const PairKeys::Key& key) {
  std::string digest(crypto_generichash_BYTES, '\0');
  crypto_generichash_state state;
  crypto_generichash_init(&state, key.data(), key.size(), digest.size());
  const std::string label =
      fmt::format("copy {} {} {}", seed.attempt_id(), function.name.size(), function.name);
  crypto_generichash_update(&state, bytes_of(label), label.size());
  hash_costs(*function.costs, static_cast<int>(seed.decimals()), canonical_order(function, problem),
             0, state);
  crypto_generichash_final(&state, bytes_of(digest), digest.size());
  return digest;
}

}  // namespace

wire::Ready digest_copies(const wire::Seed& seed, const Problem& share, PairKeys& keys) {
  wire::Ready ready;
  for (const wire::Comparison& comparison : seed.comparisons()) {
    expect(comparison.function() < share.functions.size() &&
               !share.functions[comparison.function()].owner,
           "it asks for the digest of a function that is not shared");
    ready.add_digests(digest_of(share.functions[comparison.function()], share, seed,
                                keys.shared_with(comparison.other_key())));
  }
  return ready;
}

}  // namespace asymdpop
