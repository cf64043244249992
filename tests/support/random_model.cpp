#include "tests/support/random_model.h"

#include <fmt/format.h>

#include <map>
#include <string_view>
#include <vector>

#include "common/base/random.h"

namespace asymdpop {
namespace {

// In a form, $ and a letter stand for any of that letter's forms. The first has no such letter but
// of those below it.
const std::map<char, std::vector<std::string_view>> kForms{
    {'R',  // A rule.
     {"$S $c $k",
      "$k $c $S $c 9",
      "$S $c $S",
      "$R and $R",
      "$R or $R",
      "not ($R)",
      "$v == $x or $R",
      "all(sum(h == t for h in $L) $c 2 for t in range(3))",
      "any($t $c $k for h in $L)",
      "$x in $L",
      "max(sum(w for h, w in zip($L, $W) if h == t) for t in range(3)) $c $k",
      "min($S, $S) $c $k",
      "$k $c max($L)",
      "len(set($L)) $c 3",
      "len({$v, $v, $v, $v}) == 4",
      "len({$v, $v, $v, $v}) < 4",
      "($R if $v else $R)",
      "(True if $v == $x else $R)",
      "($R if $S > $k else False)",
      "all(a <= b for a, b in zip($L, $L[1:]))",
      "$L.count($x) $c 2",
      "(not [t for t in range(3) if sum(h == t for h in $L) > 2])",
      "[t for t in range(2) if $S > t] == [0]",
      "[h for h in $L if h > $x]",
      "(p != 0 and sum($L) / p $c $k)",
      "$L[$v] $c $x"}},
    {'C',  // A cost.
     {"$S",
      "$w * max(0, $S - $k)",
      "$C + $C",
      "$C - ($C)",
      "($C) * $w",
      "$v * ($C)",
      "-($C) / 4",
      "($C if $R else $C)",
      "($C if $v else $k)",
      "($S) ** 2",
      "abs($S - ($S))",
      "($S) % 3",
      "max($L) - min($L)",
      "max((h * $w for h in $L if h != $x), default=-3)",
      "min([5] + [h + 1 for h in $L if h])",
      "next((t for t in range(3) if t not in $L), 9)",
      "(7 if [h for h in $L if h == $x] else 1)",
      "sum($w * max(0, sum(h == t for h in $L) - 1) for t in range(3))",
      "len({h for h in $L if h != $x})",
      "(12 // (p + q + r + s) + 6 // u if p + q + r + s and u else 1)",
      "sum(abs(a - b) for i, a in enumerate($L) for b in $L[i + 1:])",
      "sum([3, 1, 4, 1, 5][t] for h in $L for t in range(h, 2 * h))"}},
    {'F', {"$C", "$I if $R else $C", "$C if $R else $I", "$C + (0 if $R else $I)"}},
    {'B',  // A body that returns a cost.
     {R"py(total = 0
for h, w in zip($L, $W):
    if h == $x: continue
    total += w * $t
return $w * max(0, total - $k))py",
      R"py(total = 0
for h in $L:
    if $t > $k: break
    total = total + h
else:
    total -= $k
return total)py",
      R"py(load = [0] * 3
for h, w in zip($L, $W):
    load[h] += w
return $I if max(load) > $k + 3 else sum(x * x for x in load))py",
      R"py(load = {t: 0 for t in range(4)}
for h in $L:
    for t in range(h, h + 2):
        load[t] = load[t] + 1
return sum(max(0, x - 2) for x in load.values()))py",
      R"py(level = 2
for h in $L:
    level = min(4, level + h - 1)
    if level < 1: return $I
return level)py",
      R"py(for t in range(3):
    n = 0
    for h in $L:
        if h == t: n += 1
        elif h > t: n -= $w
    if n > $k: return $w * t
return $C)py",
      R"py(taken = []
for h in $L:
    if $t: taken.append(h + 1)
    else: taken += [0, 2]
return len(taken) * $w - sum(taken) % 4)py",
      R"py(seen = set()
for h in $L:
    if h in seen: continue
    seen.add(h)
return len(seen))py",
      R"py(left = {0, 1, 2}
text = ''
for h in $L:
    if $t:
        left -= {h}
        text += 'a'
return 3 * len(left) + len(text))py",
      R"py(used = {$x: 1, 1: 1, 2: 0}
for h in $L: used[h] = 2
return 10 * len(used) + sum(used.values()))py",
      R"py(if q == 0: return $I
return 6 * sum($L) // q)py",
      R"py(best = $x
for h in $L:
    if $t > best: best = h
return best)py",
      R"py(cost = 0
for t in range(3):
    for h in $L:
        if h == t:
            cost += $w
            break
        if h == $x: continue
        if $v == t and h: return cost
        cost += 1
return cost)py",
      R"py(total = $S
