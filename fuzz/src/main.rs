//! Fuzzes the parser that `PARSER` names. `fuzz/run` builds and starts this.

#![no_main]

use std::{env, sync::LazyLock};

static PARSER: LazyLock<String> = LazyLock::new(|| env::var("PARSER").unwrap_or_default());

libfuzzer_sys::fuzz_target!(|input: &[u8]| dotmatrixd::fuzzing::feed(&PARSER, input));
