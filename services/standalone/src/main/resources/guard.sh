# Runs a command for as long as our standard input stays open. The launcher holds the other end,
# so the command stops when the launcher says so and also when the launcher is killed.
# Usage: guard.sh PID_FILE STOP_SIGNAL GRACE_SECONDS COMMAND...
pid_file=$1 signal=$2 grace=$3
shift 3

stop_when_input_ends() {
  read -r _
  kill -s "$signal" "$child"
  kill -s CONT "$child"
  SECONDS=0
  while kill -0 "$child"; do
    ((SECONDS < grace)) || { kill -s KILL "$child"; break; }
    sleep 0.1
  done
}

# Job control gives each its own process group, out of the reach of Ctrl-C. Only the command keeps
# standard error: the shell's own notes about its jobs are noise.
exec 3>&2 2>/dev/null
set -m
"$@" </dev/null 2>&3 3>&- &
child=$!
stop_when_input_ends >/dev/null 3>&- &
watcher=$!
set +m
trap '' INT TERM HUP QUIT

echo "$child" >"$pid_file.new" && mv "$pid_file.new" "$pid_file"
wait "$child"
status=$?
kill -s KILL "$watcher"
exit "$status"
