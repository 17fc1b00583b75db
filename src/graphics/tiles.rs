//! The pixels that a terminal is showing, brought up to date a rectangle at a time. On a fast link
//! that is one rectangle. On a slow one each is small enough not to keep a key waiting.

use super::kitty::{self, Placement};
use super::placeholders;
use super::{Protocol, Sheet, iterm2};
use ratatui::layout::{Position, Rect};
use std::io;

/// A tile is a whole number of strips tall. Squarish tiles compress better than single rows do.
const STRIP_ROWS: u16 = 3;
/// The cost of a cell of bare paper, as a share of the cost of a cell with something in it.
const PAPER_WEIGHT: f64 = 0.01;
/// The bytes for each pixel that are assumed before any tile has been encoded.
const USUAL_BYTES_A_PIXEL: f64 = 1.0;
/// A tile is planned to fill this much of its budget, since its size is only a guess.
const PLANNED_SHARE: f64 = 0.85;
/// With less than this share of the budget left, another tile is not worth its header.
const LEAST_SHARE: f64 = 0.4;

/// The amount that a link can take at once.
#[derive(Clone, Copy)]
pub struct Budget {
    pub bytes: usize,
    pub seconds_a_byte: f64,
}

impl Budget {
    pub fn less(self, spent: usize) -> Self {
        Self { bytes: self.bytes.saturating_sub(spent), ..self }
    }
}

/// The content that a cell shows, or should show.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Content {
    #[default]
    Unknown,
    Text,
    /// Pixels that have this hash.
    Pixels(u64),
}

#[derive(Default)]
pub struct PixelScreen {
    /// The content of each cell of the sheet, row by row.
    shown: Vec<Content>,
    images: KittyImages,
    /// The bytes for each pixel of the last tile that had much in it.
    bytes_a_pixel: Option<f64>,
}

/// The outcome of an update.
pub struct Progress {
    pub tiles: Vec<Rect>,
    /// An estimate of the bytes still to send, which is zero only if everything has been sent.
    pub bytes_left: usize,
}

/// The sheet, and what each of its cells should show.
struct Wanted<'a> {
    sheet: &'a Sheet,
    contents: Vec<Content>,
}

impl Wanted<'_> {
    fn has_text(&self, at: Position) -> bool {
        self.contents[self.sheet.index_of(at)] == Content::Text
    }

    /// Returns the cost of sending some cells, counted in pixels that have something in them.
    fn weight(&self, cells: impl Iterator<Item = Position>) -> f64 {
        let is_bare = |at: Position| self.sheet.patch(at).is_paper || self.has_text(at);
        let cells: f64 = cells.map(|at| if is_bare(at) { PAPER_WEIGHT } else { 1.0 }).sum();
        cells * f64::from(self.sheet.graphics.cell.area())
    }
}

impl PixelScreen {
    /// Deletes the images that text would not replace, and counts on no pixels from now on.
    pub fn clear(&mut self, out: &mut String) {
        out.push_str(&self.removal());
        self.images = KittyImages::default();
        self.shown.clear();
    }

    /// Returns the commands that delete every image that text would not replace.
    pub fn removal(&self) -> String {
        let mut out = String::new();
        for slot in 0..self.images.slots.len() {
            kitty::delete(slot, self.images.is_in_tmux, &mut out);
        }
        out
    }

    /// Returns whether a cell has its pixels of this sheet.
    pub fn shows(&self, sheet: &Sheet, at: Position) -> bool {
        self.shown.get(sheet.index_of(at)) == Some(&Content::Pixels(sheet.patch(at).hash))
    }

