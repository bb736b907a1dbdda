# How the checks get their programs. Those from conda-forge are kept under target/tools.

# debian COMMAND PACKAGE...: installs the packages unless the command is there.
debian() {
  command -v "$1" > /dev/null && return
  local sudo=$([ "$(id -u)" = 0 ] || echo sudo)
  $sudo apt-get update -qq
  $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq "${@:2}" > /dev/null
}

# conda_forge NAME PACKAGE...: prints the folder of an environment that has the packages.
conda_forge() {
  local home=${TIGHTKNIT_TOOLS:-$PWD/target/tools}/$1
  command -v micromamba > /dev/null || { echo "this check needs micromamba on the path" >&2; return 1; }
  [ -d "$home/bin" ] || micromamba create --quiet --yes --prefix "$home" --channel conda-forge "${@:2}" >&2 || return
  echo "$home"
}
