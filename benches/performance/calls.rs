//! How soon a call takes effect, and how many the daemon can take.

use std::thread::sleep;
use std::time::{Duration, Instant};

use fastrand::Rng;
use zbus::Message;
use zbus::message::{PrimaryHeader, Type};

use crate::Effort;
use crate::lcdd::Lcdd;
use crate::rig::{Client, now};
use crate::sink::Sink;
use crate::table::{Table, median, milliseconds, quantile};

/// Long enough for every process to fall asleep, as it would between real calls.
const LULL: Duration = Duration::from_millis(2);
const LCDD_FRAME_MS: u64 = 125;
/// Two of these in flight stay within the system bus's limit of 128 unanswered calls.
const BATCH: usize = 50;

pub fn latency(table: &mut Table, effort: Effort) {
    let sink = Sink::free();
    let run = sink.start(1);
    let mut client = run.client();
    let (mut updates, mut pings) = (Vec::new(), Vec::new());
    for step in 0..effort.count(3000) {
        let update = client.message("SetText", &format!("CPU {}%", step * 37 % 100));
        sleep(LULL);
        let sent = now();
        client.exchange(&update).unwrap();
        sleep(LULL);
        client.call("Flush", &());
        updates.push(milliseconds(sink.latest() - sent));

        let ping = client.ping();
        sleep(LULL);
        let sent = now();
        client.send(&ping);
        let reply = client.read();
        pings.push(milliseconds(now() - sent));
        assert!(is_return(&reply));
    }

    let mut lcdd = Lcdd::start();
    let mut rng = Rng::with_seed(1);
    let rival = (0..effort.count(100)).map(|step| {
        // Real calls do not keep step with its frames.
        sleep(Duration::from_millis(rng.u64(..LCDD_FRAME_MS)));
        milliseconds(lcdd.show(&format!("CPU {step}%")))
    });
    let rival = median(&rival.collect::<Vec<_>>());

    for (name, share, limit) in [("median", 0.5, 1.0), ("99th percentile", 0.99, 2.0)] {
        let (update, ping) = (quantile(&updates, share), quantile(&pings, share));
        table.judge(
            &format!("Call sent to last byte handed to the device, {name}"),
            format!("{update:.3} ms, {:.2} ×", update / ping),
            format!("`Peer.Ping` round trip: {ping:.3} ms"),
            &format!("at most {limit} ×"),
            update <= limit * ping,
        );
    }
    let update = median(&updates);
    table.judge(
        "The same median, beside LCDd",
        format!("{:.0} × faster", rival / update),
        format!("LCDd: {rival:.0} ms"),
        "100 × faster",
        rival >= 100.0 * update,
    );
}

pub fn throughput(table: &mut Table, effort: Effort) {
    let sink = Sink::free();
    let run = sink.start(1);
    let mut client = run.client();
    let calls = BATCH * effort.count(400);
    let (mut updates, mut pings) = (Vec::new(), Vec::new());
    for _ in 0..7 {
        let texts = (0..calls).map(|step| format!("CPU {}%", step % 100));
        let messages: Vec<_> = texts.map(|text| client.message("SetText", &text)).collect();
        updates.push(rate(&mut client, &messages));
        let messages: Vec<_> = (0..calls).map(|_| client.ping()).collect();
        pings.push(rate(&mut client, &messages));
    }
    let (updates, pings) = (median(&updates), median(&pings));
    table.judge(
        "Pipelined `SetText` calls a second",
        format!("{updates:.0}, {:.2} ×", updates / pings),
        format!("pipelined pings: {pings:.0}"),
        "at least 0.7 ×",
        updates >= 0.7 * pings,
    );
}

/// Calls answered a second, with the next batch always sent before the last is read.
fn rate(client: &mut Client, calls: &[Message]) -> f64 {
    let bytes = |batch: &[Message]| batch.iter().flat_map(|call| call.data().to_vec()).collect();
    let batches: Vec<Vec<u8>> = calls.chunks(BATCH).map(bytes).collect();
    let began = Instant::now();
    client.write(&batches[0]);
    for next in batches[1..].iter().chain([&Vec::new()]) {
        client.write(next);
        (0..BATCH).for_each(|_| assert!(is_return(&client.read())));
    }
    calls.len() as f64 / began.elapsed().as_secs_f64()
}

fn is_return(message: &[u8]) -> bool {
    PrimaryHeader::parse_with_len(message).unwrap().0.msg_type() == Type::MethodReturn
}
