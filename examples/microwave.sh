#!/bin/sh
# A microwave on an LED&KEY board. S1 and S2 set the time, S8 starts and pauses, and S7 cancels.
# Try it with: segpanel simulate --watch -- examples/microwave.sh
set -eu

# Succeeds if the time runs out, and fails if the cook cancels.
cook() {
    segpanel timer "$1" --paused
    while true; do
        segpanel led LED1 on
        left=$(segpanel timer resume)
        key=$(segpanel wait-key S7 S8 --timeout "$left") || return 0
        segpanel timer pause >/dev/null
        segpanel led LED1 blink
        [ "$key" = S8 ] && [ "$(segpanel wait-key S7 S8)" = S8 ] || return 1
    done
}

seconds=30
while seconds=$(segpanel ask --time --min 0 --max 59:50 --step 10 --down S1 --up S2 --back S7 --ok S8 "$seconds"); do
    if cook "$seconds"; then
        segpanel led LED1 off
        segpanel notify End --align right --blink --wait
    fi
    segpanel clear
done
