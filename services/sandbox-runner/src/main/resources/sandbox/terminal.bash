# terminal COLUMNS ROWS: a login shell on a PTY, between this shell's input and output. The first
# line names the process that holds the PTY, and its device. The exit code goes to stderr.
terminal() {
  local login="stty cols $1 rows $2; echo \$PPID \$(tty); exec bash -l"
  exec 3>&2 2>/dev/null
  (
    exec 2>&1 3>&-
    # What it leaves running counts as a job.
    mark 1 "${TALARIA_SANDBOX_ID}1" || exit
    [[ -z $TALARIA_MAX_PROCESSES ]] || ulimit -u "$TALARIA_MAX_PROCESSES"
    export TERM=xterm-256color SHELL=$BASH
    unset PAGER GIT_TERMINAL_PROMPT
    [[ $OSTYPE != darwin* ]] || exec script -q /dev/null "$BASH" -c "$login"
    exec script -qefc "$login" /dev/null
  )
  echo $? >&3
}
