# Process 1 of a sandbox's pod. It adopts orphans, and keeps a bridge from the proxy's address in the
# sandbox to sandbox-runner. The bridge says which pod it is in, which the runner checks.
# Kubernetes expands a dollar sign before a parenthesis or another dollar sign, so there is none.
port=$1 pod=$2 runner_address=$3 runner_port=$4

trap exit TERM
while :; do
  socat -t 60 "TCP-LISTEN:$port,bind=127.0.0.1,reuseaddr,fork,backlog=256" \
    "PROXY:$runner_address:$pod:1,proxyport=$runner_port" 2>/dev/null &
  wait $!
  sleep 0.2
done
