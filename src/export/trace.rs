//! Turning the outlines that were found dot by dot into smooth strokes.

use crate::render::{Dot, Frame, Mark};
use crate::scene::Rgb;

pub type Polyline = Vec<[f32; 2]>;

/// A simplified curve strays no further than this many dots.
const TOLERANCE: f32 = 0.25;
/// Sides before corners, so that a walk skips no dot.
const NEIGHBOURS: [(isize, isize); 8] =
    [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)];

pub fn centre(frame: &Frame, index: usize) -> [f32; 2] {
    let width = frame.projector.viewport.width;
    [(index % width) as f32 + 0.5, (index / width) as f32 + 0.5]
}

/// Adds a segment, to the last line if it carries on from it, so that a pen need not lift.
pub fn append(lines: &mut Vec<Polyline>, [from, to]: [[f32; 2]; 2]) {
    let meets = |a: [f32; 2], b: [f32; 2]| (a[0] - b[0]).hypot(a[1] - b[1]) < 0.01;
    if let Some(line) = lines.last_mut() {
        if line.len() == 2 && (meets(line[0], from) || meets(line[0], to)) {
            line.reverse();
        }
        if let Some((_, next)) = [(from, to), (to, from)]
            .into_iter()
            .find(|(start, _)| meets(line[line.len() - 1], *start))
        {
            return line.push(next);
        }
    }
    lines.push(vec![from, to]);
}

/// Every outline, in pieces of one colour.
pub fn contours(frame: &Frame, color: impl Fn(&Dot, [f32; 2]) -> Rgb) -> Vec<(Polyline, Rgb)> {
    let viewport = frame.projector.viewport;
    let neighbours = |index: usize| {
        NEIGHBOURS.into_iter().filter_map(move |(dx, dy)| {
            let (x, y) = (
                (index % viewport.width).wrapping_add_signed(dx),
                (index / viewport.width).wrapping_add_signed(dy),
            );
            (x < viewport.width && y < viewport.height).then(|| y * viewport.width + x)
        })
    };
    let mut waiting: Vec<bool> =
        frame.dots.iter().map(|dot| matches!(dot.mark, Mark::Contour(_))).collect();
    let mut pieces = Vec::new();
    for start in 0..waiting.len() {
        if !std::mem::take(&mut waiting[start]) {
            continue;
        }
        let mut chain = vec![start];
        for _direction in 0..2 {
            while let Some(next) = neighbours(chain[chain.len() - 1]).find(|next| waiting[*next]) {
                waiting[next] = false;
                chain.push(next);
            }
            // Reach over to whatever it ends against, which closes loops and joins creases.
            let recent = &chain[chain.len().saturating_sub(3)..];
            let met = neighbours(chain[chain.len() - 1])
                .find(|next| frame.dots[*next].mark.is_solid() && !recent.contains(next));
            chain.extend(met);
            chain.reverse();
        }
        let smooth = smoothed(chain.iter().map(|index| centre(frame, *index)).collect());
        let colors: Vec<Rgb> =
            chain.iter().map(|index| color(&frame.dots[*index], centre(frame, *index))).collect();
        let mut first = 0;
        for run in colors.chunk_by(|a, b| a == b) {
            let mut line = vec![smooth[first]];
            simplify(&smooth[first..smooth.len().min(first + run.len() + 1)], &mut line);
            pieces.push((line, run[0]));
            first += run.len();
        }
    }
    pieces
}

/// Averages away the stair steps. The ends stay put.
fn smoothed(mut points: Polyline) -> Polyline {
    for _ in 0..6 {
        let before = points.clone();
        for (point, three) in points.iter_mut().skip(1).zip(before.windows(3)) {
            *point = [0, 1].map(|axis| (three[0][axis] + three[1][axis] + three[2][axis]) / 3.0);
        }
    }
    points
}

/// Appends the points after the first that matter, by Ramer, Douglas and Peucker's method.
fn simplify(points: &[[f32; 2]], kept: &mut Polyline) {
    let (first, last) = (points[0], points[points.len() - 1]);
    let (across, down) = (last[0] - first[0], last[1] - first[1]);
    let stray = |[x, y]: [f32; 2]| match across.hypot(down) {
        length if length < 1.0 => (x - first[0]).hypot(y - first[1]),
        length => (across * (y - first[1]) - down * (x - first[0])).abs() / length,
    };
    match (1..points.len().saturating_sub(1))
        .max_by(|a, b| stray(points[*a]).total_cmp(&stray(points[*b])))
    {
        Some(worst) if stray(points[worst]) > TOLERANCE => {
            simplify(&points[..=worst], kept);
            simplify(&points[worst..], kept);
        }
        _ => kept.push(last),
    }
}
