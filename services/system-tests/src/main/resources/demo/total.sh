#!/usr/bin/env bash
# Adds up the hours and minutes in a timesheet.
set -euo pipefail

total=0
while IFS=' :' read -r _ hours minutes; do
  total=$((total + hours * 60 + minutes))
done <"$1"
echo "$((total / 60)) h $((total % 60)) min"
