//! The sample configs on real boards' GPIO chips, as Debian's kernel packages describe them.
//!
//! These tests download the packages, so they run only with `--ignored`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use fdt::{Fdt, node::FdtNode};

use crate::rig::{Device, Rig};
use crate::support::{manual::sample_configs, project_file};

/// Debian 12's first and latest series, with their architectures.
const KERNELS: [(&str, &str); 4] = [
    ("arm64", "linux-image-arm64"),
    ("arm64", "linux-image-6.12-arm64"),
    ("armhf", "linux-image-armmp"),
    ("armhf", "linux-image-6.12-armmp"),
];

/// What a node may be compatible with, and the label and number of lines that it then gets.
const DRIVERS: [(&str, &str, usize); 5] = [
    ("brcm,bcm2835-gpio", "pinctrl-bcm2835", 54),
    ("brcm,bcm2711-gpio", "pinctrl-bcm2711", 58),
    ("raspberrypi,firmware-gpio", "raspberrypi-exp-gpio", 8),
    ("brcm,brcmstb-gpio", "gpio-brcmstb", 32),
    ("ti,omap4-gpio", "gpio", 32),
];

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Chip {
    label: &'static str,
    line_names: Vec<String>,
}

#[test]
#[ignore = "downloads Debian's kernels"]
fn every_pi_config_finds_its_lines_on_every_pi() {
    let configs = wired_configs(|config| !is_for_beaglebone(config));
    assert!(configs.len() >= 10, "{configs:?}");
    for soc in ["bcm2835", "bcm2836", "bcm2837", "bcm2711"] {
        for (chips, trees) in boards(&format!("{soc}-rpi-")) {
            check(&chips, &trees, &configs);
        }
    }
}

/// Up to 6.12 the mainline kernel has no driver for the RP1, which carries a Pi 5's header.
#[test]
#[ignore = "downloads Debian's kernels"]
fn a_pi_5_is_told_that_its_kernel_lacks_the_header() {
    let configs = wired_configs(|config| config.contains("\"GPIO"));
    for (chips, trees) in boards("bcm2712-rpi-") {
        let (rig, _) = rig_with(&chips);
        for config in &configs {
            let run = rig.launch_config(config);
            let mut client = run.client();
            let flushed = client.at(displays(config)[0]).try_call("Flush", &());
            let error = flushed.expect_err("there is no header").text;
            assert!(error.contains("drives its RP1"), "{trees:?}: {error}");
        }
    }
}

#[test]
#[ignore = "downloads Debian's kernels"]
fn every_beaglebone_config_finds_its_lines_on_the_black() {
    let configs = wired_configs(is_for_beaglebone);
    assert!(configs.len() >= 6, "{configs:?}");
    for (chips, trees) in boards("am335x-boneblack.dtb") {
        check(&chips, &trees, &configs);
    }
}

/// With each config every display works, and the daemon holds just the lines that are named.
fn check(chips: &[Chip], trees: &[PathBuf], configs: &[String]) {
    let (rig, devices) = rig_with(chips);
    for config in configs {
        // On a real board, udev makes the one a link to the other.
        let run = rig.launch_config(&config.replace("/dev/bone/spi/", "/dev/spidev"));
        let mut client = run.client();
        for display in displays(config) {
            if let Err(refusal) = client.at(display).try_call("Flush", &()) {
                panic!("{}\n{config}\non {trees:#?}", refusal.text);
            }
        }
        let held: BTreeSet<String> = devices.iter().flat_map(held_pins).collect();
        assert_eq!(held, named_pins(config), "\n{config}\non {trees:#?}");
    }
    println!("{} configs work on {trees:#?}", configs.len());
}

fn rig_with(chips: &[Chip]) -> (Rig, Vec<Device>) {
    let rig = Rig::new();
    rig.add_spidev("spidev0.0");
    for bus in [1, 2] {
        rig.add_i2c_bus(bus)
            .i2c_row("any", "LTP-305", &[0x61, 0x62, 0x63]);
    }
    let add = |chip: &Chip| rig.add_gpio_chip(chip.label, chip.line_names.clone());
    let devices = chips.iter().map(add).collect();
    (rig, devices)
}

