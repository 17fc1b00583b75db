//! The profile and the history as charts.

use crate::picture::{Chart, Curve, spell_value};
use crate::scene::{Rgb, Selection};
use crate::stage::answers::{HIGHEST, LOWEST, NOT_FINITE, PROFILE, Profile, probe_color};
use crate::stage::{Derived, History, Record};
use crate::state::ViewState;
use crate::text::{abridged, counted};

const PRESENT_STEP: Rgb = [170; 3];
const DIGITS: i32 = 4;

/// Returns a chart for each that the state asks for. One that is not ready has only its title.
pub fn charts(state: &ViewState, derived: &Derived, history: Option<&History>) -> Vec<Chart> {
    let answers = &derived.answers;
    let untold = |title: &str| Chart { title: title.into(), ..Chart::default() };
    let is_narrow = state.numbers.profile.is_some() && state.numbers.has_history;
    let mut charts = Vec::new();
    if state.numbers.profile.is_some() {
        let known = answers.profile.as_ref().zip(answers.field.as_ref());
        let mut chart =
            known.map_or(untold("profile"), |(it, field)| of_profile(it, field, is_narrow));
        let of_input = |(place, (name, input)): (usize, &(String, Derived))| {
            let values = input.answers.profile.as_ref()?.values.clone();
            let tag = (place + 1).to_string();
            Some(Curve {
                entry: format!("{tag}: {name}"),
                tag,
                color: Some(probe_color(place)),
                values,
            })
        };
        if !derived.inputs.is_empty() {
            chart.curves = derived.inputs.iter().enumerate().filter_map(of_input).collect();
        }
        charts.push(chart);
    }
    if state.numbers.has_history {
        let step = derived.content.document().step;
        charts.push(
            history.map_or(untold("history"), |history| of_history(history, step, is_narrow)),
        );
    }
    charts.iter_mut().for_each(|chart| chart.is_log = state.coloring.is_log);
    charts
}

fn of_profile(
    Profile { positions, distances, values }: &Profile,
    field: &Selection,
    is_narrow: bool,
) -> Chart {
    let [from, to] = [positions[0], positions[positions.len() - 1]];
    let length = (to - from).norm();
    let [from, to] =
        [from, to].map(|end| Vec::from_iter(end.iter().map(|it| abridged(*it, length, DIGITS))));
    let finite = values.iter().copied().filter(|value| value.is_finite());
    let [least, greatest] = [f64::min, f64::max].map(|pick| finite.clone().reduce(pick));
    let entry = least.zip(greatest).map_or("no values".into(), |ends| {
        let [least, greatest] = [ends.0, ends.1].map(|end| spell_value(&field.info, end));
        format!("{least} to {greatest}")
    });
    let curve = Curve { tag: String::new(), entry, color: Some(PROFILE), values: values.clone() };
    Chart {
        title: match is_narrow {
            true => format!("{} along the line", field.name()),
            false => format!("{} from ({}) to ({})", field.name(), from.join(", "), to.join(", ")),
        },
        across: "distance".into(),
        places: distances.clone(),
        curves: vec![curve],
        ..Chart::default()
    }
}

/// The legend gives each curve's value at the step that is shown.
fn of_history(history: &History, step: Option<usize>, is_narrow: bool) -> Chart {
    let field = &history.question.field;
    let present = step.map(|number| number - 1).filter(|place| *place < history.entries.len());
    let curve = |tag: String, name: String, color, value: &dyn Fn(&Record) -> f64| {
        let values = Vec::from_iter(history.records().map(|it| it.map_or(f64::NAN, value)));
        let now = present.map(|place| values[place]).filter(|value| value.is_finite());
        let entry = format!("{name} {}", now.map_or("-".into(), |it| spell_value(&field.info, it)));
        Curve { tag, entry, color, values }
    };
    let of_probe = |place: usize| {
        let number = place + 1;
        let color = Some(probe_color(place));
        curve(number.to_string(), format!("{number}:"), color, &|record| record.probes[place])
    };
    let of_all = |name: &str, color, value| curve(name.into(), name.into(), color, value);
    let mut curves = Vec::from_iter((0..history.question.probes.len()).map(of_probe));
    curves.extend([
        of_all("max", Some(HIGHEST), &|record| record.greatest),
        of_all("mean", None, &|record| record.mean),
        of_all("min", Some(LOWEST), &|record| record.least),
    ]);

    let times = history.time_axis();
    let numbers = || (1..=history.entries.len()).map(|number| number as f64).collect();
    let mut chart = Chart {
        title: format!("{} at step {}:", field.name(), step.unwrap_or(1)),
        across: if times.is_some() { "time" } else { "step" }.into(),
        are_places_whole: times.is_none(),
        places: times.unwrap_or_else(numbers),
        curves,
        ..Chart::default()
    };
    let rule =
        |place: usize, color| Some((chart.places[place], color)).filter(|it| it.0.is_finite());
    let first_not_finite = history.first_not_finite();
    let rules = [
        present.and_then(|it| rule(it, PRESENT_STEP)),
        first_not_finite.and_then(|it| rule(it, NOT_FINITE)),
    ];
    chart.rules.extend(rules.into_iter().flatten());
    let unread = history.entries.iter().filter(|entry| entry.is_none()).count();
    let gaps = history.records().filter(Option::is_none).count() - unread;
    let first_nan = if is_narrow { "NaN from" } else { "first NaN in step" };
    let notes = [
        first_not_finite.map(|place| (format!("{first_nan} {}", place + 1), Some(NOT_FINITE))),
        (unread > 0).then(|| (format!("{} to read", counted(unread as u64, "step")), None)),
        (gaps > 0).then(|| (format!("{} (i)", counted(gaps as u64, "broken step")), None)),
    ];
    chart.notes.extend(notes.into_iter().flatten());
    chart
}
