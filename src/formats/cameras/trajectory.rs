//! Trajectories, which have a pose on each line: KITTI's matrices, and the quaternions of TUM and
//! EuRoC. All take the camera's own space to the world.

use super::pose::{self, CameraAxes, Matrix, ROTATION_TOLERANCE};
use crate::error::{Error, Result};
use crate::formats::head::{Verdict, content};
use crate::input::buffer::{Input, lines, without_comment};
use crate::input::number::{not_a_number, number};
use crate::scene::{Camera, Field, FieldInfo, Location, Numbers};
use crate::sink::{ROWS_BETWEEN_CHECKS, Sink};
use crate::space::{Mat3, Vec3};
use crate::text::{counted, decode};

/// This many rows of rotations are no accident.
const CONVINCING_ROWS: usize = 3;
/// A time, a position and a quaternion. EuRoC may add nine numbers for velocity and biases.
const QUATERNION_COLUMNS: usize = 8;
const EUROC_COLUMNS: usize = 17;
/// A time is in nanoseconds since 1970 if it is this large.
const LEAST_NANOSECONDS: f64 = 1e17;

/// EuRoC's poses are of the vehicle's inertial sensor, whose x is up. The camera's right is its y.
const EUROC_CAMERA: Mat3 = Mat3::new(0.0, -1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0);

/// The meaning of a row's numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// A matrix of 3×4 or 4×4, row by row, perhaps after the frame's number.
    Matrix,
    /// A time, a position, and a quaternion that ends with w.
    Tum,
    /// The same with w first, as a header may say.
    ScalarFirst,
    Euroc,
}

impl Layout {
    /// Returns the layout that the header and the first row suggest.
    fn of(input: &Input) -> Option<Self> {
        let (first_row, values) =
            content(input).find_map(|line| Some((line, numbers(line).ok()?)))?;
        let headers = lines(input.buffered_lines()).take_while(|line| numbers(line).is_err());
        let by_names = headers.filter_map(Self::of_header).last();
        let has_other_names = by_names.is_none() && content(input).next() != Some(first_row);
        let is_like_euroc = first_row.contains(&b',') && values[0] > LEAST_NANOSECONDS;
        match values.len() {
            _ if has_other_names => None,
            12 | 13 | 16 => Some(Self::Matrix),
            QUATERNION_COLUMNS | EUROC_COLUMNS if by_names.is_some() => by_names,
            QUATERNION_COLUMNS | EUROC_COLUMNS if is_like_euroc => Some(Self::Euroc),
            QUATERNION_COLUMNS => Some(Self::Tum),
            EUROC_COLUMNS => Some(Self::Matrix),
            _ => None,
        }
    }

    fn of_header(line: &[u8]) -> Option<Self> {
        let line = line.to_ascii_lowercase();
        let names = cells(&line).filter(|name| *name != b"#" && !name.starts_with(b"["));
        let endings = Vec::from_iter(names.filter_map(|name| name.last().copied()));
        match endings.get(1..QUATERNION_COLUMNS)? {
            b"xyzwxyz" if decode(&line).contains("q_rs_w") => Some(Self::Euroc),
            b"xyzwxyz" => Some(Self::ScalarFirst),
            b"xyzxyzw" => Some(Self::Tum),
            _ => None,
        }
    }

    /// Returns a row's matrix, and whether its numbers are a rotation as they stand.
    fn pose(self, row: &[f64]) -> Result<(Matrix, bool)> {
        let miscounted = |wanted: &str| {
            Error::new(format!(
                "there are {}, and a pose has {wanted}",
                counted(row.len() as u64, "number")
            ))
        };
        let (position, quaternion) = match (self, row) {
            (Self::Matrix, _) if matches!(row.len(), 12 | 13 | 16 | 17) => {
                let matrix = Matrix::from_row_slice(&row[row.len() % 4..][..12]);
                return Ok((matrix, pose::is_a_pose(&matrix)));
            }
            (Self::Matrix, _) => return Err(miscounted("12 or 16")),
            _ if row.len() < QUATERNION_COLUMNS => return Err(miscounted("8")),
            (Self::Tum, _) => (&row[1..4], [row[7], row[4], row[5], row[6]]),
            (Self::ScalarFirst | Self::Euroc, _) => (&row[1..4], [row[4], row[5], row[6], row[7]]),
        };
        let mount = if self == Self::Euroc { EUROC_CAMERA } else { Mat3::identity() };
        let mut matrix = (pose::rotation_of(quaternion) * mount).insert_column(3, 0.0);
        matrix.set_column(3, &Vec3::from_column_slice(position));
        let squared_length: f64 = quaternion.iter().map(|part| part * part).sum();
        Ok((matrix, (squared_length - 1.0).abs() < ROTATION_TOLERANCE))
    }
}

