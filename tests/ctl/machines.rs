//! `stats` on machines made up for it, in namespaces of their own: the network interfaces are
//! the kernel's, and they lead nowhere.

use crate::process::Process;
use crate::site::Site;
use crate::stats::text;
use crate::support::{ONE_DISPLAY, wait_until};

/// A shell with its own network and its own mounts, which runs what it is fed.
fn machine(site: &Site) -> Process {
    let mut unshare = site.program("unshare");
    unshare.args([
        "--map-root-user",
        "--net",
        "--mount",
        "--pid",
        "--fork",
        "--kill-child",
    ]);
    let mut shell = Process::start(unshare.args(["--mount-proc", "sh", "-e"]));
    shell.feed(b"PATH=$PATH:/usr/sbin; mount -t sysfs sysfs /sys\n");
    shell
}

#[track_caller]
fn expect(site: &Site, shell: &mut Process, script: &str, key: &str, expected: &str) {
    shell.feed(format!("{script}\n").as_bytes());
    wait_until(expected, || {
        assert!(shell.is_running(), "{}", shell.stderr());
        text(site, key) == expected
    });
}

#[test]
#[ignore = "needs iproute2 and namespaces: run examples/check"]
fn the_address_is_never_a_container_s_or_a_vpn_s() {
    let site = Site::new(ONE_DISPLAY);
    let mut shell = machine(&site);
    let mut after = |script, address| expect(&site, &mut shell, script, "stats.ip", address);
    let docker = "
        ip link add docker0 up type bridge
        ip link add veth0 up master docker0 type veth peer name veth1
        ip link set veth1 up
        ip address add 172.17.0.1/16 dev docker0
        dotmatrixctl stats --items ip --interval 50ms &";
    after(docker, "NO IP");
    // The other end of the cable is at the switch.
    let no_gateway = "
        ip link add eth0 up type veth peer name vethswitch
        ip link set vethswitch up
        ip address add 192.0.2.7/24 dev eth0";
    after(no_gateway, "192.0.2.7");
    after("ip link set vethswitch down", "NO IP");
    let bridged = "
        ip address flush dev eth0
        ip link add br0 up type bridge
        ip link set eth0 master br0
        ip link set vethswitch up
        ip address add 192.0.2.8/24 dev br0";
    after(bridged, "192.0.2.8");
}

#[test]
#[ignore = "needs namespaces: run examples/check"]
fn the_temperature_is_the_processor_s_or_the_one_named() {
    let site = Site::new(ONE_DISPLAY);
    let mut shell = machine(&site);
    let desktop = "
        mount -t tmpfs tmpfs /sys/class
        cd /sys/class
        mkdir -p thermal/thermal_zone0 hwmon/hwmon3
        echo acpitz >thermal/thermal_zone0/type
        echo 16800 >thermal/thermal_zone0/temp
        echo zenpower >hwmon/hwmon3/name
        echo 52000 >hwmon/hwmon3/temp1_input
        dotmatrixctl stats --items temperature &";
    expect(&site, &mut shell, desktop, "stats.temperature", "TMP 52°C");
    let named = "dotmatrixctl stats --items temperature --sensor acpitz --key case &";
    expect(&site, &mut shell, named, "case.temperature", "TMP 17°C");
    shell.feed(b"dotmatrixctl stats --sensor k10temp\n");
    shell
        .finish()
        .exits(1, &["this machine has: acpitz, zenpower"]);
}
