#!/bin/sh
# A tour of the D-Bus API with nothing but busctl.
# Usage: busctl.sh [--system | --user] [DISPLAY]
set -eu

# By default, the system bus if the daemon runs there, and otherwise the session bus.
bus=${1:-$(busctl status io.dotmatrix1 >/dev/null 2>&1 && echo --system || echo --user)}
path=/io/dotmatrix1/displays/${2:-main}

# display VERB MEMBER [SIGNATURE ARGUMENT...]; `--` lets an argument begin with a dash.
display() {
    verb=$1
    shift
    busctl "$bus" -- "$verb" io.dotmatrix1 "$path" io.dotmatrix1.Display "$@"
}

# Calls return once accepted. Flush waits for the hardware, and fails if that does.
look() {
    display call Flush
    display call GetShownText
    sleep 1
}

display get-property Parts Characters BrightnessLevels

# The resting text stays when this script has gone.
display set-property Align s center
display call SetBrightness d 40
display call SetText s '-5°C'
look

# A message covers it. The options are a count, then a name, type and value for each.
display call Post 'ssa{sv}' door 'Door' 2 priority i 10 blink b true
look
display call Withdraw s door

# A message can keep to some cells, and end by itself.
display call Post 'ssa{sv}' mail '@' 3 start u 0 width u 1 timeout u 5000
look
