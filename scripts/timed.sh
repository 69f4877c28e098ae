# shellcheck shell=bash
# Usage: timed COMMAND [ARGUMENT...]
# Runs one part of a long script, and says what it is and how long it took.
timed() {
    local start=$SECONDS
    echo "== $*"
    "$@"
    echo "== $*: passed in $((SECONDS - start)) s"
}
