#pragma once

#include <filesystem>
#include <string_view>

#include "common/base/file.h"
#include "common/log/log_file.h"

namespace asymdpop {

// Returns the files of page/ as one, with a gap for the data. The build defines it.
std::string_view page_template();

// Throws an Error if something other than an earlier report is at `path`.
void write_page(const std::filesystem::path& path, const Json& data, Access access);

}  // namespace asymdpop
