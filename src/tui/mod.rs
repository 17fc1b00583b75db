//! The interactive view. One thread waits for messages, folds them into the view, and draws the
//! newest state whenever the terminal is ready for another frame. No key is lost; only frames are.

mod border;
mod config;
mod costs;
mod decoder;
mod ending;
mod events;
mod exports;
mod feed;
mod help;
mod inquiry;
mod layer;
mod link;
mod log_panel;
mod message;
#[cfg(not(unix))]
mod no_signals;
mod object_list;
mod pacer;
mod pager;
mod panel;
#[cfg(not(unix))]
mod portable;
mod presenter;
mod printing;
mod prompt_line;
mod run;
mod runner;
mod schedule;
mod sender;
mod session;
mod size;
mod slot;
mod status;
mod status_bar;
mod supply;
mod terminal;
mod text_panel;
#[cfg(unix)]
mod unix;
#[cfg(unix)]
mod unix_signals;
mod view;

#[cfg(not(unix))]
use {no_signals as signals, portable as system};
#[cfg(unix)]
use {unix as system, unix_signals as signals};

pub use config::Config;
pub use ending::Ending;
pub use inquiry::inquire;
pub use link::{Link, Multiplexer};
pub use run::{pass_signals_on, print, run};
pub use signals::{catch_aborts, survive_the_file_limit};
pub use size::TerminalSize;
pub use system::size;
pub use terminal::abandon;
