# search PATH MAX_BYTES RIPGREP_ARGUMENTS...
# Runs ripgrep in the directory PATH, so that globs start there, or on the file PATH.
# Prints "directory" or "file", and then what ripgrep does.

locate "$1"
limit=$2
shift 2
type -P rg >/dev/null || fail "ripgrep (rg) is not installed in the sandbox."
if [[ -d $path ]]; then
  cd -- "$path" || exit
  printf 'directory\0'
  path=.
elif [[ -f $path ]]; then
  printf 'file\0'
elif [[ -e $path ]]; then
  fail "$path is neither a file nor a directory."
else
  fail "$path does not exist."
fi
rg --no-config --no-require-git --null "$@" --glob '!.git' -- "$path" | head -c "$limit"
exit "${PIPESTATUS[0]}"
