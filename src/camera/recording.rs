//! A flight as text: a header, then one timed event a line. Numbers are written with every digit
//! that matters, so a replay ends in exactly the recorded pose.

use super::{Event, Movement, Pose};
use crate::space::{Mat3, Vec3};

pub const FLIGHT_HEADER: &str = "wirefly flight 1";
/// The start of the line that says how the axes were stretched, which the poses depend on. The line
/// is a comment, so that the format is still version 1.
const SCALE_COMMENT: &str = "# scale ";

/// Returns the line that states the axes' stretch, with its newline.
pub fn scale_line(factors: &Vec3) -> String {
    format!("{SCALE_COMMENT}{}\n", joined(factors.iter()))
}

/// Returns the line for an event at `seconds` from the start, with its newline.
pub fn flight_line(seconds: f64, event: &Event) -> String {
    let words = match event {
        Event::Start(pose) => format!("start {}", pose_words(pose)),
        Event::Move(movement) => movement_words(movement),
        Event::Continue(movement) => format!("and {}", movement_words(movement)),
        Event::Undo => "undo".into(),
        Event::Redo => "redo".into(),
    };
    format!("{seconds:.3} {words}\n")
}

fn movement_words(movement: &Movement) -> String {
    match movement {
        Movement::Translate(by) => format!("translate {}", joined(by.iter())),
        Movement::Turn { axis, degrees } => format!("turn {degrees} {}", joined(axis.iter())),
        Movement::Orbit { axis, degrees } => format!("orbit {degrees} {}", joined(axis.iter())),
        Movement::Zoom(factor) => format!("zoom {factor}"),
        Movement::Place(pose) => format!("place {}", pose_words(pose)),
    }
}

fn pose_words(pose: &Pose) -> String {
    let offset = joined(pose.offset.iter());
    let rows = joined(pose.matrix.transpose().iter());
    format!("{offset}  {rows}  {} {}", pose.distance, pose.floor)
}

fn joined<'a>(numbers: impl Iterator<Item = &'a f64>) -> String {
    numbers.map(f64::to_string).collect::<Vec<_>>().join(" ")
}

#[derive(Clone, Debug)]
pub struct Recording {
    /// The events, in order of time. The first is an [`Event::Start`].
    pub events: Vec<(f64, Event)>,
    /// Whether an unfinished last line was left out.
    pub cut_short: bool,
    /// The factor that each axis was multiplied by, if the axes were stretched.
    pub scale: Option<Vec3>,
}

impl Recording {
    /// Parses a flight, or fails with the number of the bad line and the cause.
    pub fn parse(text: &str) -> Result<Self, (usize, String)> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let scale = text.split_inclusive('\n').filter_map(parse_scale).next_back();
        let mut recording = Self { events: Vec::new(), cut_short: false, scale };
        let mut lines =
            text.split_inclusive('\n').zip(1..).filter(|(line, _)| !content(line).is_empty());
        let (header, header_number) = lines.next().unwrap_or(("", 1));
        check_header(&content(header)).map_err(|cause| (header_number, cause))?;
        for (line, number) in lines {
            match recording.parse_line(&content(line)) {
                Ok(event) => recording.events.push(event),
                Err(_) if !line.ends_with('\n') => recording.cut_short = true,
                Err(cause) => return Err((number, cause)),
            }
        }
        // Even a last line that parses may have lost digits, unless it has no numbers to lose.
        let last_line = text.rsplit('\n').next().unwrap_or("");
        if !recording.cut_short
            && content(last_line).ends_with(|c: char| c.is_ascii_digit() || c == '.')
        {
            recording.cut_short = recording.events.pop().is_some();
        }
        if recording.events.is_empty() {
            return Err((header_number, "the flight has no whole `start` line".into()));
        }
        Ok(recording)
    }

    pub fn duration(&self) -> f64 {
        self.events.last().map_or(0.0, |(seconds, _)| *seconds)
    }

    fn parse_line(&self, line: &str) -> Result<(f64, Event), String> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let [seconds] = numbers(&words[..1])?;
        let event = match &words[1..] {
            ["start", pose @ ..] => Event::Start(parse_pose(pose)?),
            _ if self.events.is_empty() => return Err("the first event must be `start`".into()),
            ["undo"] => Event::Undo,
            ["redo"] => Event::Redo,
            ["and", movement @ ..] => Event::Continue(parse_movement(movement)?),
            movement => Event::Move(parse_movement(movement)?),
        };
        if seconds < self.duration() {
            return Err("the time runs backwards".into());
        }
        Ok((seconds, event))
    }
}

