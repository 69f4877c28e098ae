#!/bin/sh
# Drives the LED&KEY panel called "front" with nothing but busctl.
# Usage: busctl.sh [--user]
set -eu
# Under `segpanel simulate`, this variable says where the daemon is.
bus=${1:-${SEGPANEL_ADDRESS:+--address=$SEGPANEL_ADDRESS}}
front() {
    verb=$1 interface=io.segpanel1.$2
    shift 2
    busctl "${bus:---system}" -- "$verb" io.segpanel1 /io/segpanel1/panels/front "$interface" "$@"
}

front call Panel SetBrightness u 5
front call Panel SetIndicator sb LED1 true
front call Display SetText s HELLO
sleep 1
# Options are a count, then a name, a type and a value for each.
front call Display ShowNumber 'da{sv}' -7.5 2 decimals u 1 suffix s °C
front get-property Display Text
