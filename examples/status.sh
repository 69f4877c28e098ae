#!/bin/sh
# The time and the load on an LED&KEY board, under a pop-up menu.
# S8 opens the menu and chooses, S1 and S2 move, and S7 goes back.
# Try it with: segpanel simulate --watch -- examples/status.sh
set -eu

# Runs menu or ask over the load, while the clock runs on beside it.
pop_up() {
    segpanel "$@" --field 4-7 --down S1 --up S2 --back S7 --ok S8 --timeout 10
}

segpanel clock --field 0-3 --blink-colon
while cut -d ' ' -f 1 /proc/loadavg; do sleep 2; done | segpanel number - --field 4-7 --decimals 1 &
trap 'kill $!' EXIT

# The menu has the keys while it is up, so the S8 that closes it does not open it again.
while segpanel wait-key S8 >/dev/null; do
    case $(pop_up menu Addr brt quit --align right) in
    Addr) segpanel notify "$(hostname -I)" ;;
    brt) level=$(pop_up ask --max 7 "$(segpanel brightness)") && segpanel brightness "$level" ;;
    quit) break ;;
    esac
done
