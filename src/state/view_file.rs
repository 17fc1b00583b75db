//! Saved views. A file begins `wirefly view 1`, and each later line sets one setting of the view.
//! So it can name no file and run nothing.

use super::change::Change;
use super::command::Command;
use super::setting::Topic;
use super::view_state::{Settings, ViewState};
use crate::error::{Error, Result};
use crate::file;
use crate::input::decode;
use crate::input::source::Source;
use crate::text::quoted;
use std::path::Path;

/// The words that a view of any version begins with.
const SIGNATURE: &str = "wirefly view";
const VERSION: &str = "1";
/// The most lines in a view. Even a view that hides objects one by one is far smaller.
const MOST_LINES: usize = 10_000;

#[derive(Clone, Debug, Default)]
pub struct ViewFile {
    /// The file's name, for warnings.
    name: String,
    /// Each change, after the number of its line.
    lines: Vec<(u64, Change)>,
}

impl ViewFile {
    pub fn read(path: &Path) -> Result<Self> {
        let source = Source::File(path.into());
        let lines = read_lines(&source).map_err(|error| error.in_source(&source.name()))?;
        let file = Self { name: source.name(), lines };
        let mut settings = Settings::default();
        // The line that is blamed for a contradiction is the one that completes it.
        for (number, change) in &file.lines {
            change.apply_alone(&mut settings)?;
            settings.check().map_err(|cause| file.placed(Error::new(cause), *number, change))?;
        }
        Ok(file)
    }

    pub fn changes(&self) -> Vec<Change> {
        self.lines.iter().map(|(_, change)| change.clone()).collect()
    }

    /// Forgets the lines that these later changes override.
    pub fn yield_to(&mut self, later: &[Change]) {
        self.lines.retain(|(_, own)| later.iter().all(|change| change.setting != own.setting));
    }

    /// Takes the lines that fail `check` out of the settings, and returns a warning for each.
    pub fn withdraw_misfits(
        &mut self,
        settings: &mut Settings,
        check: impl Fn(&Change) -> Result<()>,
    ) -> Vec<String> {
        let mut warnings = Vec::new();
        for (number, change) in std::mem::take(&mut self.lines) {
            if let (Err(error), Some(value)) = (check(&change), &change.value) {
                change.setting.remove(settings, value);
                let place = self.placed(Error::new(error.brief()), number, &change);
                warnings.push(format!("{}; the line is left out", place.headline()));
            } else {
                self.lines.push((number, change));
            }
        }
        warnings
    }

    fn placed(&self, error: Error, number: u64, change: &Change) -> Error {
        error.on_line(number, change.line().as_bytes()).in_source(&self.name)
    }
}

/// Fails if saving a view here would replace anything but a view: `--save-view model.obj` is an
/// easy slip.
pub fn check_view_path(path: &Path) -> Result<()> {
    let named = |error: Error| error.in_source(&Source::File(path.into()).name());
    match file::is_absent_or_of_kind(path, SIGNATURE).map_err(|error| named(error.into()))? {
        true => Ok(()),
        false => Err(named(Error::new("this file is not a view, and is not replaced"))),
    }
}

pub fn save_view(view: &ViewState, path: &Path) -> Result<()> {
    check_view_path(path)?;
    let changes = Change::all_of(&Settings { view: view.clone(), ..Settings::default() });
    let lines: String = changes.iter().map(|change| change.line() + "\n").collect();
    file::write_whole(path, format!("{SIGNATURE} {VERSION}\n{lines}").as_bytes())
        .map_err(|error| Error::from(error).in_source(&Source::File(path.into()).name()))
}

fn read_lines(source: &Source) -> Result<Vec<(u64, Change)>> {
    let bytes_read = Default::default();
    let mut input = decode::open(source.open()?, &bytes_read)?;
    let mut lines = Vec::new();
    let mut has_header = false;
    let mut number = 0;
    while let Some(line) = input.line()? {
        number += 1;
        let placed = |error: Error| error.on_line(number, line.text);
        let text = match std::str::from_utf8(line.text) {
            Ok(text) => text.trim().to_string(),
            Err(_) => crate::text::decode(line.text.trim_ascii()),
        };
        if number as usize > MOST_LINES {
            return Err(crate::limits::exceeded(crate::text::counted(MOST_LINES as u64, "line")));
        } else if text.is_empty() || text.starts_with('#') {
            continue;
        } else if has_header {
            lines.push((number, parse_line(&text).map_err(placed)?));
        } else {
            check_header(&text).map_err(placed)?;
            has_header = true;
        }
    }
    if has_header { Ok(lines) } else { Err(not_a_view()) }
}

fn check_header(text: &str) -> Result<()> {
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ").to_ascii_lowercase();
    match words.strip_prefix(SIGNATURE).map(str::trim_start) {
        Some(VERSION) => Ok(()),
        Some(other) if other.parse::<u32>().is_ok() => {
            let cause = format!("this is a view of version {other}, and only {VERSION} is read");
            Err(Error::new(cause).hint("a later release of wirefly may have saved it"))
        }
        _ => Err(not_a_view()),
    }
}

fn not_a_view() -> Error {
    Error::new(format!("this is not a saved view, which begins `{SIGNATURE} {VERSION}`"))
}

/// Reads a line that sets one setting of the view.
pub fn parse_line(text: &str) -> Result<Change> {
    match Command::parse(text)? {
        Command::Set(change) if change.setting.topic != Topic::Terminal => Ok(change),
        Command::Show(setting) => Change::parse(setting, ""),
        _ => {
            let name = quoted(super::command::split_line(text).0.as_bytes());
            Err(Error::new(format!(
                "{name} is no setting of the view, and cannot be in a saved one"
            )))
        }
    }
}
