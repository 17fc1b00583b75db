//! Drawing a picture into the cells of a buffer.

use super::blocks::Block;
use super::glyphs::GlyphChooser;
use super::grid::{CELL, CellDots, Place, cell_dots, is_blank, places};
use super::surface::{self, FittedCells};
use super::{CellFormat, Colors, ShadedCells, plots, screen};
use crate::picture::{Area, Background, Eye, Picture, Role, Text, standing_out};
use crate::render::{Dot, Frame, Mark, Surface};
use crate::scene::Rgb;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier, Style};

/// Draws a picture that was made for `format.medium(area)`, into cells that are blank.
pub fn draw(
    picture: &Picture,
    format: CellFormat,
    area: Rect,
    buffer: &mut Buffer,
    shaded_cells: &mut ShadedCells,
) {
    shaded_cells.clear();
    shaded_cells.0.resize(buffer.content.len(), None);
    let look = picture.look;
    let chooser = GlyphChooser {
        glyphs: format.glyphs,
        background: look.background,
        scale: look.scale.filter(|scale| scale.is_of_a_field()),
        has_color: !look.is_monochrome && !look.is_anaglyph,
    };
    let mut painter =
        CellPainter { chooser, colors: format.colors, area, buffer, backdrops: Vec::new() };
    match &picture.eyes[..] {
        [left, right] if picture.look.is_anaglyph => painter.anaglyph(&left.frame, &right.frame),
        eyes => {
            for eye in eyes {
                match &eye.frame.surface {
                    Some(surface) => painter.surface_and_wires(eye, surface),
                    None => painter.dots(eye, shaded_cells),
                }
            }
        }
    }
    for ([column, row], glyph, color) in plots::cells(&picture.plots, format.glyphs) {
        let at = painter.position(column, row);
        let color = painter.show(color);
        painter.buffer[at].set_char(glyph).set_fg(color);
    }
    painter.lettering(picture);
}

/// Writes only the picture's text, and leaves every other cell to its pixels. Its lettering must
/// step by whole cells.
pub fn draw_over_pixels(picture: &Picture, format: CellFormat, area: Rect, buffer: &mut Buffer) {
    for at in area.positions() {
        screen::leave_to_pixels(&mut buffer[at]);
    }
    let [cell_width, cell_height] = picture.medium.lettering.step;
    for text in &picture.texts {
        let x = area.x + (text.area.left / cell_width) as u16;
        let y = area.y + (text.area.top / cell_height) as u16;
        let color = format.colors.show(text.color, picture.look.background);
        buffer.set_stringn(x, y, &text.text, text.area.width / cell_width, Style::new().fg(color));
    }
}

struct CellPainter<'a> {
    chooser: GlyphChooser<'a>,
    colors: Colors,
    area: Rect,
    buffer: &'a mut Buffer,
    /// The surface's colour in each cell of the buffer that it has been drawn in.
    backdrops: Vec<Option<Rgb>>,
}

