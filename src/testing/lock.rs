use std::sync::{Mutex, MutexGuard, PoisonError};

/// What these locks guard is whole even after a panic, so poison means nothing.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
