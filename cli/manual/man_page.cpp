#include "cli/manual/man_page.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace asymdpop {
namespace {

constexpr std::string_view kOpening = R"(.SH NAME
asymdpop \- optimal joint decisions among parties that keep their costs private
.SH SYNOPSIS
.B asymdpop
.I COMMAND
.RI [ OPTION ]...
.RI [ ARGUMENT ]...
.SH DESCRIPTION
.B asymdpop
solves asymmetric distributed constraint optimisation problems exactly.
Each agent is a process that holds only its own costs, on one machine or on many.
Results go to standard output; progress and warnings go to standard error.
Every command takes
.BR \-\-help .
.SH COMMANDS
)";

constexpr std::string_view kClosing = R"(.SH EXIT STATUS
.TP
.B 0
Success; for a run, a proven optimum or a proof that there is none.
.TP
.B 2
A wrong file or call.
.TP
.B 3
The run would pass a limit of memory or time, or has passed one.
.TP
.B 4
The cluster failed; the message names the party.
.SH ENVIRONMENT
.TP
.B NO_COLOR
If set, the output has no colours.
.SH FILES
.TP
.I runs/
A folder for each run, with its logs and its result, unless
.B \-\-run\-dir
names another place.
.TP
.I secret.key
The secret key that
.B keygen
writes, unless it is given another name.
.TP
.IB PREFIX /share/asymdpop/examples/
Example problems.
.I PREFIX
is /usr for the Debian package, and by default /usr/local otherwise.
.TP
.IB PREFIX /share/doc/asymdpop/
The documentation.
.SH SEE ALSO
.BR toulbar2 (1),
.BR zmq_curve (7)
.PP
In the documentation,
.I tutorial.md
leads from a problem to an answer on separate machines,
.I problem\-file.md
and
.I party\-files.md
describe the files, and
.I privacy.md
says who learns what.
)";

// Escapes text so that roff prints it as it is.
std::string escaped(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    if (letter == '.' && (result.empty() || result.back() == '\n')) result += "\\&";
    if (letter == '\\') {
      result += "\\e";
    } else if (letter == '-') {
      result += "\\-";
    } else if (letter == '\'') {
      result += "\\(aq";
    } else {
      result += letter;
    }
  }
  return result;
}

std::string describe(const Option& option) {
  std::string text = fmt::format(".TP\n\\f{}{}\\fR", option.name.starts_with('-') ? 'B' : 'I',
                                 escaped(option.name));
  if (!option.value_name.empty()) text += fmt::format(" \\fI{}\\fR", escaped(option.value_name));
  text += fmt::format("\n{}.\n", escaped(option.help));
  if (option.choices.empty()) return text;
  return text + escaped(fmt::format("One of: {}.\n", fmt::join(option.choices, ", ")));
}

std::string describe(const Command& command) {
  std::string usage = command.name;
  std::string options;
  for (const Option& option : command.options) {
    options += describe(option);
    if (!option.name.starts_with('-')) {
      usage += " " + option.name + (option.takes == Option::Takes::many ? "..." : "");
    } else if (option.required) {
      usage += " " + option.name + " " + option.value_name;
    }
  }
  return fmt::format(".SS asymdpop {}\n{}.\n{}.PP\nExample:\n.RS\n.EX\n{}\n.EE\n.RE\n",
                     escaped(usage), escaped(command.summary), options, escaped(command.example));
}

}  // namespace

std::string man_page(const std::vector<Command>& commands, std::string_view version) {
  std::string page =
      fmt::format(".TH ASYMDPOP 1 \"\" \"asymdpop {}\" \"User Commands\"\n.nh\n.ad l\n", version);
  page += kOpening;
  for (const Command& command : commands) page += describe(command);
  return page += kClosing;
}

}  // namespace asymdpop
