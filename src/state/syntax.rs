//! The spelling of each kind of value. Parsing what is printed gives the same value back.

use super::filters::{Iso, Warp};
use super::section::Section;
use super::view_state::At;
use crate::camera::{Projection, View, Views, Window};
use crate::scene::Pattern;
use crate::space::{AXIS_NAMES, MAX_COORDINATE, Vec3};
use crate::survey::Scaling;
use crate::text::{Named, suggestion};
use crate::world::{Definition, FieldExpression};
use std::ops::RangeInclusive;

/// The words that set and clear a flag. The second clears any other setting too.
pub const ON: &str = "on";
pub const OFF: &str = "off";
/// The word that leaves a choice to the program.
pub const AUTO: &str = "auto";
/// An oblique projection shows depth at no more than this scale.
const LARGEST_OBLIQUE_FACTOR: f64 = 100.0;

/// The most levels of an isosurface.
const MOST_LEVELS: usize = 256;

const MOST_VIEWS: usize = 12;

/// A value, or what was expected in its place.
pub type Parsed<T> = Result<T, String>;

/// The kind of a value, which decides how it is completed and checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    Flag,
    /// One of the syntax's words.
    Choice,
    /// One or more of the syntax's words, with commas between them.
    Choices,
    /// Numbers, or one of the syntax's words.
    Numbers,
    Field,
    Vector,
    Expression,
    /// `NAME=EXPRESSION`.
    Definition,
    /// `[FIELD=]V,V`.
    Levels,
    /// `FIELD[=FACTOR]`.
    Displacement,
    Object,
    /// Any words.
    Text,
    Step,
}

type Parse<T> = Box<dyn Fn(&str) -> Parsed<T> + Send + Sync>;

pub struct Syntax<T> {
    pub kind: ValueKind,
    /// The words that the prompt offers.
    pub words: Vec<&'static str>,
    pub parse: Parse<T>,
    /// The function that spells a value. It gives `None` for a value that another setting of the
    /// same member spells.
    pub print: fn(&T) -> Option<String>,
}

impl<T> Syntax<T> {
    fn new(
        kind: ValueKind,
        parse: impl Fn(&str) -> Parsed<T> + Send + Sync + 'static,
        print: fn(&T) -> Option<String>,
    ) -> Self {
        Self { kind, words: Vec::new(), parse: Box::new(parse), print }
    }

    fn offering(self, words: impl IntoIterator<Item = &'static str>) -> Self {
        Self { words: words.into_iter().collect(), ..self }
    }
}

pub fn flag() -> Syntax<bool> {
    let parse = |text: &str| match text {
        ON => Ok(true),
        OFF => Ok(false),
        _ => Err(format!("expected nothing, or {OFF}")),
    };
    Syntax::new(ValueKind::Flag, parse, |is_on| Some(if *is_on { ON } else { OFF }.into()))
        .offering([OFF])
}

pub fn choice<T: Named>() -> Syntax<T> {
    let parse = |text: &str| {
        T::from_name(text).ok_or_else(|| {
            let list = || format!("expected {}", T::names().collect::<Vec<_>>().join(", "));
            suggestion(text, T::names()).unwrap_or_else(list)
        })
    };
    let print = |choice: &T| Some(choice.name()).filter(|name| !name.is_empty()).map(String::from);
    Syntax::new(ValueKind::Choice, parse, print).offering(T::names())
}

pub fn views() -> Syntax<Views> {
    let parse = |text: &str| {
        let one = choice::<View>().parse;
        let mut fixed: Vec<View> =
            text.split(',').map(|word| one(word.trim())).collect::<Parsed<_>>()?;
        let steered = fixed.pop().filter(|_| fixed.len() < MOST_VIEWS);
        Ok(Views { steered: steered.ok_or(format!("expected up to {MOST_VIEWS} views"))?, fixed })
    };
    let print = |Views { fixed, steered }: &Views| {
        Some(Vec::from_iter(fixed.iter().chain([steered]).map(|view| view.name())).join(","))
    };
    Syntax::new(ValueKind::Choices, parse, print).offering(View::names())
}

pub fn field() -> Syntax<String> {
    Syntax::new(ValueKind::Field, |text| Ok(text.into()), |name: &String| Some(name.clone()))
}

