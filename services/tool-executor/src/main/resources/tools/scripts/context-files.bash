# Prints the first kind of context file that the working directory has: for each file its name,
# its length and its bytes.

# Copied first, so that the length is right even if the file is being written.
show() {
  local name found=1
  for name; do
    [[ -f $name && -r $name && -s $name ]] || continue
    copy=${copy:-$(mktemp "$TALARIA_RUNTIME/context.XXXXXX")} || exit
    head -c 1048576 -- "$name" >"$copy" || exit
    printf '%s\0%s\0' "$name" "$(wc -c <"$copy")"
    cat "$copy"
    found=0
  done
  return $found
}

copy=
trap '[[ -z $copy ]] || rm -f "$copy"' EXIT
for kind in .hermes.md HERMES.md AGENTS.override.md AGENTS.md agents.md CLAUDE.md claude.md; do
  show "$kind" && exit
done
show .cursorrules .cursor/rules/*.mdc
exit 0
