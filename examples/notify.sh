#!/bin/bash
# Shows each desktop notification once. Install this as /usr/local/bin/dotmatrix-notify, and add
# to ~/.config/dunst/dunstrc:
#
#     [dotmatrix]
#     summary = "*"
#     script = /usr/local/bin/dotmatrix-notify

text=$DUNST_SUMMARY${DUNST_BODY:+: $DUNST_BODY}
# After `--`, a text that begins with a dash is no option. 200 characters scroll for a minute.
exec dotmatrixctl post --priority 10 --repeat 1 --timeout 5m -- "notify.$DUNST_ID" "${text:0:200}"
