//! Clients in numbers.

use std::sync::Barrier;
use std::thread;

use super::{Options, Run};

/// Has each of `clients` send `calls` texts to `main` without awaiting replies, its last ending
/// in `calls - 1`. Returns how many calls one more client had answered before they were all in.
pub fn flood(run: &Run, clients: usize, calls: usize) -> usize {
    let mut newcomer = run.client();
    let total = newcomer.statistic("updates") + (clients * calls) as u64;
    let ready = Barrier::new(clients + 1);
    thread::scope(|scope| {
        for number in 0..clients {
            let (mut client, ready) = (run.client(), &ready);
            scope.spawn(move || {
                let texts = (0..calls).map(|call| format!("{number} {call}"));
                let calls = texts.map(|text| client.one_way("SetText", &text).data().to_vec());
                let bytes = calls.collect::<Vec<_>>().concat();
                ready.wait();
                client.write(&bytes);
                client.call("Flush", &());
            });
        }
        ready.wait();
        (0..100)
            .take_while(|_| newcomer.statistic("updates") < total)
            .count()
    })
}

/// A client comes, watches, posts and goes. Every other one does not even wait for an answer.
pub fn visit(run: &Run, display: &str, number: usize) {
    let mut client = run.client();
    let options = Options::from([("until-disconnect", true.into())]);
    let watch = client.at(display).message("Watch", &());
    let post = client.message("Post", &(format!("visitor {number}"), "Visitor", options));
    client.send(&watch);
    client.send(&post);
    if number.is_multiple_of(2) {
        client.reply_to(&post).unwrap();
    }
}
