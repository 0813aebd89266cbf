#!/bin/bash
# Shows each desktop notification once. Install this as /usr/local/bin/dotmatrix-notify, and add
# to ~/.config/dunst/dunstrc:
#
#     [dotmatrix]
#     summary = "*"
#     script = /usr/local/bin/dotmatrix-notify

# Only the body is markup. Its links lose their addresses, which would use up the length below.
summary=$(sed 's/&/\&amp;/g; s/</\&lt;/g' <<<"$DUNST_SUMMARY")
body=$(sed -E 's/<(a|img) [^<>]*>/<\1>/g' <<<"$DUNST_BODY")
text=$summary${body:+: $body}
flags=(--markup --priority 10 --repeat 1 --timeout 5m)

# The `value` hint, as for the volume, is a bar.
if [[ $DUNST_PROGRESS =~ ^[0-9]+$ ]]; then
    flags+=(--progress $((DUNST_PROGRESS > 100 ? 100 : DUNST_PROGRESS)))
fi

# Notifications with the same stack tag replace each other.
key=notify.$DUNST_ID
if [[ $DUNST_STACK_TAG ]]; then
    key=notify.tag$(cksum <<<"$DUNST_APP_NAME $DUNST_STACK_TAG" | cut -d ' ' -f 1)
fi
# dunst runs copies of this script side by side, and an older one must not have the last word.
if [[ $DUNST_STACK_TAG && $XDG_RUNTIME_DIR ]]; then
    latest=$XDG_RUNTIME_DIR/dotmatrix-$key
    exec 3>>"$latest" && flock 3
    [[ $(<"$latest") =~ ^[0-9]+$ ]] && ((BASH_REMATCH > DUNST_TIMESTAMP)) && exit
    echo "$DUNST_TIMESTAMP" >"$latest"
fi

# After `--`, a text that begins with a dash is no option. 200 characters scroll for a minute.
exec dotmatrixctl post "${flags[@]}" -- "$key" "${text:0:200}"
