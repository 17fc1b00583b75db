//! Asking the terminal about itself before printing pixels. Unlike the view, a printed picture
//! cannot be put right later, so this waits.

use super::decoder::{Decoder, Input};
use super::system;
use crate::graphics::{Graphics, GraphicsChoice, Probe};
use crate::scene::Rgb;
use std::io::{self, Write};
use std::time::{Duration, Instant};

pub const BACKGROUND_QUERY: &str = "\x1b]11;?\x1b\\";
/// The longest wait for answers. Only a terminal that answers nothing at all takes this long.
const PATIENCE: Duration = Duration::from_millis(1500);

#[derive(Default)]
pub struct Answers {
    pub graphics: Option<Graphics>,
    pub background: Option<Rgb>,
}

/// Asks the terminal about itself. A job in the background gets no answers, since reading would
/// stop it.
pub fn inquire(asks_background: bool) -> Answers {
    if !system::is_in_foreground() {
        return Answers::default();
    }
    let answers = system::enter_raw_mode().and_then(|()| converse(asks_background));
    system::leave_raw_mode();
    answers.unwrap_or_default()
}

fn converse(asks_background: bool) -> io::Result<Answers> {
    let mut probe = Probe::new(GraphicsChoice::Auto);
    let queries = [if asks_background { BACKGROUND_QUERY } else { "" }, &probe.queries()].concat();
    system::output()?.write_all(queries.as_bytes())?;

    let mut deadline = Instant::now() + PATIENCE;
    let mut decoder = Decoder::default();
    let mut background = None;
    while !probe.is_complete() && Instant::now() < deadline {
        let bytes = system::read_by(deadline)?;
        if bytes.is_empty() {
            break;
        }
        for input in decoder.feed(&bytes) {
            match input {
                Input::Graphics(reply) => {
                    if let Some(queries) = probe.hear(reply) {
                        system::output()?.write_all(queries.as_bytes())?;
                        deadline = Instant::now() + PATIENCE;
                    }
                }
                Input::Background(color) => background = Some(color),
                _ => {}
            }
        }
    }
    Ok(Answers { graphics: probe.graphics(system::size().cell()), background })
}
