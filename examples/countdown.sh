#!/bin/sh
# Waits for a key, counts down from 3, and goes back to the clock.
# Usage: countdown.sh [--session] [--panel NAME]
set -eu
segpanel "$@" text PUSH --align center --blink
key=$(segpanel "$@" wait-key)
for seconds in 3 2 1; do
    echo "$seconds"
    sleep 1
done | segpanel "$@" text - --align right
segpanel "$@" clock
segpanel "$@" notify donE
echo "Started by $key"
