//! Turning the outlines that were found dot by dot into smooth strokes.

use crate::camera::Viewport;
use crate::render::{Dot, Frame, Mark};
use crate::scene::Rgb;

pub type Polyline = Vec<[f32; 2]>;

/// A simplified curve strays no further than this many dots.
const TOLERANCE: f32 = 0.25;
/// Ends this close, in dots, are one point.
const SAME_POINT: f32 = 0.01;
/// The number of passes that is enough to average away the longest stair steps that the eye
/// notices.
const SMOOTHING_PASSES: usize = 6;
/// A chain's last few dots are always beside its end, and are not something that it has met.
const TAIL_LENGTH: usize = 3;
/// The steps to a dot's neighbours. Sides come before corners, so that a walk skips no dot.
const NEIGHBOURS: [(isize, isize); 8] =
    [(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)];

/// Adds a segment, to the last line if it carries on from it, so that a pen need not lift.
pub fn append(lines: &mut Vec<Polyline>, [from, to]: [[f32; 2]; 2]) {
    let meets = |a: [f32; 2], b: [f32; 2]| (a[0] - b[0]).hypot(a[1] - b[1]) < SAME_POINT;
    let Some(line) = lines.last_mut() else {
        lines.push(vec![from, to]);
        return;
    };
    if line.len() == 2 && (meets(line[0], from) || meets(line[0], to)) {
        line.reverse();
    }
    let end = line[line.len() - 1];
    if meets(end, from) {
        line.push(to);
    } else if meets(end, to) {
        line.push(from);
    } else {
        lines.push(vec![from, to]);
    }
}

/// Returns every outline, in pieces of one colour. `marked` lists the dots that have any mark.
pub fn contours(
    frame: &Frame,
    marked: &[usize],
    color: impl Fn(&Dot) -> Rgb,
) -> Vec<(Polyline, Rgb)> {
    let mut is_waiting = vec![false; frame.dots.len()];
    for &index in marked {
        is_waiting[index] = matches!(frame.dots[index].mark, Mark::Contour(_));
    }
    let mut pieces = Vec::new();
    for &start in marked {
        if !is_waiting[start] {
            continue;
        }
        let chain = chain_through(start, frame, &mut is_waiting);
        let smooth = smoothed(chain.iter().map(|index| frame.viewport().centre(*index)).collect());
        let colors: Vec<Rgb> = chain.iter().map(|index| color(&frame.dots[*index])).collect();
        let mut first = 0;
        for run in colors.chunk_by(|a, b| a == b) {
            // Each piece runs on to where the next begins.
            let end = smooth.len().min(first + run.len() + 1);
            let mut line = vec![smooth[first]];
            simplify(&smooth[first..end], &mut line);
            pieces.push((line, run[0]));
            first += run.len();
        }
    }
    pieces
}

/// Walks both ways from `start` along the dots that are waiting, and takes them.
fn chain_through(start: usize, frame: &Frame, is_waiting: &mut [bool]) -> Vec<usize> {
    let beside_end = |chain: &[usize]| neighbours(frame.viewport(), chain[chain.len() - 1]);
    let mut chain = vec![start];
    is_waiting[start] = false;
    for _direction in 0..2 {
        while let Some(next) = beside_end(&chain).find(|next| is_waiting[*next]) {
            is_waiting[next] = false;
            chain.push(next);
        }
        // The chain reaches over to whatever it ends against, which closes loops and joins creases.
        let tail = &chain[chain.len().saturating_sub(TAIL_LENGTH)..];
        let met = beside_end(&chain)
            .find(|next| frame.dots[*next].mark.is_solid() && !tail.contains(next));
        chain.extend(met);
        chain.reverse();
    }
    chain
}

fn neighbours(viewport: Viewport, index: usize) -> impl Iterator<Item = usize> {
    NEIGHBOURS.into_iter().filter_map(move |(across, down)| {
        let column = (index % viewport.width).wrapping_add_signed(across);
        let row = (index / viewport.width).wrapping_add_signed(down);
        (column < viewport.width && row < viewport.height).then(|| row * viewport.width + column)
    })
}

/// Averages away the stair steps. The ends stay put.
fn smoothed(mut points: Polyline) -> Polyline {
    for _ in 0..SMOOTHING_PASSES {
        let before = points.clone();
        for (point, three) in points.iter_mut().skip(1).zip(before.windows(3)) {
            *point = [0, 1].map(|axis| (three[0][axis] + three[1][axis] + three[2][axis]) / 3.0);
        }
    }
    points
}

/// Appends the points after the first that matter, by Ramer, Douglas and Peucker's method.
fn simplify(points: &[[f32; 2]], kept: &mut Polyline) {
    let first = points[0];
    let last = points[points.len() - 1];
    let across = last[0] - first[0];
    let down = last[1] - first[1];
    let length = across.hypot(down);
    let stray = |index: usize| {
        let x = points[index][0] - first[0];
        let y = points[index][1] - first[1];
        // A loop's ends give no line to measure from.
        if length < 1.0 { x.hypot(y) } else { (across * y - down * x).abs() / length }
    };
    let inner = 1..points.len().saturating_sub(1);
    match inner.max_by(|a, b| stray(*a).total_cmp(&stray(*b))) {
        Some(worst) if stray(worst) > TOLERANCE => {
            simplify(&points[..=worst], kept);
            simplify(&points[worst..], kept);
        }
        _ => kept.push(last),
    }
}
