//! Text over the picture: the scene's labels, and the legend for height.

use super::{CELL, Colors, Glyphs, Look, Palette, Role};
use crate::render::Frame;
use crate::text::rounded;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use std::borrow::Cow;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

impl Glyphs {
    /// Text as this kind of output may hold it.
    pub(crate) fn spell(self, text: &str) -> Cow<'_, str> {
        if self != Self::Ascii || text.is_ascii() {
            return text.into();
        }
        text.graphemes(true)
            .map(|grapheme| if grapheme.is_ascii() { grapheme } else { "?" })
            .collect()
    }
}

/// Centres each label on its anchor. One that would touch a nearer label is left out. With no
/// palette they take the foreground colour, which both lenses of an anaglyph pass.
pub fn draw_labels(
    frame: &Frame,
    look: &Look,
    palette: Option<&Palette>,
    area: Rect,
    buffer: &mut Buffer,
) {
    let mut taken: Vec<Rect> = Vec::new();
    for label in frame.labels {
        let text = look.glyphs.spell(&label.text);
        let width = text.width().min(area.width.into()) as u16;
        let column = (label.position[0] as usize / CELL[0]) as u16;
        let left = area.x + column.saturating_sub(width / 2).min(area.width - width);
        let row = area.y + ((label.position[1] as usize / CELL[1]) as u16).min(area.height - 1);
        let with_gap = Rect::new(left, row, width + 1, 1);
        if !taken.iter().any(|other| other.intersects(with_gap)) {
            let color = look.colors.show(
                palette.and_then(|palette| palette.color(&label.dot, label.position, Role::Text)),
                look.background,
            );
            buffer.set_stringn(left, row, text, width.into(), Style::new().fg(color));
            taken.push(with_gap);
        }
    }
}

/// The ramp for height, in the bottom right corner, between the values at its ends.
pub fn draw_legend(look: &Look, [lowest, highest]: [f64; 2], area: Rect, buffer: &mut Buffer) {
    const STEPS: u16 = 12;
    let [low, high] =
        [lowest, highest].map(|height| format!(" {} ", rounded(height, highest - lowest, 3)));
    let width = (low.len() + high.len()) as u16 + STEPS;
    if look.colors == Colors::Never || width > area.width || area.height < 4 || lowest > highest {
        return;
    }
    let (left, row) = (area.right() - width, area.bottom() - 1);
    let swatch = if look.glyphs == Glyphs::Ascii { "#" } else { "█" };
    buffer.set_string(
        left,
        row,
        format!("{low}{}{high}", swatch.repeat(STEPS.into())),
        Style::reset(),
    );
    for step in 0..STEPS {
        let color = look.background.ramp(f32::from(step) / f32::from(STEPS - 1));
        buffer[(left + low.len() as u16 + step, row)]
            .set_fg(look.colors.show(Some(color), look.background));
    }
}
