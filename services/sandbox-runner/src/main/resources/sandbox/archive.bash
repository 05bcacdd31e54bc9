# Writes the workspace and the home to stdout as one tar.gz.

# Files that their owner has closed to itself are still its data.
find "$TALARIA_WORKSPACE" "$HOME" ! -type l \( ! -perm -400 -o -type d ! -perm -100 \) \
  -exec chmod u+rX {} \;

tar -czf - -C "${TALARIA_WORKSPACE%/*}/" "${TALARIA_WORKSPACE##*/}" -C "${HOME%/*}" "${HOME##*/}"
code=$?
# To GNU tar, 1 means only that a running job changed a file while it was read.
[[ $code == 1 && $(tar --version) == *GNU* ]] || exit $code
