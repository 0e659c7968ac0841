# Functions for the steps in .ci/steps. The working directory is the repository's root.

# Downloads and staging copies. Git ignores it.
scratch=$PWD/build-ci

# need_apt PACKAGE...: installs those that are missing.
need_apt() {
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
}

need_node_modules() {
  [[ -d node_modules ]] || npm ci --ignore-scripts --no-audit --no-fund
}

need_compiler() {
  need_apt g++ make cmake
}

# need_tarball NAME VERSION: unpacks an npm package into $scratch/NAME-VERSION, whatever platform it is for.
need_tarball() {
  local folder=$scratch/$1-$2
  [[ ! -d $folder ]] || return 0
  mkdir -p "$folder.partial"
  npm pack --loglevel warn --pack-destination "$folder.partial" "$1@$2" >/dev/null
  tar --extract --file "$folder.partial"/*.tgz --directory "$folder.partial"
  mv "$folder.partial/package" "$folder"
  rm -r "$folder.partial"
}

# enter_copy NAME: changes to a new copy of the working tree, with dist/ but no addon, so that another kind of build
# never takes the place of the one in build/.
enter_copy() {
  local copy=$scratch/$1
  need_node_modules
  rm -rf "$copy"
  mkdir -p "$copy"
  git ls-files -z --cached --others --exclude-standard |
    tar --create --null --ignore-failed-read --files-from - | tar --extract --directory "$copy"
  ln -s "$PWD/node_modules" "$copy/node_modules"
  cd "$copy"
  npx tsc
}

# native_files: every C++ source and header, one a line.
native_files() {
  find native -name '*.cpp' -o -name '*.h' | sort
}
