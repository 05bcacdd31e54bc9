# connect PORT: joins this shell's input and output to a local port, until either side ends.
connect() {
  exec 2>/dev/null
  if ! exec 3<>"/dev/tcp/127.0.0.1/$1" && ! exec 3<>"/dev/tcp/::1/$1"; then
    echo refused
    return
  fi
  echo connected
  set -m # A group of its own, for `kill 0`.
  (
    { cat >&3; kill 0; } <&0 &
    cat <&3
    kill 0
  ) <&0 &
  wait
}