pub fn text() -> Syntax<String> {
    Syntax::new(ValueKind::Text, |text| Ok(text.into()), |text: &String| Some(text.clone()))
}

pub fn vector() -> Syntax<String> {
    let parse = |text: &str| named(text).map(String::from);
    Syntax::new(ValueKind::Vector, parse, |name: &String| Some(name.clone()))
}

pub fn expression() -> Syntax<FieldExpression> {
    let parse = |text: &str| FieldExpression::parse(named(text)?).map_err(|error| error.brief());
    Syntax::new(ValueKind::Expression, parse, |it| Some(it.text().into()))
}

pub fn definition() -> Syntax<Definition> {
    let parse = |text: &str| Definition::parse(text).map_err(|error| error.brief());
    Syntax::new(ValueKind::Definition, parse, |it| Some(it.text()))
}

pub fn iso() -> Syntax<Iso> {
    let parse = |text: &str| {
        let (field, values) = match text.rsplit_once('=') {
            Some((field, values)) => (Some(field.trim()), values.trim()),
            None => (None, named(text)?.trim()),
        };
        let levels =
            if values == AUTO { Some(Vec::new()) } else { list_of_numbers(values, f64::MAX) };
        let (field, mut levels) = match (field, levels) {
            (field, Some(levels)) if levels.len() <= MOST_LEVELS => (field, levels),
            (None, None) if values.starts_with(char::is_alphabetic) => (Some(values), Vec::new()),
            _ => {
                return Err(format!(
                    "expected [FIELD=]auto, or up to {MOST_LEVELS} numbers as V,V"
                ));
            }
        };
        levels.sort_unstable_by(f64::total_cmp);
        levels.dedup();
        Ok(Iso { field: field.map(String::from), levels })
    };
    Syntax::new(ValueKind::Levels, parse, |iso| Some(print_iso(iso))).offering([AUTO])
}

pub fn print_iso(Iso { field, levels }: &Iso) -> String {
    let levels = if levels.is_empty() { AUTO.into() } else { print_numbers(levels) };
    field.as_ref().map_or(levels.clone(), |field| format!("{field}={levels}"))
}

pub fn warp() -> Syntax<Warp> {
    let parse = |text: &str| {
        let (field, factor) = named(text)?.rsplit_once('=').unwrap_or((text, AUTO));
        let factor =
            (factor.trim() != AUTO).then(|| parse_numbers(factor, "FIELD or FIELD=FACTOR"));
        Ok(Warp { field: field.trim().into(), factor: factor.transpose()?.map(|[it]| it) })
    };
    let print = |Warp { field, factor }: &Warp| {
        Some(match factor {
            Some(factor) => format!("{field}={}", print_numbers(&[*factor])),
            None if field.contains('=') || field == OFF => format!("{field}={AUTO}"),
            None => field.clone(),
        })
    };
    Syntax::new(ValueKind::Displacement, parse, print)
}

/// Refuses the word that clears a setting, where it could be taken for a name.
fn named(text: &str) -> Parsed<&str> {
    if text.trim() == OFF { Err("expected a field".into()) } else { Ok(text) }
}

pub fn object() -> Syntax<Pattern> {
    Syntax::new(ValueKind::Object, |text| Ok(Pattern::new(text)), |it| Some(it.text().into()))
}

pub fn step() -> Syntax<At> {
    const LAST: &str = "last";
    let parse = |text: &str| match (text.parse::<u32>(), text.strip_prefix("t=")) {
        (Ok(number @ 1..), _) => Ok(At::Number(number as usize)),
        _ if text == LAST => Ok(At::Last),
        (_, Some(time)) => parse_numbers(time, "a time, as t=0.25").map(|[time]| At::Time(time)),
        _ => Err("expected a whole number from 1, last, or a time as t=0.25".into()),
    };
    let print = |at: &At| {
        Some(match at {
            At::Number(number) => number.to_string(),
            At::Last => LAST.into(),
            At::Time(time) => format!("t={}", print_numbers(&[*time])),
        })
    };
    Syntax::new(ValueKind::Step, parse, print).offering([LAST])
}

