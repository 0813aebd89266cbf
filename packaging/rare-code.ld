/* Keeps the code that a running daemon seldom needs apart from the rest; build.rs applies it.
 *
 * Linux maps a program 64 kB at a time, so a function that never runs is resident all the same if
 * its neighbour does. Here such functions have each other for neighbours. Each pattern is part of
 * a mangled name. One that matches too much or too little costs memory, and nothing else.
 */
SECTIONS {
  .text.rare : {
    /* Not rare, but some bear the name of a crate below. Here they adjoin the common code. */
    *(.text._R*raw_vec* .text._R*7Display*)

    /* Sorting long lists; short ones are sorted by insertion. */
    *(.text.*4sort6stable* .text.*4sort8unstable* .text.*4sort6shared5pivot*)
    *(.text.*smallsort*sort?_stable*)

    /* Local time. */
    *(.text.*6chrono* .text.*chrono..*)

    /* Listing sensors. */
    *(.text.*6common5sysfs*)

    /* Reading the state file. */
    *(.text.*serde_json2de* .text.*serde_json..de* .text.*serde_json5value2de*)

    /* Font files, old encodings and right-to-left text. */
    *(.text.*9font_file* .text.*flate2* .text.*miniz_oxide* .text.*crc32fast*)
    *(.text.*encoding_rs7variant* .text.*unicode_bidi*)

    /* Help, and errors. */
    *(.text.*clap_builder6output* .text.*clap_builder5error* .text.*strsim* .text.*4zbus5error*)

    /* The demo, which is also a client. */
    *(.text.*6daemon4demo* .text.*6common5stats* .text.*6common7preview* .text.*if_addrs*)
    *(.text.*dotmatrixd6client* .text.*dotmatrixd..client*)
    *(.text.*4zbus5proxy* .text.*zbus..proxy* .text.*4zbus10match_rule* .text.*ordered_stream*)

    /* Backtraces. */
    *(.text.*addr2line* .text.*backtrace_rs* .text.*gimli* .text.*rustc_demangle*)
  }
} INSERT AFTER .text;
