#pragma once

namespace asymdpop {

// Reads a JSON list of expressions from standard input, and prints a line on what each makes of its
// variables. The Python package needs that for values that travel as text, such as dates.
//
//   variables   All that it names.
//   whole       Those that it uses other than by cutting or searching their text.
//   texts       Its strings, each with whether it only asks what comes before it, as `a < '10:00'`
//               and `a >= '10:00'` do.
int print_outlines();

}  // namespace asymdpop
