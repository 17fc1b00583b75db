//! The run that is under way, kept where every way out of the program can reach it.

use std::process::Child;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub static CURRENT: Mutex<Current> = Mutex::new(Current { child: None, is_closed: false });

pub struct Current {
    pub child: Option<Child>,
    pub is_closed: bool,
}

pub fn current() -> MutexGuard<'static, Current> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}
