//! The table of settings as options of the command line.

use crate::state::{
    AUTO, Change, OFF, ON, SETTINGS, Setting, Settings, Topic, ValueKind, decode_name,
};
use clap::builder::{PossibleValue, PossibleValuesParser, ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

/// The settings that the options state, in the order of the table.
#[derive(Default)]
pub struct Changes(pub Vec<Change>);

impl Args for Changes {
    fn augment_args(command: Command) -> Command {
        let command = command.args(SETTINGS.iter().flat_map(options_of));
        // The two are spellings of one setting.
        command.mut_arg("oblique", |oblique| oblique.conflicts_with("projection"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Changes {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let of_setting = |setting: &'static Setting| {
            let values = values_of(setting, matches).into_iter();
            values.map(move |value| Change { setting, value: Some(value) })
        };
        Ok(Self(SETTINGS.iter().flat_map(of_setting).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}

fn values_of(setting: &Setting, matches: &ArgMatches) -> Vec<String> {
    match setting.kind {
        ValueKind::Flag if matches.get_flag(setting.name) => vec![ON.into()],
        ValueKind::Flag if matches.get_flag(&negation(setting)) => vec![OFF.into()],
        ValueKind::Flag => Vec::new(),
        ValueKind::Choices => {
            let words = matches.get_many::<String>(setting.name);
            Vec::from_iter(words.map(|words| Vec::from_iter(words.cloned()).join(",")))
        }
        _ => matches.get_many(setting.name).into_iter().flatten().cloned().collect(),
    }
}

fn negation(flag: &Setting) -> String {
    format!("no-{}", flag.name)
}

/// A flag has a second option that turns it off, which the help mentions once for all of them.
fn options_of(setting: &'static Setting) -> Vec<Arg> {
    let heading = match setting.topic {
        Topic::Terminal => "Frame",
        Topic::Drawing => "Drawing",
        Topic::Inside => "Seeing inside",
        Topic::Numbers => "Numbers",
        Topic::LookingCloser => "Looking closer",
        Topic::Camera => "Camera",
        Topic::Moving => "Moving",
    };
    let option = Arg::new(setting.name).long(setting.name).help(setting.help).help_heading(heading);
    if setting.kind == ValueKind::Flag {
        let negation = negation(setting);
        let off = Arg::new(&negation).long(&negation).overrides_with(setting.name).hide(true);
        return vec![option.action(ArgAction::SetTrue), off.action(ArgAction::SetTrue)];
    }
    let option = option
        .value_name(setting.value_name)
        .action(if setting.repeats { ArgAction::Append } else { ArgAction::Set })
        .allow_hyphen_values(matches!(
            setting.kind,
            ValueKind::Numbers | ValueKind::Levels | ValueKind::Expression
        ))
        .value_delimiter((setting.kind == ValueKind::Choices).then_some(','))
        .value_parser(parser_of(setting));
    vec![option]
}

/// The parser checks a value, and leaves it as text.
fn parser_of(setting: &'static Setting) -> ValueParser {
    if !matches!(setting.kind, ValueKind::Choice | ValueKind::Choices) {
        let check = |text: &str| {
            let value = if setting.takes_a_name() { decode_name(text) } else { text.into() };
            setting.set(&mut Settings::default(), &value).map(|()| value)
        };
        return check.into();
    }
    let defaults = [AUTO, OFF].into_iter().filter(|word| !setting.words.contains(word));
    let is_listed = |word: &str| word == AUTO && setting.topic == Topic::Terminal;
    let defaults = defaults.map(|word| PossibleValue::new(word).hide(!is_listed(word)));
    PossibleValuesParser::new(defaults.chain(setting.words.iter().map(PossibleValue::new))).into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{seeded, settings};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn printing_any_state_as_options_and_parsing_them_gives_the_same_state(settings in settings()) {
            for spell in [Change::arguments, Change::arguments_for_pasting] {
                let arguments: Vec<String> = Change::all_of(&settings).iter().flat_map(spell).collect();
                let command = Changes::augment_args(Command::new("test").no_binary_name(true));
                let changes = Changes::from_arg_matches(&command.try_get_matches_from(arguments)?)?;
                let mut parsed = Settings::default();
                Change::apply_together(&changes.0, &mut parsed).unwrap();
                prop_assert_eq!(&parsed, &settings);
            }
        }
    }
}
