//! One value for one setting. It is an option, a line at the prompt, and a line of a saved view.

use super::setting::Setting;
use super::syntax::{OFF, ON, ValueKind};
use super::table::{SETTINGS, setting_named};
use super::view_state::Settings;
use crate::error::{Error, Result};
use crate::text::{is_inert, quoted};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

/// On the command line, a name after this mark is percent-encoded.
const ENCODED: &str = "%%";

#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub setting: &'static Setting,
    /// The value as an option takes it. `None` restores the default.
    pub value: Option<String>,
}

impl Change {
    /// Reads the value as a line spells it. A name that could be misread there is in double quotes.
    pub fn parse(setting: &'static Setting, text: &str) -> Result<Self> {
        let name = setting.name;
        let value = match text {
            "" if setting.kind == ValueKind::Flag => Some(ON.into()),
            "" => {
                return Err(Error::new(format!("`{name}` needs a value: {}", setting.value_name)));
            }
            OFF if setting.takes_a_name() => None,
            _ if setting.kind == ValueKind::Expression => Some(text.into()),
            _ => Some(unquote(text)),
        };
        let change = Self { setting, value };
        change.apply(&mut Settings::default())?;
        Ok(change)
    }

    /// Returns the changes that lead from the defaults to these settings.
    pub fn all_of(settings: &Settings) -> Vec<Self> {
        let of_setting = |setting: &'static Setting| {
            let values = setting.stated_values(settings).into_iter();
            values.map(move |value| Self { setting, value: Some(value) })
        };
        SETTINGS.iter().flat_map(of_setting).collect()
    }

    /// Applies changes that were given together. They replace the lists and the rivals that were
    /// given before, but not each other.
    pub fn apply_together(changes: &[Self], settings: &mut Settings) -> Result<()> {
        for change in changes {
            change.clear_rivals(settings);
            change.setting.clear(settings);
        }
        changes.iter().try_for_each(|change| change.apply(settings))?;
        // A field is the more particular way to say what colour shows.
        let names_a_field = |it: &&Self| it.setting.kind == ValueKind::Field && it.value.is_some();
        changes.iter().filter(names_a_field).for_each(|change| change.clear_rivals(settings));
        Ok(())
    }

    /// Applies a change that is given by itself. A list grows by it.
    pub fn apply_alone(&self, settings: &mut Settings) -> Result<()> {
        self.clear_rivals(settings);
        self.apply(settings)
    }

    /// Spells the change as a line.
    pub fn line(&self) -> String {
        let name = self.setting.name;
        match self.value.as_deref() {
            Some(ON) if self.setting.kind == ValueKind::Flag => name.into(),
            // An expression has quotes of its own.
            Some(value)
                if matches!(self.setting.kind, ValueKind::Expression | ValueKind::Definition) =>
            {
                format!("{name} {value}")
            }
            Some(value) if self.setting.takes_a_name() => format!("{name} {}", quote(value)),
            value => format!("{name} {}", value.unwrap_or(OFF)),
        }
    }

    /// Spells the change as arguments of the program.
    pub fn arguments(&self) -> Vec<String> {
        let name = self.setting.name;
        match (self.setting.kind, self.value.as_deref().unwrap_or(OFF)) {
            (ValueKind::Flag, ON) => vec![format!("--{name}")],
            (ValueKind::Flag, _) => vec![format!("--no-{name}")],
            (_, value) if self.setting.takes_a_name() && value.starts_with(ENCODED) => {
                vec![format!("--{name}"), encode_name(value)]
            }
            // As a separate argument, the value would be taken for an option.
            (_, value) if self.setting.takes_a_name() && value.starts_with('-') => {
                vec![format!("--{name}={value}")]
            }
            (_, value) => vec![format!("--{name}"), value.into()],
        }
    }

    /// Spells the change as arguments that need no quotes. A name comes from a file, and quotes
    /// would stop protecting it if the line were cut or selected in part.
    pub fn arguments_for_pasting(&self) -> Vec<String> {
        match self.value.as_deref() {
            Some(value) if self.setting.takes_a_name() && !is_one_plain_word(value) => {
                vec![format!("--{}", self.setting.name), encode_name(value)]
            }
            _ => self.arguments(),
        }
    }

    fn clear_rivals(&self, settings: &mut Settings) {
        for rival in self.setting.replaces.iter().filter_map(|name| setting_named(name)) {
            rival.clear(settings);
        }
    }

    fn apply(&self, settings: &mut Settings) -> Result<()> {
        if self.setting.opens_solids && self.value.as_deref().is_none_or(|value| value == OFF) {
            settings.view.filters.keeps_skin = true;
        }
        let Some(value) = &self.value else {
            self.setting.clear(settings);
            return Ok(());
        };
        self.setting.set(settings, value).map_err(|expected| {
            let value = quoted(value.as_bytes());
            Error::new(format!("`{}` cannot be {value}", self.setting.name)).hint(expected)
        })
    }
}

/// Puts a name in double quotes, if a line would not give it back as it is.
pub fn quote(name: &str) -> String {
    let is_plain = !name.is_empty()
        && name != OFF
        && name == name.trim()
        && !name.starts_with('"')
        && !name.contains(char::is_control);
    if is_plain { name.into() } else { serde_json::Value::from(name).to_string() }
}

/// Takes off the quotes, if the whole text is one string as JSON writes it.
pub fn unquote(text: &str) -> String {
    serde_json::from_str(text).unwrap_or_else(|_| text.into())
}

fn is_one_plain_word(name: &str) -> bool {
    // To zsh, only a word that begins with `=` is special.
    !name.is_empty() && !name.starts_with('=') && name.chars().all(|it| is_inert(it) || it == '=')
}

fn encode_name(name: &str) -> String {
    let mut encoded = String::from(ENCODED);
    for character in name.chars() {
        if is_inert(character) {
            encoded.push(character);
        } else {
            encoded.extend(utf8_percent_encode(&character.to_string(), NON_ALPHANUMERIC));
        }
    }
    encoded
}

/// Returns the name that an argument of the program stands for.
pub fn decode_name(argument: &str) -> String {
    match argument.strip_prefix(ENCODED) {
        Some(encoded) => percent_decode_str(encoded).decode_utf8_lossy().into(),
        None => argument.into(),
    }
}
