# shellcheck shell=bash
# Installing and building, for the project's scripts to source. All its output goes to standard
# error, so that a script's own result can be piped.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() { printf '%s\n' "$*" >&2; }

# is_installed NAME [RELATION VERSION]
is_installed() {
  local status version
  read -r status version < <(
    dpkg-query --show --showformat='${db:Status-Status} ${Version}\n' "$1" 2>/dev/null)
  [[ $status == installed ]] && { (($# == 1)) || dpkg --compare-versions "$version" "$2" "$3"; }
}

# is_satisfied LINE: a line of a package list is a Debian dependency, such as `new | old (<< 2.0)`.
is_satisfied() {
  local alternatives alternative words
  IFS='|' read -ra alternatives <<<"$1"
  for alternative in "${alternatives[@]}"; do
    read -ra words <<<"${alternative//[()]/}"
    is_installed "${words[@]}" && return
  done
  return 1
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    say "error: installing needs root, and there is no sudo; as root, run: $*"
    return 1
  fi
}

# install_packages LIST...: installs what is missing of deploy/packages/LIST.txt.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    say "This is not Debian or Ubuntu: see to the packages in $root/deploy/packages yourself."
    return
  fi
  local list package missing=()
  for list in "$@"; do
    while read -r package; do
      is_satisfied "$package" || missing+=("$package")
    done <"$root/deploy/packages/$list.txt"
  done
  ((${#missing[@]} > 0)) || return 0
  say "Installing missing packages: ${missing[*]}"
  # One unreachable source is no reason to stop; the install fails if it matters.
  as_root apt-get update -qq >&2 || true
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get satisfy -qq --yes --no-install-recommends "${missing[@]}" >&2
}

# build FOLDER TARGET [CMAKE_OPTION...]: says nothing if the target is up to date.
build() {
  local folder=$1 target=$2
  shift 2
  [[ -f $folder/CMakeCache.txt ]] || set -- -G Ninja "$@"
  if (($# > 0)) || [[ ! -f $folder/cmake_install.cmake ]]; then
    say "Building in $folder; the first time takes a few minutes."
    cmake -S "$root" -B "$folder" --log-level=WARNING "$@" >&2
  fi
  cmake --build "$folder" --target "$target" --parallel "$(nproc)" |
    sed -u '/Re-checking globbed directories/d; /no work to do/d' >&2
}
