//! The address by which the local network reaches this machine.

use std::net::IpAddr;
use std::path::{Path, PathBuf};

use crate::common::sysfs::{entries, text};

/// `ARPHRD_ETHER`, the `type` of Ethernet and Wi-Fi interfaces.
const ETHERNET: &str = "1";

/// The best address of the interface named, or else of those on the local network.
pub fn address(root: &Path, named: Option<&str>) -> Option<IpAddr> {
    let all = if_addrs::get_if_addrs().ok()?;
    let running = all.iter().filter(|interface| interface.is_oper_up());
    let addresses: Vec<_> = running.map(|i| (i.name.as_str(), i.ip())).collect();
    choose(root, named, &addresses)
}

/// The names of all interfaces.
pub fn interfaces(root: &Path) -> Vec<String> {
    let all = entries(&root.join("sys/class/net")).into_iter();
    // The bonding driver keeps a file here too.
    let interfaces = all.filter(|(_, path)| path.is_dir());
    interfaces.map(|(name, _)| name).collect()
}

fn choose(root: &Path, named: Option<&str>, addresses: &[(&str, IpAddr)]) -> Option<IpAddr> {
    let network = Network::read(root);
    // A second address may be labelled like `eth0:1`.
    let addresses = addresses.iter().map(|&(label, address)| {
        let name = label.split_once(':').map_or(label, |(name, _)| name);
        (name, address)
    });
    let usable = addresses.filter(|&(name, _)| match named {
        Some(named) => name == named,
        None => network.is_local(name),
    });
    let best = usable.min_by_key(|&(name, address)| {
        (
            is_link_local(address),
            address.is_ipv6(),
            network.default_route_metric(name).unwrap_or(u64::MAX),
            // Rank a USB gadget port last, as on a BeagleBone: only its host can reach it.
            network.kind(name).as_deref() == Some("gadget"),
        )
    });
    best.map(|(_, address)| address)
}

fn is_link_local(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(address) => address.is_link_local(),
        IpAddr::V6(address) => address.is_unicast_link_local(),
    }
}

struct Network {
    /// `/sys/class/net`.
    folder: PathBuf,
    routes: String,
    /// False inside a container.
    has_hardware: bool,
}

impl Network {
    fn read(root: &Path) -> Self {
        let folder = root.join("sys/class/net");
        let all = entries(&folder);
        Self {
            has_hardware: all.iter().any(|(_, path)| path.join("device").exists()),
            routes: text(&root.join("proc/net/route")),
            folder,
        }
    }

    /// Whether the interface is a plugged-in port, or a bridge, bond or VLAN on top of one. Names
    /// and routes mislead: a container bridge can have any name, a VPN can own the default route.
    fn is_local(&self, name: &str) -> bool {
        let path = self.folder.join(name);
        if text(&path.join("operstate")).ends_with("down") {
            return false;
        }
        if path.join("device").exists() {
            return true;
        }
        let kind = self.kind(name);
        let is_tunnel = text(&path.join("type")) != ETHERNET
            || path.join("tun_flags").exists()
            || !matches!(kind.as_deref(), None | Some("bridge" | "bond" | "vlan"));
        if is_tunnel {
            return false;
        }
        // Inside a container the port is virtual too. Those named veth lead to other containers.
        if !self.has_hardware && kind.is_none() && !name.starts_with("veth") {
            return true;
        }
        let files = entries(&path);
        let mut beneath = files.iter().filter_map(|(f, _)| f.strip_prefix("lower_"));
        beneath.any(|name| self.is_local(name))
    }

    /// The interface's `DEVTYPE`, if it has one.
    fn kind(&self, name: &str) -> Option<String> {
        let facts = text(&self.folder.join(name).join("uevent"));
        let kind = facts.lines().find_map(|line| line.strip_prefix("DEVTYPE="));
        kind.map(str::to_owned)
    }

    fn default_route_metric(&self, name: &str) -> Option<u64> {
        let metric = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
            [by, "00000000", _, _, _, _, metric, "00000000", ..] if by == name => {
                metric.parse().ok()
            }
            _ => None,
        };
        self.routes.lines().filter_map(metric).min()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::sysfs::FakeRoot;