fn cells(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|byte| *byte <= b' ' || *byte == b',').filter(|cell| !cell.is_empty())
}

fn numbers(line: &[u8]) -> Result<Vec<f64>> {
    let parse = |cell| number(cell).ok_or_else(|| not_a_number(cell));
    let row: Vec<f64> = cells(without_comment(line)).map(parse).collect::<Result<_>>()?;
    if row.is_empty() { Err(Error::new("there are no numbers")) } else { Ok(row) }
}

/// Says whether every row so far is a pose, in a layout that `is_wanted`. Times must not fall.
pub fn verdict(input: &Input, is_wanted: fn(Layout) -> bool) -> Verdict {
    let Some(layout) = Layout::of(input).filter(|layout| is_wanted(*layout)) else {
        return Verdict::No;
    };
    let rows = Vec::from_iter(content(input).filter_map(|line| numbers(line).ok()));
    let is_a_pose = |row: &Vec<f64>| layout.pose(row).is_ok_and(|(_, is_a_rotation)| is_a_rotation);
    let whole = rows.iter().filter(|row| row.len() == rows[0].len());
    let is_timed = layout == Layout::Matrix || whole.clone().is_sorted_by_key(|row| row[0]);
    match is_timed && whole.into_iter().all(is_a_pose) {
        false => Verdict::No,
        true if rows.len() >= CONVINCING_ROWS || input.has_ended() => Verdict::Yes,
        true => Verdict::TooSoon,
    }
}

/// Reads rows in the layout that they suggest, if that `is_wanted`, and otherwise in the `usual` one.
pub fn read(
    input: &mut Input,
    sink: &mut Sink,
    is_wanted: fn(Layout) -> bool,
    usual: Layout,
) -> Result<()> {
    while content(input).all(|line| numbers(line).is_err())
        && content(input).count() < 2
        && input.read_more_text()?
    {}
    let layout = Layout::of(input).filter(|layout| is_wanted(*layout)).unwrap_or(usual);
    let mut path = Path::new(layout);
    let mut may_be_a_header = true;
    loop {
        if input.may_wait() && sink.is_live() || path.pending.len() as u64 >= ROWS_BETWEEN_CHECKS {
            pose::add_frustums(std::mem::take(&mut path.pending), sink)?;
            sink.show();
        }
        let Some(line) = input.content_line()? else { break };
        let is_a_header = std::mem::take(&mut may_be_a_header) && numbers(line.text).is_err();
        match path.add(line.text, sink) {
            Ok(()) => {}
            Err(_) if is_a_header => {}
            Err(error) if !line.is_ended && path.count > 0 => {
                sink.warn(line.place(error).hint("the last line is left out"))
            }
            Err(error) => sink.skip(line.place(error))?,
        }
    }
    if let Some((only, _)) = path.last.filter(|_| !path.has_segments) {
        sink.geometry.point(only, None);
    }
    pose::add_frustums(path.pending, sink)
}

struct Path {
    layout: Layout,
    /// The field of the times, if the rows have any.
    columns: Vec<Field>,
    count: usize,
    /// The last position, and its time.
    last: Option<(Vec3, f64)>,
    has_segments: bool,
    /// The cameras that are not yet in the sink.
    pending: Vec<Camera>,
}

impl Path {
    fn new(layout: Layout) -> Self {
        let times = Field::new(FieldInfo::new(b"timestamp", Location::Points), Vec::<f64>::new());
        let columns = Vec::from_iter((layout != Layout::Matrix).then_some(times));
        Self { layout, columns, count: 0, last: None, has_segments: false, pending: Vec::new() }
    }

    fn add(&mut self, line: &[u8], sink: &mut Sink) -> Result<()> {
        let row = numbers(line)?;
        let (matrix, _) = self.layout.pose(&row)?;
        let mut camera = pose::of_matrix(&matrix, CameraAxes::OpenCv, self.count);
        self.count += 1;
        if !pose::is_sound(&camera) {
            sink.count_undrawable(1);
            return Ok(());
        }
        if self.layout != Layout::Matrix {
            camera.name = cells(line).next().map(|time| format!("t={}", decode(time)).into());
        }
        if let Some((from, time)) = self.last.replace((camera.position, row[0])) {
            let times = [[time], [row[0]]];
            let numbers = times.each_ref().map(|values| Numbers { columns: &self.columns, values });
            sink.geometry.segment_with([from, camera.position], [None; 2], numbers);
            self.has_segments = true;
        }
        self.pending.push(camera);
        Ok(())
    }
}