pub fn count(range: RangeInclusive<usize>) -> Syntax<usize> {
    let parse = move |text: &str| {
        let count = text.trim().parse().ok().filter(|count| range.contains(count));
        count.ok_or_else(|| {
            format!("expected a whole number from {} to {}", range.start(), range.end())
        })
    };
    Syntax::new(ValueKind::Numbers, parse, |count| Some(count.to_string()))
}

pub fn number() -> Syntax<f64> {
    Syntax::new(ValueKind::Numbers, parse_number, |number| Some(print_numbers(&[*number])))
}

pub fn positive() -> Syntax<f64> {
    let parse = |text: &str| {
        let number = parse_number(text).ok().filter(|number| *number >= 1.0 / MAX_COORDINATE);
        number.ok_or_else(|| "expected a number above zero, from 1e-30 to 1e30".into())
    };
    Syntax { parse: Box::new(parse), ..number() }
}

pub fn within(range: RangeInclusive<f64>) -> Syntax<f64> {
    Syntax { parse: Box::new(move |text| parse_within(text, &range)), ..number() }
}

pub fn parse_within(text: &str, range: &RangeInclusive<f64>) -> Parsed<f64> {
    let number = parse_number(text).ok().filter(|number| range.contains(number));
    number.ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
}

/// Returns the syntax `LOW,HIGH`. The ends may be any finite numbers, since a run that blows up has
/// such values.
pub fn range() -> Syntax<[f64; 2]> {
    let parse = |text: &str| match split_numbers(text, f64::MAX) {
        Some([low, high]) if low < high => Ok([low, high]),
        Some(_) => Err("LOW must be less than HIGH".into()),
        None => Err("expected two numbers, as LOW,HIGH".into()),
    };
    Syntax::new(ValueKind::Numbers, parse, |ends| Some(print_numbers(ends)))
}

pub fn position() -> Syntax<Vec3> {
    Syntax::new(ValueKind::Numbers, parse_vector, |vector| Some(print_numbers(vector.as_slice())))
}

pub fn line() -> Syntax<[Vec3; 2]> {
    let parse = |text: &str| {
        let numbers = parse_numbers::<6>(text, "its two ends, as X,Y,Z,X,Y,Z")?;
        let ends = [0, 3].map(|start| Vec3::from_column_slice(&numbers[start..start + 3]));
        let has_a_length = (ends[1] - ends[0]).norm() > 0.0;
        if has_a_length {
            Ok(ends)
        } else {
            Err("its ends are the same, so it has no length".into())
        }
    };
    let print = |ends: &[Vec3; 2]| Some(ends.map(|end| print_numbers(end.as_slice())).join(","));
    Syntax::new(ValueKind::Numbers, parse, print)
}

pub fn direction() -> Syntax<Vec3> {
    Syntax::new(ValueKind::Numbers, parse_direction, |direction| Some(print_direction(direction)))
        .offering(["x", "y", "z", "-x", "-y", "-z"])
}

pub fn scaling() -> Syntax<Scaling> {
    let parse = |text: &str| match text {
        AUTO => Ok(Scaling::Auto),
        "fit" => Ok(Scaling::Fit),
        "none" => Ok(Scaling::NONE),
        _ => match parse_vector(text) {
            Ok(factors) if factors.amin() >= 1.0 / MAX_COORDINATE => Ok(Scaling::Times(factors)),
            _ => Err("expected fit, none, auto, or three numbers other than zero, as X,Y,Z".into()),
        },
    };
    let print = |scaling: &Scaling| match scaling {
        Scaling::Auto => Some(AUTO.into()),
        Scaling::Fit => Some("fit".into()),
        Scaling::Times(factors) => Some(print_numbers(factors.as_slice())),
        // Only a replay stretches by exact factors, and it has no option for them.
        Scaling::Exactly(stretch) => stretch.is_none().then(|| "none".into()),
    };
    Syntax::new(ValueKind::Numbers, parse, print).offering(["fit", "none", AUTO])
}

pub fn section() -> Syntax<Section> {
    let parse = |text: &str| {
        let (axis, value) =
            text.split_once('=').map_or((text, None), |(axis, it)| (axis, Some(it)));
        let direction = parse_direction(axis.trim())?;
        // After an axis's name comes a coordinate, whichever side is removed.
        let sign = if axis.contains(',') { 1.0 } else { direction.sum() };
        let limit = value.map(parse_number).transpose()?.map(|value| value * sign);
        Ok(Section { direction, limit })
    };
    Syntax::new(ValueKind::Numbers, parse, |section| Some(print_section(section)))
        .offering(direction().words)
}