fn content(line: &str) -> String {
    line.split('#').next().unwrap_or("").trim().to_ascii_lowercase()
}

/// Returns the factors that a line states, if it is a scale comment. Any other comment is the
/// user's own.
fn parse_scale(line: &str) -> Option<Vec3> {
    let words = line.strip_prefix(SCALE_COMMENT)?.strip_suffix('\n')?.split_whitespace();
    let factors = Vec3::from(numbers::<3>(&words.collect::<Vec<_>>()).ok()?);
    (factors.amin() > 0.0).then_some(factors)
}

fn check_header(line: &str) -> Result<(), String> {
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["wirefly", "flight", "1"] => Ok(()),
        ["wirefly", "flight", _] => Err("this version of flight needs a newer wirefly".into()),
        _ => Err(format!("not a flight: it should begin `{FLIGHT_HEADER}`")),
    }
}

fn parse_movement(words: &[&str]) -> Result<Movement, String> {
    let rotation = |words| {
        let [degrees, x, y, z] = numbers(words)?;
        let axis = Vec3::new(x, y, z);
        match (axis.norm() - 1.0).abs() {
            // A recorded axis keeps its exact bits; one typed by hand is normalised.
            error if error < 1e-12 => Ok((axis, degrees)),
            _ => Ok::<_, String>((axis.try_normalize(0.0).ok_or("the axis is zero")?, degrees)),
        }
    };
    match words {
        ["translate", by @ ..] => Ok(Movement::Translate(numbers::<3>(by)?.into())),
        ["turn", by @ ..] => rotation(by).map(|(axis, degrees)| Movement::Turn { axis, degrees }),
        ["orbit", by @ ..] => rotation(by).map(|(axis, degrees)| Movement::Orbit { axis, degrees }),
        ["zoom", by @ ..] => Ok(Movement::Zoom(numbers::<1>(by)?[0])),
        ["place", pose @ ..] => Ok(Movement::Place(parse_pose(pose)?)),
        _ => Err("expected translate, turn, orbit, zoom, place, undo or redo".into()),
    }
}

fn parse_pose(words: &[&str]) -> Result<Box<Pose>, String> {
    let [x, y, z, rows @ .., distance, floor] = numbers::<14>(words)?;
    let matrix = Mat3::from_row_slice(&rows);
    if (matrix * matrix.transpose() - Mat3::identity()).norm() > 1e-6 {
        return Err("the pose's matrix is not orthonormal".into());
    }
    if distance <= 0.0 || floor <= 0.0 {
        return Err("the pivot's distance must be above zero".into());
    }
    Ok(Box::new(Pose { matrix, offset: Vec3::new(x, y, z), distance, floor }))
}

fn numbers<const N: usize>(words: &[&str]) -> Result<[f64; N], String> {
    let parse = |word: &&str| {
        let number = word.parse().ok().filter(|number: &f64| number.abs() < 1e100);
        number.ok_or_else(|| {
            format!("{} is not a usable number", crate::text::quoted(word.as_bytes()))
        })
    };
    let numbers = words.iter().map(parse).collect::<Result<Vec<_>, _>>()?;
    numbers.try_into().map_err(|_| format!("expected {N} numbers, found {}", words.len()))
}
