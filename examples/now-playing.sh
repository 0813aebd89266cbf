#!/bin/sh
# Shows the song that is playing, in any MPRIS player, and gives way when the music stops.
# Usage: examples/now-playing.sh [FLAG...], with the flags of `dotmatrixctl pipe --key`
set -u

song() {
    playerctl --list-all | while read -r player; do
        if [ "$(playerctl --player "$player" status)" = Playing ]; then
            artist=$(playerctl --player "$player" metadata artist)
            printf %s "${artist:+$artist - }$(playerctl --player "$player" metadata title)"
            break
        fi
    done
}

# busctl writes a line when it starts, and whenever a player changes, starts or quits.
# `playerctl --follow` would not do: it is silent about all players but the latest.
busctl --user --json=short monitor \
    --match "type=signal,member=PropertiesChanged,path=/org/mpris/MediaPlayer2" \
    --match "type=signal,member=NameOwnerChanged,arg0namespace=org.mpris.MediaPlayer2" 2>&1 |
    while read -r _; do
        song 2>/dev/null | tr '[:cntrl:]' ' '
        echo
    done | dotmatrixctl pipe --key player "$@"
