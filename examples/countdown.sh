#!/bin/sh
# Waits for a key, counts down from 3, and goes back to the clock.
# Usage: countdown.sh [--session] [--panel NAME]
set -eu
segpanel "$@" text PUSH --align center --blink
key=$(segpanel "$@" wait-key)
segpanel "$@" timer 3 --decimals 1 --wait
segpanel "$@" clock
segpanel "$@" notify donE
echo "Started by $key"
