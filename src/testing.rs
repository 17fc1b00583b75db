//! Strategies and settings shared by the property tests.

use crate::space::Vec3;
use crate::state::{Change, SETTINGS, Setting, Settings, ValueKind};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() }
}

pub fn position(reach: f64) -> impl Strategy<Value = Vec3> {
    [-reach..reach, -reach..reach, -reach..reach].prop_map(Vec3::from)
}

pub fn direction() -> impl Strategy<Value = Vec3> {
    position(1.0).prop_filter_map("too short to normalise", |vector| vector.try_normalize(0.1))
}

/// Gives a valid value for a setting. It goes by the table alone, so a new setting is covered at once.
pub fn value_of(setting: &'static Setting, names: BoxedStrategy<String>) -> BoxedStrategy<String> {
    let words = || prop::sample::select(setting.words.clone()).prop_map(String::from).boxed();
    let number = prop_oneof![3 => 0.1..9.0, 1 => -9.0..9.0, 1 => (-3..9).prop_map(f64::from)];
    let spell =
        |numbers: Vec<f64>| numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(",");
    let list = prop::collection::vec(number.clone(), 1..=4).prop_map(spell);
    let plane =
        (prop_oneof!["-?[xyz]", list.clone()], number).prop_map(|(it, at)| format!("{it}={at}"));
    let is_valid = move |text: &String| setting.set(&mut Settings::default(), text).is_ok();
    match setting.kind {
        ValueKind::Flag => "on|off".boxed(),
        ValueKind::Choice => words(),
        ValueKind::Text => names.clone(),
        ValueKind::Choices => {
            prop::collection::vec(words(), 1..4).prop_map(|all| all.join(",")).boxed()
        }
        ValueKind::Field | ValueKind::Object => names,
        ValueKind::Vector => "T,x2,T|p,p|T,T,T".boxed(),
        ValueKind::Expression => r#"(T|p|x|"T") (<|>=|!=) [0-3]( and not z > 1)?"#.boxed(),
        ValueKind::Definition => r#"(x2|"a b"|T)= ?(x\*2|T-1|y)"#.boxed(),
        ValueKind::Levels => "(T=|p=)?(auto|2|1.5,3)".boxed(),
        ValueKind::Displacement => "(T,T,T|p,p)(=0.1|=-0.2)?".boxed(),
        ValueKind::Step => "[1-3]|last|t=0.5".boxed(),
        ValueKind::Numbers if setting.name == "profile" => {
            prop::collection::vec(-9.0..9.0, 6).prop_map(spell).boxed()
        }
        ValueKind::Numbers => {
            let candidates = prop_oneof![4 => list, 1 => plane, 1 => "-?[xyz]|fit|none"];
            // Most candidates suit some other setting, and proptest allows only so many rejections.
            let first_valid = move |all: Vec<String>| all.into_iter().find(is_valid);
            prop::collection::vec(candidates, 60).prop_filter_map("none fits", first_valid).boxed()
        }
    }
}

/// Gives any settings that do not contradict each other. Their names are as awkward as a file's can be.
pub fn settings() -> impl Strategy<Value = Settings> {
    let names = prop_oneof!["off|auto|-x| a |\"a\"|a=b:c@d", "[ -~é\n]{0,6}"].boxed();
    let change =
        prop::sample::select(SETTINGS.iter().collect::<Vec<_>>()).prop_flat_map(move |setting| {
            value_of(setting, names.clone())
                .prop_map(move |value| Change { setting, value: Some(value) })
        });
    prop::collection::vec(change, 0..20).prop_filter_map("they contradict each other", |changes| {
        let mut settings = Settings::default();
        Change::apply_together(&changes, &mut settings).ok()?;
        settings.check().ok().map(|()| settings)
    })
}
