# syntax LANGUAGE FILE
# Parses a file without running it. Exits 1 and says why if it is wrong, 127 if it cannot tell.

python() {
  type -P python3 >/dev/null || exit 127
  python3 -I -S -W ignore -c '
import sys
language, name = sys.argv[1:]
try:
    with open(name, "rb") as file:
        if language == "toml":
            import tomllib
            tomllib.load(file)
        else:
            compile(file.read(), name, "exec")
except ImportError:
    sys.exit(127)
except (SyntaxError, ValueError) as fault:
    sys.exit(str(fault))
' "$@"
}

case $1 in
  py | toml) python "$@" ;;
  *) bash -n -O extglob "$2" || exit 1 ;;
esac
