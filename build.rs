//! Links an optimised `dotmatrixd` so that less of it is resident, where the linker can do that.

use std::{env, fs, path::Path, process::Command};

const SCRIPT: &str = "packaging/rare-code.ld";
const ANY_PROGRAM: &str = "int main(void) { return 0; }\n";
/// An older loader cannot read packed relocations.
const NEEDS_GLIBC_2_36: &str = "#include <features.h>
#if !__GLIBC_PREREQ(2, 36)
#error
#endif
";

fn main() {
    println!("cargo::rerun-if-changed={SCRIPT}");
    let wanted = variable("PROFILE") == "release" && variable("CARGO_FEATURE_PROGRAMS") == "1";
    // The trials below would not use a linker that RUSTFLAGS chooses.
    let flags = variable("CARGO_ENCODED_RUSTFLAGS");
    if !wanted || flags.contains("fuse-ld") || flags.contains("linker") {
        return;
    }
    let script = format!("{}/{SCRIPT}", variable("CARGO_MANIFEST_DIR"));
    link_if_possible(&["-T", &script], "");
    link_if_possible(&["-Wl,-z,pack-relative-relocs"], NEEDS_GLIBC_2_36);
}

/// Uses `arguments` if a C program that begins with `condition` builds with them.
fn link_if_possible(arguments: &[&str], condition: &str) {
    let source = Path::new(&variable("OUT_DIR")).join("trial.c");
    fs::write(&source, [condition, ANY_PROGRAM].concat()).expect("cargo's OUT_DIR is writable");
    let trial = Command::new(env::var_os("RUSTC_LINKER").unwrap_or("cc".into()))
        .arg(&source)
        .arg("-o")
        .arg(source.with_extension(""))
        .args(arguments)
        .output();
    if trial.is_ok_and(|trial| trial.status.success()) {
        for argument in arguments {
            println!("cargo::rustc-link-arg-bin=dotmatrixd={argument}");
        }
    }
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}