/// The lines that the daemon holds, as the manual's tables of pins call them.
fn held_pins(device: &Device) -> Vec<String> {
    device.gpio(|chip| {
        let held = chip.held_lines().into_iter();
        held.map(|offset| {
            let name = chip.line_names[offset].split(' ').next().unwrap();
            match chip.label.starts_with("pinctrl-") && !is_pin(name) {
                true => format!("GPIO{offset}"),
                false => name.to_owned(),
            }
        })
        .collect()
    })
}

fn wired_configs(wanted: impl Fn(&str) -> bool) -> Vec<String> {
    let mut configs = sample_configs();
    configs.retain(|config| wanted(config) && !config.contains("emulate = true"));
    configs
}

fn is_for_beaglebone(config: &str) -> bool {
    config.contains("/dev/bone/")
        || config.contains("/dev/i2c-2")
        || named_pins(config).iter().any(|pin| pin.starts_with('P'))
}

fn named_pins(config: &str) -> BTreeSet<String> {
    let quoted = config.split('"').skip(1).step_by(2);
    quoted.filter(|it| is_pin(it)).map(str::to_owned).collect()
}

fn is_pin(name: &str) -> bool {
    let prefixes = ["GPIO", "P8_", "P9_"].into_iter();
    let mut numbers = prefixes.filter_map(|prefix| name.strip_prefix(prefix));
    numbers.any(|number| number.parse::<u8>().is_ok())
}

fn displays(config: &str) -> Vec<&str> {
    let headings = config.lines().filter_map(|it| it.strip_prefix("[display."));
    headings.map(|rest| rest.trim_end_matches(']')).collect()
}

/// The trees whose file names begin so, grouped by their GPIO chips.
fn boards(prefix: &str) -> BTreeMap<Vec<Chip>, Vec<PathBuf>> {
    let mut boards: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (arch, package) in KERNELS {
        let root = unpack_kernel(arch, package).join("usr/lib");
        for path in files_under(&root) {
            let name = path.file_name().unwrap().to_string_lossy();
            if name.starts_with(prefix) {
                let blob = fs::read(&path).unwrap();
                let tree = Fdt::new(&blob).unwrap();
                let chips = tree.all_nodes().filter_map(gpio_chip).collect();
                let short = path.strip_prefix(&root).unwrap().to_owned();
                boards.entry(chips).or_default().push(short);
            }
        }
    }
    assert!(!boards.is_empty(), "no kernel has a tree for {prefix}");
    boards
}

fn gpio_chip(node: FdtNode<'_, '_>) -> Option<Chip> {
    node.property("gpio-controller")?;
    if node.property("status").and_then(|it| it.as_str()) == Some("disabled") {
        return None;
    }
    let compatible = Vec::from_iter(node.compatible()?.all());
    let driver = DRIVERS.iter().find(|(name, ..)| compatible.contains(name));
    let &(_, label, lines) = driver.unwrap_or_else(|| panic!("add {compatible:?} to DRIVERS"));
    let names = node.property("gpio-line-names");
    let names = String::from_utf8_lossy(names.map_or(&[], |names| names.value));
    let mut line_names = Vec::from_iter(names.split('\0').map(str::to_owned));
    line_names.resize(lines, String::new());
    Some(Chip { label, line_names })
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let files = |path: PathBuf| match path.is_dir() {
        true => files_under(&path),
        false => vec![path],
    };
    paths.flat_map(files).collect()
}

/// Unpacks the kernel that `metapackage` depends on, unless it is cached, and returns its root.
fn unpack_kernel(arch: &str, metapackage: &str) -> PathBuf {
    let cache = env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
    let cache = cache.unwrap_or_else(|| env::home_dir().unwrap().join(".cache"));
    let root = cache.join("dotmatrixd/kernels").join(metapackage);
    let unpack = |package: &str| {
        let mut command = Command::new(project_file("packaging/cross-unpack"));
        command.args(["--arch", arch, "--no-depends"]);
        let status = command.arg(&root).arg(package).status().unwrap();
        assert!(status.success(), "cannot fetch {package} for {arch}");
    };
    unpack(metapackage);
    let status = fs::read_to_string(root.join(".status")).unwrap();
    let (_, depends) = status.split_once("\nDepends: ").unwrap();
    unpack(depends.split_whitespace().next().unwrap());
    root
}
