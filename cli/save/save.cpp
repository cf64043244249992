#include "cli/save/save.h"

#include <filesystem>

#include "cli/console/terminal.h"
#include "common/base/file.h"
#include "common/formats/write.h"
#include "common/input/words.h"

namespace asymdpop {

Option format_option(Destination& destination) {
  return choice_option("--format", "The format to write, if the extension does not tell it",
                       format_names(), destination.format);
}

void prepare(Destination& destination) {
  if (!destination.format.empty()) return;
  const std::string extension =
      lower_case(std::filesystem::path(destination.path).extension().string());
  if (destination.path == "-" || extension == ".yaml" || extension == ".yml") {
    destination.format = "yaml";
  } else if (extension == ".xml") {
    destination.format = "xcsp";
  } else if (is_one_of(extension, {".json", ".xcsp", ".xdiscsp", ".wcsp"})) {
    destination.format = extension.substr(1);
  } else {
    throw bad_input(
        "the name {} tells no format; end it in .yaml, .json, .xml or .wcsp, or add --format",
        destination.path);
  }
}

void save(const Problem& problem, const Destination& destination) {
  const Written written = write_problem(problem, destination.format);
  if (destination.path == "-") {
    print_output(written.text);
  } else {
    write_new_file(destination.path, written.text);
  }
  for (const std::string& warning : written.warnings) print_warning(warning);
}

}  // namespace asymdpop
