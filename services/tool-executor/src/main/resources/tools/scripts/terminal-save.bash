# Saves its input as the output named $1, drops all but the newest $2, and prints the path.
mkdir -p "$HOME/.talaria/output" && cd "$HOME/.talaria/output" && cat >"$1.log" || exit
ls -t | tail -n "+$(($2 + 1))" | while IFS= read -r old; do rm -f -- "$old"; done
printf %s "$PWD/$1.log"