    /// Appends at least one tile, if any is out of date, and more within the budget. The
    /// sheet must have the size of the last one, unless the screen has been cleared.
    pub fn update(
        &mut self,
        sheet: &Sheet,
        has_text: impl Fn(Position) -> bool,
        budget: Budget,
        out: &mut String,
    ) -> io::Result<Progress> {
        let content =
            |at| if has_text(at) { Content::Text } else { Content::Pixels(sheet.patch(at).hash) };
        let wanted = Wanted { sheet, contents: sheet.area.positions().map(content).collect() };
        self.shown.resize(wanted.contents.len(), Content::Unknown);
        for index in self.images.condemn_those_over_text(&wanted) {
            self.shown[index] = Content::Unknown;
        }
        let cells = self.shown.iter_mut().zip(&wanted.contents);
        for (shown, _) in cells.filter(|(_, wanted)| **wanted == Content::Text) {
            *shown = Content::Text;
        }

        let start = out.len();
        let mut tiles = Vec::new();
        loop {
            let room = budget.less(out.len() - start);
            if !tiles.is_empty() && (room.bytes as f64) < LEAST_SHARE * budget.bytes as f64 {
                break;
            }
            let Some(tile) = self.send_tile(&wanted, room, out)? else { break };
            tiles.push(tile);
        }
        self.images.delete_unseen(out);
        let stale = sheet.area.positions().filter(|at| self.is_stale(&wanted, *at));
        let bytes_left = (wanted.weight(stale) * self.bytes_a_pixel()).ceil() as usize;
        Ok(Progress { tiles, bytes_left })
    }

    fn bytes_a_pixel(&self) -> f64 {
        self.bytes_a_pixel.unwrap_or(USUAL_BYTES_A_PIXEL)
    }

    fn is_stale(&self, wanted: &Wanted, at: Position) -> bool {
        let index = wanted.sheet.index_of(at);
        self.shown[index] != wanted.contents[index]
    }

    fn send_tile(
        &mut self,
        wanted: &Wanted,
        budget: Budget,
        out: &mut String,
    ) -> io::Result<Option<Rect>> {
        let start = out.len();
        let mut allowance = PLANNED_SHARE * budget.bytes as f64 / self.bytes_a_pixel();
        while let Some(tile) = self.next_tile(wanted, allowance) {
            self.encode(wanted, tile, budget.seconds_a_byte, out)?;
            let bytes = out.len() - start;
            let weight = wanted.weight(tile.positions());
            let is_smallest = tile.width == 1 && tile.height <= STRIP_ROWS;
            if bytes > budget.bytes && !is_smallest {
                out.truncate(start);
                allowance = weight * PLANNED_SHARE * budget.bytes as f64 / bytes as f64;
                continue;
            }
            if !tile.positions().all(|at| wanted.sheet.patch(at).is_paper || wanted.has_text(at)) {
                self.bytes_a_pixel = Some(bytes as f64 / weight);
            }
            for index in tile.positions().map(|at| wanted.sheet.index_of(at)) {
                self.shown[index] = wanted.contents[index];
            }
            if matches!(wanted.sheet.graphics.protocol, Protocol::Kitty | Protocol::Placeholders) {
                self.images.add(wanted, tile);
            }
            return Ok(Some(tile));
        }
        Ok(None)
    }

    /// Returns the next tile to send. It covers the stale cells from the top, in as many whole
    /// strips as weigh no more than is allowed, or else in part of one strip.
    fn next_tile(&self, wanted: &Wanted, allowance: f64) -> Option<Rect> {
        let Sheet { area, graphics, .. } = wanted.sheet;
        let fits = |tile: &Rect| {
            tile.width <= graphics.largest.width / graphics.cell.width
                && tile.height <= graphics.largest.height / graphics.cell.height
                && wanted.weight(tile.positions()) <= allowance
        };
        let stale_in_strip = |top: u16| {
            let strip = Rect { y: top, height: STRIP_ROWS, ..*area }.intersection(*area);
            let stale = strip.positions().filter(|at| self.is_stale(wanted, *at));
            stale.map(|at| Rect::new(at.x, at.y, 1, 1)).reduce(Rect::union)
        };
        let tops = (0..area.height).step_by(STRIP_ROWS.into());
        let mut growing: Vec<Rect> = Vec::new();
        for strip in tops.filter_map(stale_in_strip) {
            growing.push(growing.last().map_or(strip, |above| above.union(strip)));
        }
        let all = *growing.last()?;
        // One image that is replaced whole is the least work for the terminal.
        let is_mostly_stale =
            2.0 * wanted.weight(all.positions()) > wanted.weight(area.positions());
        if graphics.protocol == Protocol::Kitty && is_mostly_stale && fits(area) {
            return Some(*area);
        }
        if !fits(&growing[0]) {
            growing = (1..=growing[0].width).map(|width| Rect { width, ..growing[0] }).collect();
        }
        Some(growing[growing.partition_point(fits).saturating_sub(1)])
    }