impl CellPainter<'_> {
    fn surface_and_wires(&mut self, eye: &Eye, surface: &Surface) {
        self.backdrops.resize(self.buffer.content.len(), None);
        let cells = FittedCells::new(eye, surface, self.chooser.glyphs);
        for (index, (place, fitted)) in places(&eye.frame).zip(&cells.list).enumerate() {
            let at =
                self.position(eye.left / CELL[0] + place.column, eye.top / CELL[1] + place.row);
            self.backdrops[self.buffer.index_of(at.x, at.y)] = fitted.backdrop;
            let dots = match fitted.block {
                _ if !is_blank(&eye.frame, place) => cell_dots(&eye.frame, place),
                Block::Empty if cells.needs_dots(index) => surface::as_dots(surface, place),
                block => {
                    self.block(at, block);
                    continue;
                }
            };
            let glyph = self.chooser.glyph(&eye.frame, &dots, place);
            let color = eye.palette.color(&leading_dot(&dots), Role::Line);
            let style = self.style_on(fitted.backdrop, color);
            self.buffer[at].set_char(glyph).set_style(style);
        }
    }

    fn block(&mut self, at: Position, block: Block) {
        let show = |color: Rgb| self.colors.show_tone(color);
        let cell = &mut self.buffer[at];
        match block {
            Block::Empty => {}
            // A space leaves no seam, whatever the font.
            Block::Full(color) => cell.bg = show(color),
            Block::TwoColors { glyph, ink, paper } => {
                cell.bg = show(paper);
                let ink = show(ink);
                if ink != cell.bg {
                    cell.set_char(glyph).set_fg(ink);
                }
            }
            Block::Partial { glyph, color, is_reversed } => {
                cell.set_char(glyph).set_fg(show(color));
                cell.modifier.set(Modifier::REVERSED, is_reversed);
            }
        }
    }

    /// Returns the style for a mark of this colour, over the surface if there is one.
    fn style_on(&self, backdrop: Option<Rgb>, color: Option<Rgb>) -> Style {
        let style = Style::new().remove_modifier(Modifier::REVERSED);
        let Some(backdrop) = backdrop else { return style.fg(self.show(color)) };
        let color = color.map_or(Background::behind(backdrop).foreground(), |color| {
            standing_out(color, backdrop)
        });
        style.fg(self.show(Some(color))).bg(self.colors.show_tone(backdrop))
    }

    fn lettering(&mut self, picture: &Picture) {
        for swatch in &picture.swatches {
            let at = self.corner(swatch.area);
            let frame = &picture.eyes[0].frame;
            let place =
                Place { column: swatch.area.left / CELL[0], row: swatch.area.top / CELL[1] };
            let color = match frame.surface {
                _ if !self.chooser.has_color => Color::Reset,
                Some(_) => self.colors.show_tone(swatch.color),
                None => self.show(Some(swatch.color)),
            };
            let style = Style::new().fg(color).remove_modifier(Modifier::REVERSED);
            self.buffer[at]
                .set_char(self.chooser.swatch(frame, swatch.paint, place))
                .set_style(style);
        }
        for text in &picture.texts {
            self.text(text);
        }
    }

    fn dots(&mut self, eye: &Eye, shaded_cells: &mut ShadedCells) {
        for place in places(&eye.frame) {
            if is_blank(&eye.frame, place) {
                continue;
            }
            let dots = cell_dots(&eye.frame, place);
            let glyph = self.chooser.glyph(&eye.frame, &dots, place);
            if glyph == ' ' {
                continue;
            }
            let lead = leading_dot(&dots);
            let color = self.show(eye.palette.color(&lead, Role::of(lead.mark)));
            let at =
                self.position(eye.left / CELL[0] + place.column, eye.top / CELL[1] + place.row);
            self.buffer[at].set_char(glyph).set_fg(color);
            shaded_cells.0[self.buffer.index_of(at.x, at.y)] =
                (lead.mark == Mark::Face).then_some(glyph);
        }
    }

    /// Draws both eyes' dots. A cell has one colour, so it takes the colour for the eyes that see
    /// it.
    fn anaglyph(&mut self, left: &Frame, right: &Frame) {
        for place in places(left) {
            let left_dots = cell_dots(left, place);
            let right_dots = cell_dots(right, place);
            let is_left_seen = self.chooser.glyph(left, &left_dots, place) != ' ';
            let is_right_seen = self.chooser.glyph(right, &right_dots, place) != ' ';
            if !is_left_seen && !is_right_seen {
                continue;
            }
            let stronger = |dot: usize| {
                std::cmp::max_by_key(left_dots[dot], right_dots[dot], |dot| (dot.mark, dot.light))
            };
            let frame = if is_left_seen { left } else { right };
            let glyph = self.chooser.glyph(frame, &std::array::from_fn(stronger), place);
            let color = self.chooser.background.anaglyph([is_left_seen, is_right_seen]);
            let at = self.position(place.column, place.row);
            self.buffer[at].set_char(glyph).set_fg(self.colors.show_pure(color));
        }
    }

    /// Writes text on one colour from end to end, which reads better than each cell's own.
    fn text(&mut self, Text { area, text, color, is_of_the_legend, .. }: &Text) {
        let at = self.corner(*area);
        let width = area.width / CELL[0];
        let first = self.buffer.index_of(at.x, at.y);
        let behind = self.backdrops.get(first..first + width).unwrap_or_default();
        let backdrop = behind.iter().skip(width / 2).chain(behind).find_map(|backdrop| *backdrop);
        let style = match backdrop {
            Some(_) if *is_of_the_legend => self.style_on(None, *color).bg(Color::Reset),
            _ => self.style_on(backdrop, *color),
        };
        self.buffer.set_stringn(at.x, at.y, text, width, style);
    }

    fn corner(&self, area: Area) -> Position {
        self.position(area.left / CELL[0], area.top / CELL[1])
    }

    fn show(&self, color: Option<Rgb>) -> Color {
        self.colors.show(color, self.chooser.background)
    }

    fn position(&self, column: usize, row: usize) -> Position {
        Position::new(self.area.x + column as u16, self.area.y + row as u16)
    }
}

/// Returns the dot whose colour a cell takes, which is the nearest. A line's dot comes before any
/// dot of shading.
fn leading_dot(dots: &CellDots) -> Dot {
    let mut lead = &Dot::EMPTY;
    for dot in dots {
        let is_same_kind = dot.mark.is_solid() == lead.mark.is_solid();
        let leads = if is_same_kind { dot.beats(lead) } else { dot.mark.is_solid() };
        if leads {
            lead = dot;
        }
    }
    *lead
}