if total > $k: return $I
elif $v: a, b = divmod(total, 2)
else: a, b = 1, total
return 3 * a - b)py"}},
    {'H',  // A body that may fail.
     {"require: |\n$G and $D > 1",
      "require: |\nnot ($G) or $D $c $k",
      "require: |\n$k $c $N $c $D",
      "function: |\n$D + $C if $G else $k",
      "function: |\n$D + (0 if $G else $I)",
      "function: |\nif not ($G): return $I\nreturn $D - $D",
      "function: |\nif $G: unused = $D\nreturn $S",
      "function: |\nif $G: return $S",
      "function: |\nif $G: return $S\nif not ($G): return $D",
      "function: |\nif $G: price = $w\nreturn $S + (price if $G else 1)",
      "function: |\nt = 0\nfor h in $L:\n  if $g: price = $w\n  if $g: t += price\nreturn t",
      "function: |\nt = 0\nfor h in $L:\n  if not ($g): continue\n  t += $d\nreturn t",
      "function: |\nt = 0\nfor h in $L:\n  if $g: break\nelse: t = $D\nreturn t",
      ("function: |\non = [i for i, h in enumerate($L) if $g]\nif not on or $G: return $I\n"
       "return max(on) - min(on)"),
      "function: |\nload = [0, 0]\nfor h in $L:\n  if $g: load[h] += 1\nreturn max(load)",
      "function: |\nlist(set($L))[0] + len([$d for h in $L if $g])",
      "require: |\nmax({p, q}, {1} - {r, s}) <= {u, 0, p} and $D",
      "function: |\nlen([$d for h in $L if $g])",
      "require: |\nall($g and $d for h in $L)",
      "require: |\nany(not ($g) or $d > 9 for h in [p, p, q, r, s, u])",
      "function: |\nnext(($d for h in $L if $g), 0)",
      "function: |\nnext(h for h in $L if $g)",
      "function: |\n$S if $G else [-$I, 'a', $I - $I, 1 / 0, [1][2]][$x]",
      "function: |\nt = ''\nfor h in $L:\n  if $g: t += 'ab'[h]\nreturn len(t)"}},
    {'G', {"$N", "$N > 1", "$N >= 0", "$N < 2", "any($L)", "p", "p + q", "$R"}},
    {'D', {"12 // ($N)", "6 // p", "[3, 1][$N]", "math.isqrt($N - 1)", "sum($L) // (p + q)", "$N"}},
    {'N', {"sum($L)", "p + q + r + s + u", "max($L)", "p"}},
    {'g', {"h", "h > 0", "h < 2", "h == 1", "h >= 0"}},
    {'d', {"6 // h", "[4, 5][h]", "{1: 2, 2: 3}[h]", "h"}},
    {'S',  // A sum.
     {"sum($t for h in $L)", "$w * $v + $w * $v + $v - $v + $w * $v",
      "sum(w * h for w, h in zip($W, $L))", "sum(1 for h in $L if $t)",
      "len([h for h in $L if h $c $x])", "sum($L)", "sum(h == $v for h in $L)"}},
    {'t', {"h", "(h == $x)", "$w * h", "[2, 0, 5][h]", "h * $v"}},
    {'L', {"[p, q, r, s, u]", "[u, s, r, q]", "(q, p, u, r, s)"}},
    {'W', {"[3, 1, 2, 2, 4]", "[0.1, 0.2, 0.3, 0.1, 0.7]", "[-1, 2, 1, 3, -2]"}},
    {'v', {"p", "q", "r", "s", "u"}},
    {'w', {"1", "2", "3", "0.1", "2.5", "-2"}},
    {'k', {"2", "3", "5", "0.6", "1"}},
    {'x', {"0", "1", "2"}},
    {'c', {"<=", "<=", ">=", "<", ">", "==", "!="}},
};

std::string fill(std::string_view form, Random& random, std::string_view infinity, int depth = 0) {
  constexpr int kDeepest = 2;
  std::string text;
  for (std::size_t at = 0; at < form.size(); ++at) {
    if (form[at] != '$') {
      text += form[at] == '\n' ? "\n      " : std::string(1, form[at]);
    } else if (const char letter = form[++at]; letter == 'I') {
      text += infinity;
    } else {
      const std::vector<std::string_view>& forms = kForms.at(letter);
      const bool is_recursive = letter == 'R' || letter == 'C';
      text += fill(forms[is_recursive && depth >= kDeepest ? 0 : random.below(forms.size())],
                   random, infinity, depth + (is_recursive ? 1 : 0));
    }
  }
  return text;
}

}  // namespace

std::string random_model(std::uint64_t seed) {
  Random random(seed);
  const bool maximizes = random.chance(0.3);
  std::string text =
      fmt::format("name: model {}\nobjective: {}\n", seed, maximizes ? "max" : "min");
  text += "domains: {d: {values: [0, 1, 2]}, e: {values: [2, 0, 1]}}\nagents: [grid]\nvariables:\n";
  for (const std::string_view name : kForms.at('v')) {
    text += fmt::format(
        "  {0}: {{domain: {1}, agent: a{2}, cost_function: '[{3}, {4}, 3][{0}]'}}\n", name,
        random.chance(0.5) ? "d" : "e", random.below(4), random.below(9), random.below(9));
  }
  text += "constraints:\n";
  for (int number = random.chance(0.3) ? 2 : 1; number > 0; --number) {
    const std::vector<std::string_view> forms{"require: |\n$R", "function: |\n$F",
                                              "function: |\n$B"};
    text +=
        fmt::format("  wide{}:\n{}    {}\n", number, random.chance(0.6) ? "    owner: grid\n" : "",
                    fill(forms[random.below(forms.size())], random,
                         maximizes ? "-float('inf')" : "float('inf')"));
  }
  return text;
}

std::string random_hazard(std::uint64_t seed) {
  Random random(seed);
  return fill("$H", random, "float('inf')");
}

}  // namespace asymdpop
