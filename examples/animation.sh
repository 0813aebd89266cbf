#!/bin/sh
# Films the animation at the top of the README, on an emulated display and a private bus.
# Usage: examples/animation.sh docs/demo.png
# It runs the dotmatrixd and dotmatrixctl in PATH: for a checkout, put target/debug first.
set -eu
film=${1:?usage: animation.sh FILE.png}

if [ "${2-}" != --on-private-bus ]; then
    exec dbus-run-session -- "$0" "$film" --on-private-bus
fi

ctl() {
    dotmatrixctl --session "$@"
}

config=$(mktemp)
cat >"$config" <<END
[display.main]
part = "SCF5783"
emulate = true
modules = 2
text = "dotmatrixd"
align = "center"
END
dotmatrixd --session --config "$config" &
daemon=$!
trap 'kill "$daemon"; rm "$config"' EXIT
until ctl status >/dev/null 2>&1; do
    kill -0 "$daemon"
    sleep 0.1
done

ctl screenshot --record 16.5s --scale 7 "$film" &
camera=$!
sleep 1.5

timeout 4 dotmatrixctl --session stats --items clock --clock-format %T --transition roll &
sleep 3.8

for percent in $(seq 0 4 100); do
    printf '{"text": "Backup ", "progress": %d}\n' "$percent"
    sleep 0.12
done | ctl pipe --json --key copy --priority 1

ctl post tour 'Grüße, Привет, ☀ 23°C, ♪ from D-Bus' --scroll-speed 10 --timeout 3.4s --wait

timeout 6 dotmatrixctl --session stats --items memory,uptime --interval 5s --dwell 1.3s \
    --transition slide &
sleep 2.8
ctl post door '🔔 Ding dong!' --priority 10 --blink --timeout 2s

wait "$camera"
