//! ASCII for a cell that lines pass through, by their direction and their height in the cell.

use super::grid::{CELL, CellDots, Place, cell_dots};
use crate::render::{Frame, Mark, Slope};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Level,
    /// A slope that is too shallow for a slash. It climbs through `_.-'` instead.
    Gentle,
    Rising,
    Falling,
    Upright,
}
use Direction::{Falling, Gentle, Level, Rising, Upright};

/// Returns the direction of a line's mark, or `None` for a point. A slash in a cell twice as tall
/// as wide stands at 63°.
fn direction(mark: Mark) -> Option<Direction> {
    let (Mark::Line(Slope(degrees)) | Mark::Contour(Slope(degrees))) = mark else { return None };
    Some(match degrees {
        0..=3 | 177.. => Level,
        4..=36 | 144..=176 => Gentle,
        37..=76 => Rising,
        77..=103 => Upright,
        104..=143 => Falling,
    })
}

/// The dots of a cell that run one way.
struct Presence {
    count: usize,
    /// The mean row of the dots, from 0 at the top of the cell to 3 at the bottom.
    mean_row: f32,
}

fn presence(dots: &CellDots, wanted: Option<Direction>) -> Presence {
    let mut count = 0;
    let mut rows = 0;
    for (index, dot) in dots.iter().enumerate() {
        if dot.mark.is_solid() && direction(dot.mark) == wanted {
            count += 1;
            rows += index / CELL[0];
        }
    }
    Presence { count, mean_row: rows as f32 / count.max(1) as f32 }
}

pub fn by_shape(frame: &Frame, dots: &CellDots, place: Place) -> char {
    let count_of = |direction: Direction| presence(dots, Some(direction)).count;
    // A level line crosses a cell in two dots and an upright one in four, so its dots count for more.
    let strength = |direction: &Direction| {
        count_of(*direction) * if matches!(direction, Level | Gentle) { 3 } else { 2 }
    };
    let main =
        [Gentle, Level, Falling, Rising, Upright].into_iter().max_by_key(strength).unwrap_or(Level);
    let Presence { count, mean_row } = presence(dots, Some(main));
    if count == 0 {
        return points(dots);
    }
    if count_of(Upright) >= 2 && count_of(Level) >= 1 {
        return '+';
    }
    // A steep line that straddles two cells of a row belongs to the one that has more of it.
    let count_beside = |column: usize| match column < frame.viewport().width / CELL[0] {
        true => presence(&cell_dots(frame, Place { column, ..place }), Some(main)).count,
        false => 0,
    };
    let gives_way = || {
        count <= 2
            && (count_beside(place.column.wrapping_sub(1)) >= 2
                || count_beside(place.column + 1) > count)
    };
    match main {
        Level if mean_row > 2.5 => '_',
        Level => '-',
        Gentle if mean_row < 0.75 => '\'',
        Gentle if mean_row < 1.75 => '-',
        Gentle if mean_row < 2.75 => '.',
        Gentle => '_',
        Upright if gives_way() => ' ',
        _ if count == 1 && gives_way() => ' ',
        _ if count == 1 && mean_row < 0.5 => '\'',
        _ if count == 1 && mean_row > 2.5 => '.',
        Upright => '|',
        Rising => '/',
        Falling => '\\',
    }
}

fn points(dots: &CellDots) -> char {
    match presence(dots, None).count {
        0..=1 => '.',
        2..=3 => ':',
        4..=5 => '*',
        _ => '#',
    }
}
