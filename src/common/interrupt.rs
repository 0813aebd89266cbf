//! Catches termination signals, so that a program can clean up before it exits.

use std::future::poll_fn;
use std::task::Poll;
use std::time::Duration;
use std::{io, process, thread};

use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::oneshot;

/// How long a command has to tidy up after a signal. Then the process exits even if it is stuck, as
/// on a write to a pipe that nobody reads.
const GRACE: Duration = Duration::from_secs(3);

pub struct Interrupt(oneshot::Receiver<()>);

impl Interrupt {
    /// Catches SIGINT and SIGTERM. SIGHUP is left alone, so that `nohup` works.
    pub fn catch() -> io::Result<Self> {
        Self::catch_also(&[], 0)
    }

    /// Also catches `others`. `status` is the exit status if the command outlasts [`GRACE`].
    pub fn catch_also(others: &[SignalKind], status: i32) -> io::Result<Self> {
        // The signals are awaited on a thread of their own, since the command's may be stuck.
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        let runtime = runtime.enable_io().build()?;
        let mut signals = Vec::new();
        for &kind in [SignalKind::interrupt(), SignalKind::terminate()]
            .iter()
            .chain(others)
        {
            let _within = runtime.enter();
            signals.push(signal(kind)?);
        }
        let (tell, told) = oneshot::channel();
        let watch = move || {
            runtime.block_on(poll_fn(|context| {
                let arrived = signals
                    .iter_mut()
                    .any(|it| it.poll_recv(context).is_ready());
                if arrived {
                    Poll::Ready(())
                } else {
                    Poll::Pending
                }
            }));
            let _ = tell.send(());
            thread::sleep(GRACE);
            process::exit(status);
        };
        thread::Builder::new().spawn(watch)?;
        Ok(Self(told))
    }

    /// Returns once a signal has come. It must not be called again after that.
    pub async fn wait(&mut self) {
        let _ = (&mut self.0).await;
    }
}