    /// An interface, the files in its folder as `name` or `name=text`, and its address if any.
    type Interface = (&'static str, &'static str, &'static str);

    const DOCKER: [Interface; 2] = [
        ("docker0", "uevent=DEVTYPE=bridge lower_veth1", "172.17.0.1"),
        ("veth1", "", "169.254.3.3"),
    ];
    const VPNS: [Interface; 3] = [
        ("wg0", "type=65534 uevent=DEVTYPE=wireguard", "10.6.0.2"),
        ("tun0", "type=65534 tun_flags", "10.8.0.2"),
        ("zt0", "tun_flags", "10.147.0.2"),
    ];
    const ETH0: Interface = ("eth0", "device", "192.0.2.7");

    /// `routes` are the interfaces with a default route, the preferred first.
    fn chosen(named: Option<&str>, routes: &[&str], own: &[Interface]) -> String {
        let route = |(metric, name)| format!("{name} 00000000 010200C0 3 0 0 {metric} 00000000\n");
        let routes: String = routes.iter().enumerate().map(route).collect();
        let root = FakeRoot::with(&[("proc/net/route", &routes)]);
        let mut addresses = Vec::new();
        let loopback = [("lo", "type=772", "127.0.0.1")];
        for &(label, files, address) in [&loopback, &DOCKER[..], &VPNS, own].concat().iter() {
            for file in ["type=1"].into_iter().chain(files.split_whitespace()) {
                let (file, text) = file.split_once('=').unwrap_or((file, ""));
                root.write(&[(&format!("sys/class/net/{label}/{file}"), text)]);
            }
            addresses.extend(address.parse().map(|address| (label, address)));
        }
        choose(root.path(), named, &addresses).map_or("none".into(), |best| best.to_string())
    }

    #[test]
    fn containers_and_vpns_are_passed_over() {
        for routes in [&[][..], &["wg0", "eth0"], &["tun0"], &["zt0"]] {
            assert_eq!(chosen(None, routes, &[ETH0]), "192.0.2.7");
            let unplugged = ("eth0", "device operstate=down", "192.0.2.7");
            assert_eq!(chosen(None, routes, &[unplugged]), "none");
        }
        let overlay = ("flannel.1", "uevent=DEVTYPE=vxlan lower_eth0", "10.42.0.0");
        assert_eq!(chosen(None, &[], &[overlay, ETH0]), "192.0.2.7");
    }

    #[test]
    fn what_is_stacked_on_a_port_counts_while_that_is_plugged_in() {
        let bridge = "uevent=DEVTYPE=bridge lower_bond0 lower_veth1";
        let stack = |port| {
            let bond = ("bond0", "uevent=DEVTYPE=bond lower_eth0", "");
            [("br0", bridge, "192.0.2.9"), bond, ("eth0", port, "")]
        };
        assert_eq!(chosen(None, &[], &stack("device")), "192.0.2.9");
        assert_eq!(chosen(None, &[], &stack("device operstate=down")), "none");
    }

    #[test]
    fn among_ports_the_likeliest_wins() {
        let usb = ("usb0", "device uevent=DEVTYPE=gadget", "192.168.7.2");
        let wifi = ("wlan0", "device uevent=DEVTYPE=wlan", "198.51.100.4");
        let routes = ["wg0", "wlan0", "eth0"];
        assert_eq!(chosen(None, &routes, &[ETH0, wifi]), "198.51.100.4");
        assert_eq!(chosen(None, &[], &[usb, ETH0]), "192.0.2.7");
        assert_eq!(chosen(None, &[], &[usb]), "192.168.7.2");
        let six = ("eth0", "device", "2001:db8::7");
        let self_assigned = ("eth0", "device", "169.254.1.1");
        assert_eq!(chosen(None, &[], &[self_assigned, six]), "2001:db8::7");
        let labelled = ("eth0:1", "", "192.0.2.8");
        assert_eq!(chosen(None, &[], &[six, labelled]), "192.0.2.8");
    }

    #[test]
    fn inside_a_container_its_own_port_counts() {
        assert_eq!(chosen(None, &[], &[("eth0", "", "192.0.2.7")]), "192.0.2.7");
        assert_eq!(chosen(None, &[], &[]), "none");
    }

    #[test]
    fn any_interface_can_be_named() {
        assert_eq!(chosen(Some("wg0"), &["eth0"], &[ETH0]), "10.6.0.2");
        assert_eq!(chosen(Some("eth1"), &["eth0"], &[ETH0]), "none");
    }
}
