# write (TARGET EXPECTED LENGTH DIGEST MODE_FROM)... <CONTENTS
# Stages every file beside its target, checks that no target has changed since it was read, and
# only then renames. EXPECTED is a digest, "absent" or "any". A LENGTH of "delete" deletes.
# Prints the directories that it made. Exits 75, with no file changed, if a target has changed.

export LC_ALL=C

digest() {
  local sum
  sum=$(if type -P sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi <"$1")
  printf %s "${sum%% *}"
}

stage() {
  local target=$1 length=$3 directory=${1%/*}/ copy mode
  if [[ $length == delete ]]; then
    [[ -w $directory ]] || fail "$directory is not writable."
    return
  fi
  [[ ! -e $target || -w $target ]] || fail "$target is read-only."
  if [[ ! -d $directory ]]; then
    mkdir -p -- "$directory" || exit
    printf '%s\0' "$directory"
  fi
  [[ -w $directory ]] || fail "$directory is not writable."
  copy=$directory.talaria-$$-$RANDOM-$index.tmp
  staged[index]=$copy
  (
    # A private file's new content must not be readable on the way.
    [[ -e $5 ]] && umask 077
    set -o noclobber
    tail -c "+$((offset + 1))" "$spool" | if ((length)); then head -c "$length"; fi >"$copy"
  ) || exit
  offset=$((offset + length))
  [[ $(digest "$copy") == "$4" ]] || fail "what reached the disk differs from what was sent."
  if [[ -e $5 ]]; then
    mode=$(stat -c %a -- "$5" 2>/dev/null || stat -f %Lp -- "$5") && chmod "$mode" "$copy" || exit
  fi
  sync "$copy" || exit
}

check() {
  [[ ! -d $1 || -L $1 ]] || fail "$1 is a directory."
  case $2 in
    any) ;;
    absent) [[ ! -e $1 ]] || exit 75 ;;
    *) [[ -f $1 && $(digest "$1") == "$2" ]] || exit 75 ;;
  esac
}

apply() {
  if [[ $3 == delete ]]; then rm -f -- "$1"; else mv -f -- "${staged[index]}" "$1"; fi ||
    fail "It stopped at $1, after changing $index other files."
  unset 'staged[index]'
}

each() {
  for ((index = 0; index * 5 < ${#changes[@]}; index++)); do
    "$1" "${changes[@]:index*5:5}"
  done
}

changes=("$@") staged=() offset=0
spool=$(mktemp "$TALARIA_RUNTIME/write.XXXXXX") || exit
trap 'rm -f -- "$spool" "${staged[@]}"' EXIT
cat >"$spool" || exit
each stage
if type -P flock >/dev/null; then
  exec 9>"$TALARIA_RUNTIME/write.lock"
  flock 9
fi
each check
each apply
exit 0
