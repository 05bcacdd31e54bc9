#!/usr/bin/env bash
expected="22 h 24 min"
actual=$(bash total.sh week.txt)
if [[ $actual != "$expected" ]]; then
  echo "FAIL: expected $expected, got $actual"
  exit 1
fi
echo "PASS: $actual"