    fn encode(
        &self,
        wanted: &Wanted,
        tile: Rect,
        seconds_a_byte: f64,
        out: &mut String,
    ) -> io::Result<()> {
        let sheet = wanted.sheet;
        let has_text = |at| wanted.has_text(at);
        *out += &format!("\x1b[{};{}H", tile.y + 1, tile.x + 1);
        match sheet.graphics.protocol {
            Protocol::Sixel => sheet.sixel(tile, has_text, seconds_a_byte, out),
            Protocol::Placeholders => {
                let placement = self.images.placement(tile);
                kitty::place_virtually(
                    &sheet.png(tile, |_| false, seconds_a_byte)?,
                    &placement,
                    out,
                );
                placeholders::write(placement.slot, tile, has_text, out);
            }
            Protocol::Iterm2 => {
                iterm2::place(&sheet.png(tile, has_text, seconds_a_byte)?, tile.as_size(), out)
            }
            Protocol::Kitty => {
                kitty::place(
                    &sheet.png(tile, has_text, seconds_a_byte)?,
                    &self.images.placement(tile),
                    out,
                );
            }
        }
        Ok(())
    }
}

/// The images that a terminal with kitty's protocol holds. They pile up unless they are deleted.
#[derive(Default)]
struct KittyImages {
    /// The image in each slot, or `None` for a slot that is free again.
    slots: Vec<Option<KittyImage>>,
    /// For each cell, the slot of the image on top.
    on_top: Vec<Option<usize>>,
    placed: u32,
    is_in_tmux: bool,
}

struct KittyImage {
    tile: Rect,
    /// The cells in which the image has no hole.
    covered: Vec<usize>,
}

impl KittyImages {
    /// Returns the placement for a tile. It takes the slot of an image that it would hide, if there
    /// is one.
    fn placement(&self, tile: Rect) -> Placement {
        let is_hidden = |slot: &Option<KittyImage>| {
            slot.as_ref().is_some_and(|old| old.tile.union(tile) == tile)
        };
        let hidden = self.slots.iter().position(is_hidden);
        let free = self.slots.iter().position(Option::is_none);
        let slot = hidden.or(free).unwrap_or(self.slots.len());
        Placement { slot, level: self.placed, cells: tile.as_size() }
    }

    /// Notes that a tile has been given its placement.
    fn add(&mut self, wanted: &Wanted, tile: Rect) {
        let slot = self.placement(tile).slot;
        self.placed += 1;
        self.is_in_tmux = wanted.sheet.graphics.protocol == Protocol::Placeholders;
        let opaque = tile.positions().filter(|at| !wanted.has_text(*at));
        let covered: Vec<usize> = opaque.map(|at| wanted.sheet.index_of(at)).collect();
        self.on_top.resize(wanted.contents.len(), None);
        for index in &covered {
            self.on_top[*index] = Some(slot);
        }
        self.slots.resize_with(self.slots.len().max(slot + 1), || None);
        self.slots[slot] = Some(KittyImage { tile, covered });
    }

    /// Counts the images that would hide text as unseen, and returns the cells that showed them.
    fn condemn_those_over_text(&mut self, wanted: &Wanted) -> Vec<usize> {
        let hides_text = |slot: &Option<KittyImage>| {
            let mut covered = slot.iter().flat_map(|image| &image.covered);
            covered.any(|index| wanted.contents[*index] == Content::Text)
        };
        let is_condemned: Vec<bool> = self.slots.iter().map(hides_text).collect();
        let cells = self.on_top.iter_mut().enumerate();
        cells
            .filter_map(|(index, top)| top.take_if(|top| is_condemned[*top]).and(Some(index)))
            .collect()
    }

    fn delete_unseen(&mut self, out: &mut String) {
        let mut is_seen = vec![false; self.slots.len()];
        for slot in self.on_top.iter().flatten() {
            is_seen[*slot] = true;
        }
        for (slot, is_seen) in is_seen.into_iter().enumerate() {
            if self.slots[slot].take_if(|_| !is_seen).is_some() {
                kitty::delete(slot, self.is_in_tmux, out);
            }
        }
    }
}
