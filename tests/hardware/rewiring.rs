//! A valid reload always takes, and disturbs no display that it does not change.

use fastrand::Rng;

use crate::rig::{Rig, Wiring};
use crate::support::wait_until;

#[test]
fn a_display_may_swap_data_and_load_while_another_shares_its_clock() {
    let rig = Rig::new();
    let mut wires = rig.wires(Wiring::BitBanged);
    // The first display takes the clock, and the second joins it later.
    let [first, second] = ["first", "second"].map(|name| wires.row(name, &["SCD5583A"]));
    let first = first.with("data", 20).with("load", 21);
    let run = rig.start(&[&first]);
    let mut client = run.client();
    run.configure(&[&first, &second]);
    client.reload();
    second.assert_current(&mut client);
    second.take_writes();

    run.configure(&[&first.with("data", 21).with("load", 20), &second]);
    client.reload();
    client.at("first").call("Flush", &());
    assert_eq!(second.take_records(), [Default::default()]);
}

#[test]
fn a_slower_display_joins_an_spi_device_without_restarting_its_neighbour() {
    let rig = Rig::new();
    let mut wires = rig.wires(Wiring::GpioLoad);
    let fast = wires.row("fast", &["SCD5583A"]).with("text", "'Steady'");
    let slow = wires.row("slow", &["SCD5583A"]).with("speed-hz", 50_000);
    let run = rig.start(&[&fast]);
    let mut client = run.client();
    run.configure(&[&fast, &slow]);
    client.reload();
    slow.assert_current(&mut client);
    fast.assert_current(&mut client);
    assert_eq!(fast.take_records(), [Default::default()]);
}

/// The keys of each wiring that take lines, with how many each takes.
const FORMS: [(&str, &[(&str, usize)]); 3] = [
    (
        "SCD5583A",
        &[("clock", 1), ("data", 1), ("load", 2), ("reset", 1)],
    ),
    (
        "HCMS-3902",
        &[
            ("clock", 1),
            ("data", 1),
            ("enable", 1),
            ("register-select", 1),
        ],
    ),
    (
        "PLCD5583",
        &[
            ("data", 8),
            ("address", 4),
            ("write", 1),
            ("flash", 1),
            ("enable", 1),
        ],
    ),
];
const LINES: usize = 46;

/// A display's table, and the key of each of its lines.
type Table = (String, Vec<(&'static str, usize)>);

/// A display that shares lines with `others` at random, and otherwise takes the lowest free ones,
/// which are likely to have just had another use.
fn random_table(name: usize, others: &[Table], rng: &mut Rng) -> Table {
    let (part, keys) = rng.choice(FORMS).unwrap();
    let theirs: Vec<_> = others.iter().flat_map(|(_, lines)| lines).collect();
    let mut text = format!("[display.d{name}]\npart = '{part}'\n");
    let mut own: Vec<(&str, usize)> = Vec::new();
    for &(key, count) in keys {
        for _ in 0..count {
            let share = !["load", "enable"].contains(&key) && rng.bool();
            let unused = (0..LINES).filter(|line| own.iter().all(|(_, it)| it != line));
            let usable = unused.filter(|line| {
                let user = theirs.iter().find(|(_, it)| it == line);
                user.is_none_or(|(their_key, _)| share && *their_key == key)
            });
            let line = rng.choice(Vec::from_iter(usable.take(3))).unwrap();
            own.push((key, line));
        }
        let lines = own[own.len() - count..].iter().map(|(_, line)| line);
        text += &format!("{key} = {:?}\n", Vec::from_iter(lines));
    }
    (text, own)
}

#[test]
fn after_any_valid_reload_just_the_configured_lines_are_held() {
    let mut rng = Rng::with_seed(1);
    let rig = Rig::new();
    let chip = rig.add_gpio_chip("pinctrl-bcm2835", vec![String::new(); LINES]);
    let mut tables: Vec<Table> = Vec::new();
    for name in 0..3 {
        tables.push(random_table(name, &tables, &mut rng));
    }
    let config = |tables: &[Table]| String::from_iter(tables.iter().map(|(text, _)| &**text));
    let run = rig.launch_config(&config(&tables));
    let mut client = run.client();
    for _ in 0..24 {
        let name = rng.usize(..3);
        tables.remove(name);
        tables.insert(name, random_table(name, &tables, &mut rng));
        run.write_config(&config(&tables));
        client.reload();
        // A loaded machine may keep the old wiring past the new one's first try.
        for name in ["d0", "d1", "d2"] {
            wait_until(&format!("{name} works in\n{}", config(&tables)), || {
                client.at(name).try_call("Flush", &()).is_ok()
            });
        }
        let configured = |line: &usize| {
            let mut lines = tables.iter().flat_map(|(_, lines)| lines);
            lines.any(|(_, it)| it == line)
        };
        let wanted = Vec::from_iter((0..LINES).filter(configured));
        wait_until("the other lines are free", || {
            chip.gpio(|chip| chip.held_lines()) == wanted
        });
    }
}
