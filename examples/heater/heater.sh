#!/bin/sh
# A water heater. Its menu is all in heater.toml. SENSOR is a file of millidegrees, as a DS18B20 has in /sys.
# Usage: heater.sh SENSOR
# Try it: echo 47000 >sensor; segpanel simulate --config heater.toml --web -- ./heater.sh sensor
set -eu
sensor=${1:?give the file of the sensor}

while sleep 1; do
    heat=off
    # Without a reading the heat goes off, and the display soon turns to dashes.
    if read -r millidegrees <"$sensor"; then
        degrees=$((millidegrees / 1000))
        target=$(segpanel preference target)
        [ "$(segpanel preference eco)" = off ] || target=$((target - 10))
        [ "$degrees" -ge "$target" ] || heat=on

        [ "$(segpanel preference unit)" = °C ] || degrees=$((millidegrees * 9 / 5000 + 32))
        segpanel number "$degrees" --suffix ° --stale-ms 5000
    fi
    segpanel led heat $heat
done
