//! The stream behind `Events` and `Frames`, which serves both their `next` and their `Stream`.

use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::{Mutex, PoisonError};
use std::task::{Context, Poll, ready};

use futures_util::{Stream, stream::try_unfold};

use super::{Error, ErrorKind, Result};

type Items<T> = Pin<Box<dyn Stream<Item = Result<T>> + Send>>;

pub(super) struct Feed<T> {
    /// Never locked: the mutex only makes this `Sync`.
    items: Mutex<Items<T>>,
    /// The first error, after which nothing comes.
    end: Option<Error>,
}

impl<T: 'static> Feed<T> {
    /// `read` consumes the state, and returns the next item and the new state.
    pub fn new<S, F>(state: S, read: fn(S) -> F) -> Self
    where
        S: Send + 'static,
        F: Future<Output = Result<(T, S)>> + Send + 'static,
    {
        let items = try_unfold(
            state,
            move |state| async move { read(state).await.map(Some) },
        );
        Self {
            items: Mutex::new(Box::pin(items)),
            end: None,
        }
    }

    pub fn poll_next(&mut self, context: &mut Context<'_>) -> Poll<Option<Result<T>>> {
        let items = self.items.get_mut().unwrap_or_else(PoisonError::into_inner);
        let item = ready!(items.as_mut().poll_next(context));
        if let Some(Err(error)) = &item {
            self.end = Some(error.clone());
        }
        Poll::Ready(item)
    }

    /// After an error, every call returns that same error.
    pub async fn next(&mut self) -> Result<T> {
        let item = poll_fn(|context| self.poll_next(context)).await;
        let ended = || Error::new(ErrorKind::Other, "there is nothing more to read");
        item.unwrap_or_else(|| Err(self.end.clone().unwrap_or_else(ended)))
    }
}

impl<T> fmt::Debug for Feed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed")
            .field("end", &self.end)
            .finish_non_exhaustive()
    }
}
