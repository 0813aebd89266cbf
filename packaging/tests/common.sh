# shellcheck shell=bash
# What the checks in this folder share: a scratch folder, a private bus, and a tally.

cd "$(dirname "$(realpath "$0")")/../.." || exit
checkout=$PWD
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
work=$(mktemp -d)
export checkout target
trap 'rm -rf "$work"' EXIT

# Until a check starts its own bus, both addresses lead nowhere.
export DBUS_SYSTEM_BUS_ADDRESS=unix:path=$work/no-bus DBUS_SESSION_BUS_ADDRESS=unix:path=$work/no-bus

passed=0
failed=0

# need COMMAND:PACKAGE...
need() {
    local tool
    for tool; do
        command -v "${tool%:*}" >/dev/null && continue
        echo "$0: ${tool%:*} is missing: install the package ${tool#*:}" >&2
        exit 1
    done
}

# check FUNCTION [ARGUMENT...]: runs it with a folder of its own, $scratch, and shows
# its trace if any command in it fails. Never call this in a condition: that would
# switch off `set -e` inside.
check() {
    scratch=$(mktemp -d -p "$work")
    (
        trap 'jobs -p | xargs -r kill 2>/dev/null || true; wait' EXIT
        set -euxo pipefail
        "$@"
    ) &>"$work/log" </dev/null
    # shellcheck disable=SC2181
    if (($? == 0)); then
        echo "ok      $*"
        ((++passed))
    else
        echo "FAILED  $*"
        tail -n 60 "$work/log"
        ((++failed))
    fi
}

finish() {
    echo "$passed passed, $failed failed"
    ((failed == 0))
}

# Unlike `!`, this trips `set -e`.
not() {
    ! "$@"
}

eventually() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || return
        sleep 0.2
    done
}

start_session_bus() {
    DBUS_SESSION_BUS_ADDRESS=unix:path=$scratch/bus
    dbus-daemon --session --nofork --address="$DBUS_SESSION_BUS_ADDRESS" &
    eventually test -S "$scratch/bus"
}

# What the display "main" on the session bus shows, as busctl prints it.
shown() {
    busctl --user call io.dotmatrix1 /io/dotmatrix1/displays/main io.dotmatrix1.Display GetShownText
}

shows() {
    [[ $(shown) == *"$1"* ]]
}