pub fn print_section(section: &Section) -> String {
    let direction = print_direction(&section.direction);
    let sign = if direction.contains(',') { 1.0 } else { section.sign() };
    match section.limit {
        Some(limit) => format!("{direction}={}", print_numbers(&[limit * sign])),
        None => direction,
    }
}

pub fn oblique() -> Syntax<Projection> {
    let parse = |text: &str| match parse_numbers(text, "FACTOR,DEG")? {
        [factor, degrees] if factor.abs() <= LARGEST_OBLIQUE_FACTOR => {
            Ok(Projection::Oblique { factor, degrees })
        }
        _ => Err("FACTOR must be from -100 to 100".into()),
    };
    let print = |projection: &Projection| match projection {
        Projection::Oblique { factor, degrees } => Some(print_numbers(&[*factor, *degrees])),
        _ => None,
    };
    Syntax::new(ValueKind::Numbers, parse, print)
}

pub fn window() -> Syntax<Window> {
    let parse = |text: &str| match parse_numbers(text, "four numbers, as L,R,B,T")? {
        [left, right, bottom, top] if (right - left).min(top - bottom) >= 1.0 / MAX_COORDINATE => {
            Ok(Window { left, right, bottom, top })
        }
        _ => Err("L must be less than R, and B less than T".into()),
    };
    let print = |it: &Window| Some(print_numbers(&[it.left, it.right, it.bottom, it.top]));
    Syntax::new(ValueKind::Numbers, parse, print)
}

fn list_of_numbers(text: &str, largest: f64) -> Option<Vec<f64>> {
    let parse = |word: &str| word.trim().parse().ok().filter(|it: &f64| it.abs() <= largest);
    text.split(',').map(parse).collect()
}

fn split_numbers<const COUNT: usize>(text: &str, largest: f64) -> Option<[f64; COUNT]> {
    list_of_numbers(text, largest)?.try_into().ok()
}

fn parse_numbers<const COUNT: usize>(text: &str, form: &str) -> Parsed<[f64; COUNT]> {
    split_numbers(text, MAX_COORDINATE).ok_or_else(|| format!("expected {form}, within ±1e30"))
}

fn parse_number(text: &str) -> Parsed<f64> {
    parse_numbers(text, "a number").map(|[number]| number)
}

fn parse_vector(text: &str) -> Parsed<Vec3> {
    parse_numbers::<3>(text, "three numbers, as X,Y,Z").map(Vec3::from)
}

fn parse_direction(text: &str) -> Parsed<Vec3> {
    let (sign, name) =
        text.strip_prefix('-').map_or((1.0, text.trim_start_matches('+')), |name| (-1.0, name));
    if let Some(axis) = AXIS_NAMES.iter().position(|axis| axis.eq_ignore_ascii_case(name)) {
        return Ok(Vec3::ith(axis, sign));
    }
    let direction = Vec3::from(parse_numbers::<3>(text, "x, y, z, -x, -y, -z or X,Y,Z")?);
    if direction.norm() > 0.0 { Ok(direction) } else { Err("it has no length".into()) }
}

fn print_direction(direction: &Vec3) -> String {
    let axis = direction.iamax();
    match direction {
        _ if *direction == Vec3::ith(axis, 1.0) => AXIS_NAMES[axis].into(),
        _ if *direction == Vec3::ith(axis, -1.0) => format!("-{}", AXIS_NAMES[axis]),
        _ => print_numbers(direction.as_slice()),
    }
}

/// Gives each number the fewest digits that read back as the same number.
pub fn print_numbers(numbers: &[f64]) -> String {
    /// Numbers of these sizes are written without an exponent.
    const PLAIN: std::ops::Range<f64> = 1e-6..1e16;
    let print = |number: &f64| match number.abs() {
        0.0 => "0".into(),
        size if PLAIN.contains(&size) => number.to_string(),
        _ => format!("{number:e}"),
    };
    numbers.iter().map(print).collect::<Vec<_>>().join(",")
}
