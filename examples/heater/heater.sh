#!/bin/sh
# A water heater. SENSOR is a file of millidegrees, as a DS18B20 has in /sys.
# Usage: heater.sh SENSOR
# Try it: echo 47000 >sensor; segpanel simulate --config heater.toml --web -- ./heater.sh sensor
set -eu
sensor=${1:?give the file of the sensor}

to_degrees() {
    case $(segpanel preference unit) in
    °C) echo $((($1 + 500) / 1000)) ;;
    °F) echo $((($1 * 9 / 5 + 32500) / 1000)) ;;
    esac
}

to_millidegrees() {
    case $(segpanel preference unit) in
    °C) echo $(($1 * 1000)) ;;
    °F) echo $((($1 - 32) * 5000 / 9)) ;;
    esac
}

while segpanel wait-key left right >/dev/null; do
    degrees=$(to_degrees "$(segpanel preference target)")
    degrees=$(segpanel ask --min "$(to_degrees 30000)" --max "$(to_degrees 75000)" --suffix ° --timeout 15 "$degrees") &&
        segpanel preference target "$(to_millidegrees "$degrees")"
done &
trap 'kill $! 2>/dev/null' EXIT
trap exit INT TERM

while sleep 1; do
    heat=off
    # Without a reading the heat goes off, and the display soon turns to dashes.
    if read -r millidegrees <"$sensor"; then
        target=$(segpanel preference target)
        [ "$(segpanel preference eco)" = off ] || target=$((target - 10000))
        [ "$millidegrees" -ge "$target" ] || heat=on
        segpanel number "$(to_degrees "$millidegrees")" --suffix ° --stale-ms 5000
    fi
    segpanel led heat $heat
done
