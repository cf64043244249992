#include "common/formats/wcsp/reader.h"

#include <algorithm>
#include <cstdint>
#include <map>

#include "common/formats/output/tables.h"
#include "common/input/table_builder.h"
#include "common/input/words.h"

namespace asymdpop::wcsp {
namespace {

std::string_view next_word(std::string_view& text) {
  std::string_view word = take_word(text);
  for (; word.starts_with('#'); word = take_word(text)) {
    text.remove_prefix(std::min(text.find('\n'), text.size()));
  }
  return word;
}

class Reader {
 public:
  Reader(const Source& source, Reading& reading)
      : source_(source), rest_(source.text), reading_(reading) {}

  Problem read(const yaml::Distribution& distribution) && {
    problem_.name = take("the problem's name");
    const std::int64_t variable_count = take_number("the number of variables", 1);
    take_number("the largest domain size", 0);
    const std::int64_t function_count = take_number("the number of functions", 0);
    bound_ = take_cost("the upper bound");
    if (bound_ <= kLargestCost) problem_.forbidden_total = static_cast<Cost>(bound_);
    for (std::int64_t number = 0; number < variable_count; ++number) {
      const std::string name = fmt::format("x{}", number);
      const std::string_view host = distribution.host_of(name);
      problem_.variables.push_back({name, host.empty() ? name : std::string(host), take_domain()});
    }
    reading_.expect_parts(function_count);
    for (std::int64_t number = 0; number < function_count; ++number) {
      add_function(fmt::format("f{}", number));
    }
    if (!next_word(rest_).empty()) {
      throw here().error(
          "the file goes on after its {} functions; correct their number in the first line",
          function_count);
    }
    distribution.check_names(problem_);
    return std::move(problem_);
  }

 private:
  struct SharedTable {
    std::vector<std::size_t> shape;
    std::shared_ptr<const Costs> costs;
  };

  Place here() const { return {&source_, source_.text.size() - rest_.size()}; }

  std::string_view take(std::string_view what) {
    const Place before = here();
    const std::string_view word = next_word(rest_);
    if (word.empty()) {
      throw before.error("the file ends where {} should be; get a whole copy", what);
    }
    return word;
  }

  std::int64_t take_number(std::string_view what, std::int64_t least,
                           std::int64_t most = INT32_MAX) {
    const std::string_view word = take(what);
    const std::optional<std::int64_t> number = parse_number<std::int64_t>(word);
    if (number >= least && number <= most) return *number;
    throw here().error("{} cannot be {}; write a whole number from {} to {}", what, quote(word),
                       least, most);
  }

  std::uint64_t take_cost(std::string_view what) {
    const std::string_view word = take(what);
    if (const auto cost = parse_number<std::uint64_t>(word)) return *cost;
    if (word != "-1") {
      throw here().error("{} cannot be {}; write a whole number of at least 0", what, quote(word));
    }
    throw here().error(
        "the function {} is given by a keyword, and only tables are read; write it as tuples",
        quote(take("a keyword")));
  }

  Decimal cost_of(std::uint64_t cost) const {
    if (cost >= bound_) return {kForbidden};
    if (cost > kLargestCost) throw_cost_overflow();
    return {static_cast<Cost>(cost)};
  }

  std::shared_ptr<const Domain> take_domain() {
    const std::int64_t size = take_number("the size of a domain", 1);
    std::shared_ptr<const Domain>& domain = domains_[size];
    if (!domain) {
      Domain values;
      located(here(), [&] { reading_.append_range(values, 0, size - 1); });
      domain = std::make_shared<const Domain>(std::move(values));
    }
    return domain;
  }

  // A negative arity offers the table for sharing, and a negative number of tuples takes such a
  // table.
  void add_function(const std::string& name) {
    const std::int64_t arity = take_number("the arity of a function", -INT32_MAX);
    Function function{.name = name, .place = reading_.describe(here())};
    about("function", name, here(), [&] {
      while (std::ssize(function.scope) < std::abs(arity)) add_to_scope(function);
      const std::vector<std::size_t> shape = shape_of(problem_, function);
      const std::uint64_t usual = take_cost("a default cost");
      const std::int64_t tuples = take_number("the number of tuples", -std::ssize(shared_));
      if (tuples < 0 && shared_[-tuples - 1].shape != shape) {
        throw bad_input("shared table {} is for other domain sizes; give this function its own",
                        -tuples);
      }
      function.costs =
          tuples < 0 ? shared_[-tuples - 1].costs : take_table(function, shape, tuples, usual);
      if (arity < 0) shared_.push_back({shape, function.costs});
    });
    problem_.functions.push_back(std::move(function));
    reading_.finish_part();
  }

  void add_to_scope(Function& function) {
    const std::size_t variable =
        take_number("a variable's number", 0, std::ssize(problem_.variables) - 1);
    if (std::ranges::count(function.scope, variable) > 0) {
      throw bad_input("variable {} is listed twice; remove one", variable);
    }
    function.scope.push_back(variable);
    if (function.scope.size() > kMostArity) reading_.check_table(axes_of(problem_, function.scope));
  }

  std::shared_ptr<const Costs> take_table(const Function& function,
                                          const std::vector<std::size_t>& shape,
                                          std::int64_t tuples, std::uint64_t usual) {
    TableBuilder table(axes_of(problem_, function.scope), reading_);
    for (std::int64_t tuple = 0; tuple < tuples; ++tuple) {
      std::size_t cell = 0;
      for (const std::size_t size : shape) {
        cell = cell * size + take_number("a value", 0, static_cast<std::int64_t>(size) - 1);
      }
      table.set(cell, cost_of(take_cost("a cost")));
      reading_.advance_in_part(tuple, tuples);
    }
    table.set_remaining(cost_of(usual));
    return table.finish();
  }

  const Source& source_;
  std::string_view rest_;
  Reading& reading_;
  std::uint64_t bound_ = 0;
  std::map<std::int64_t, std::shared_ptr<const Domain>> domains_;
  std::vector<SharedTable> shared_;
  Problem problem_;
};

}  // namespace

bool has_heading(const Source& source) {
  std::string_view text = source.text;
  if (next_word(text).ends_with(':')) return false;
  for (int count = 0; count < 4; ++count) {
    const std::string_view word = next_word(text);
    if (word.empty() || !std::ranges::all_of(word, is_digit)) return false;
  }
  return true;
}

Problem read(const Source& source, const yaml::Distribution& distribution, Reading& reading) {
  return Reader(source, reading).read(distribution);
}

}  // namespace asymdpop::wcsp
