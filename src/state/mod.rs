//! One vocabulary for the view: its state, the table of settings that reads and writes it, and the
//! commands that change it. Options, keys, the prompt, saved views and the library all speak it.

mod bindings;
mod change;
mod command;
mod completion;
mod filters;
mod names;
mod numbers;
mod prompt;
mod section;
mod setting;
mod syntax;
mod table;
#[cfg(test)]
mod tests;
mod view_file;
mod view_state;

pub use bindings::{BINDINGS, PROMPT_KEY, command_for, parse_keys, prompt_for};
pub use change::{Change, decode_name};
pub use command::{Command, Direction, Inquiry, Move, Request, SectionMove, VERBS, Verb};
pub use filters::{Definitions, Filters, Iso, Warp};
pub use names::{Names, check_step};
pub use numbers::Numbers;
pub use prompt::Prompt;
pub use section::Section;
pub use setting::{Setting, Topic};
pub use syntax::{AUTO, OFF, ON, ValueKind, parse_within, print_iso, print_numbers, print_section};
pub use table::{SETTINGS, setting_named};
pub use view_file::{ViewFile, check_view_path, parse_line, save_view};
pub use view_state::{
    Appearance, At, CameraSettings, Ceiling, ColorChoice, Coloring, Fill, Settings,
    TerminalChoices, ViewState,
};
