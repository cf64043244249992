#pragma once

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/logs/party_log.h"

// The cells of a table can be most of a log, so they bypass the JSON parser.
namespace asymdpop {

// Throws an Error unless `path` is a file that can be read.
std::ifstream open_log(const std::filesystem::path& path);

std::string read_extent(const std::filesystem::path& path, Extent extent);

// Returns `line`, which starts at `offset` in its file, with each array of cells replaced by the
// array [offset, length] of the text between its brackets.
std::string with_cells_set_aside(std::string_view line, std::uint64_t offset);

// Each returns nothing unless `text` starts with `count` cells.
std::optional<std::vector<Cost>> parse_cells(std::string_view text, std::uint64_t count);
std::optional<std::vector<SealedCell>> parse_sealed_cells(std::string_view text,
                                                          std::uint64_t count);

}  // namespace asymdpop
