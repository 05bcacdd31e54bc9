# Puts this shell where the conversation's last command left off, or in $__workdir if that is set.
# The command shares the shell, so our names start with two underscores.
__state=$state __own_path=$PATH
unset state
exec </dev/null

if [[ ! -d $__state ]]; then
  mkdir -p "$__state"
  ((RANDOM % 32)) || find "${__state%/*}" -name exports -mtime +90 -exec sh -c \
    'for file; do rm -rf "${file%/*}"; done' sh {} + 2>/dev/null
fi

case $__workdir in '~' | '~/'*) __workdir=$HOME${__workdir:1} ;; esac

# A command that was meant for one directory can do harm in another.
{ IFS= read -r __cwd <"$__state/cwd"; } 2>/dev/null
if [[ $__cwd && $PWD != "$__cwd" && $__workdir != /* ]]; then
  rm -f "$__state/cwd"
  echo "The command was not run: its working directory $__cwd is gone. You are now in $PWD." >&2
  exit 1
fi

[[ ! -e $__state/exports ]] || . "$__state/exports" 2>/dev/null

if [[ $__workdir ]] && ! cd -- "$__workdir" 2>/dev/null; then
  echo "The command was not run: its workdir $__workdir is not a directory that can be entered." >&2
  exit 1
fi

__exec_in_pty() {
  local sized="stty cols 120 rows 40; $1"
  export TERM=xterm SHELL=$BASH
  [[ $OSTYPE != darwin* ]] || exec script -q /dev/null "$BASH" -c "$sized"
  exec script -qefc "$sized" /dev/null
}
