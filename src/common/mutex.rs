//! Locking, for the threads of both programs.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic ends the program, so a poisoned lock needs no care.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
