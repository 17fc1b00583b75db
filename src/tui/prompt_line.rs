//! Drawing the prompt in place of the status bar, with Tab's choices above it.

use crate::cells::Glyphs;
use crate::state::Prompt;
use crate::text::fitted;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::widgets::{Clear, Widget};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

const HINT: &str = "Tab completes  :q quits  Esc cancels ";
/// The choices cover no more rows of the picture than this.
const MOST_CHOICE_ROWS: usize = 6;
const CHOICE_GAP: usize = 2;

/// `bar` is one row. The cursor is a reversed cell, since the terminal's own is hidden.
pub fn draw(prompt: &Prompt, glyphs: Glyphs, bar: Rect, buffer: &mut Buffer) {
    let width = usize::from(bar.width);
    let (before, after) = prompt.halves();
    let before = format!(":{}", glyphs.spell(before));
    let after = format!("{} ", glyphs.spell(after));
    Clear.render(bar, buffer);
    if before.width() + after.width() + HINT.len() < width {
        let dim = Style::new().add_modifier(Modifier::DIM);
        buffer.set_string(bar.right() - HINT.len() as u16, bar.y, HINT, dim);
    }
    // A long line scrolls, so that the cursor stays in view.
    let mut taken = 0;
    let fitting = before.grapheme_indices(true).rev().take_while(|(_, grapheme)| {
        taken += grapheme.width();
        taken + 2 <= width
    });
    let before = &before[fitting.last().map_or(before.len(), |(start, _)| start)..];
    let (cursor, rest) = after.split_at(after.graphemes(true).next().map_or(0, str::len));
    let mut x = bar.x;
    for (text, modifier) in
        [(before, Modifier::empty()), (cursor, Modifier::REVERSED), (rest, Modifier::empty())]
    {
        let style = Style::new().add_modifier(modifier);
        x = buffer.set_stringn(x, bar.y, text, usize::from(bar.right() - x), style).0;
    }
    draw_choices(prompt, glyphs, bar, buffer);
}

/// Shows the page of the choices that has the chosen one.
fn draw_choices(prompt: &Prompt, glyphs: Glyphs, bar: Rect, buffer: &mut Buffer) {
    let (choices, chosen) = prompt.choices();
    let width = usize::from(bar.width);
    let mut rows: Vec<Vec<(usize, String)>> = Vec::new();
    let mut taken = width;
    for (place, choice) in choices.iter().enumerate() {
        let text = fitted(&glyphs.spell(choice), width.saturating_sub(CHOICE_GAP));
        if taken + text.width() + CHOICE_GAP > width {
            rows.push(Vec::new());
            taken = 0;
        }
        taken += text.width() + CHOICE_GAP;
        rows.last_mut().into_iter().for_each(|row| row.push((place, text.clone())));
    }
    let has_chosen = |page: &&[Vec<(usize, String)>]| {
        chosen.is_none_or(|chosen| page.iter().flatten().any(|(place, _)| *place == chosen))
    };
    let room = MOST_CHOICE_ROWS.min(bar.y.into());
    let Some(page) = rows.chunks(room.max(1)).find(has_chosen).filter(|_| room > 0) else { return };
    for (row, y) in page.iter().zip(bar.y - page.len() as u16..) {
        Clear.render(Rect { y, ..bar }, buffer);
        let mut x = bar.x + 1;
        for (place, text) in row {
            let modifier =
                if chosen == Some(*place) { Modifier::REVERSED } else { Modifier::empty() };
            buffer.set_string(x, y, text, Style::new().add_modifier(modifier));
            x += (text.width() + CHOICE_GAP) as u16;
        }
    }
}
