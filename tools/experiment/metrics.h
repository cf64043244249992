#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

namespace asymdpop {

enum Metric : std::size_t { kBytes, kMessages, kNclo, kTableDims, kEntropyLoss, kMetricCount };

struct MetricTraits {
  std::string_view column;
  std::string_view title;
  bool is_logarithmic = false;
};

inline constexpr std::array<MetricTraits, kMetricCount> kMetrics{{
    {"bytes", "Network load (bytes)", true},
    {"messages", "Messages", true},
    {"nclo", "NCLO", true},
    {"max_table_dims", "Dimensions of the largest table"},
    {"entropy_loss", "Entropy loss"},
}};

// A Metric is the index. An element is empty where there is no figure.
using Figures = std::array<std::optional<double>, kMetricCount>;

}  // namespace asymdpop
