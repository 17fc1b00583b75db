//! ASCII for a cell that lines pass through, by their direction and their height in the cell.

use super::{CELL, CellDots, cell_dots};
use crate::render::{Frame, Mark};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Slope {
    Level,
    /// Too shallow for a slash: it climbs through `_.-'` instead.
    Gentle,
    Rising,
    Falling,
    Upright,
}

/// A slash in a cell twice as tall as wide stands at 63°.
fn slope(mark: Mark) -> Option<Slope> {
    let (Mark::Line(degrees) | Mark::Contour(degrees)) = mark else { return None };
    Some(match degrees {
        0..=3 | 177.. => Slope::Level,
        4..=36 | 144..=176 => Slope::Gentle,
        37..=76 => Slope::Rising,
        77..=103 => Slope::Upright,
        104..=143 => Slope::Falling,
    })
}

/// How many of a cell's dots have this slope, and their mean row.
fn presence(dots: &CellDots, wanted: Option<Slope>) -> (usize, f32) {
    let places =
        (0..8).filter(|place| dots[*place].mark.is_solid() && slope(dots[*place].mark) == wanted);
    let (count, rows) = places.fold((0, 0), |(count, rows), place| (count + 1, rows + place / 2));
    (count, rows as f32 / count.max(1) as f32)
}

pub fn by_shape(frame: &Frame, dots: &CellDots, column: usize, row: usize) -> char {
    use Slope::*;
    // A level line crosses a cell in two dots and an upright one in four.
    let strength = |slope: Slope| {
        presence(dots, Some(slope)).0 * if matches!(slope, Level | Gentle) { 3 } else { 2 }
    };
    let main = [Gentle, Level, Falling, Rising, Upright]
        .into_iter()
        .max_by_key(|slope| strength(*slope))
        .unwrap_or(Level);
    let (count, height) = presence(dots, Some(main));
    if count == 0 {
        return points(dots);
    }
    if strength(Upright) >= 4 && strength(Level) >= 3 {
        return '+';
    }
    // A steep line that straddles two cells of a row belongs to the one that has more of it.
    let columns = frame.projector.viewport.width / CELL[0];
    let beside = |column: usize| {
        if column < columns { presence(&cell_dots(frame, column, row), Some(main)).0 } else { 0 }
    };
    let yields = || {
        count <= 2 && (beside(column.wrapping_sub(1)) >= count.max(2) || beside(column + 1) > count)
    };
    match main {
        Level if height > 2.5 => '_',
        Level => '-',
        Gentle if height < 0.75 => '\'',
        Gentle if height < 1.75 => '-',
        Gentle if height < 2.75 => '.',
        Gentle => '_',
        Upright if yields() => ' ',
        _ if count == 1 && yields() => ' ',
        _ if count == 1 && height < 0.5 => '\'',
        _ if count == 1 && height > 2.5 => '.',
        Upright => '|',
        Rising => '/',
        Falling => '\\',
    }
}

fn points(dots: &CellDots) -> char {
    match presence(dots, None) {
        (0..=1, _) => '.',
        (2..=3, _) => ':',
        (4..=5, _) => '*',
        _ => '#',
    }
}
