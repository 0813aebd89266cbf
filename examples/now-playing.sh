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

# These lines only tell that something has changed: a title with a newline would be two of them.
playerctl --all-players --follow metadata --format '{{status}} {{artist}} {{title}}' |
    while read -r _; do
        song 2>/dev/null | tr '[:cntrl:]' ' '
        echo
    done | dotmatrixctl pipe --key player "$@"
