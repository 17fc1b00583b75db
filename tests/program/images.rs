//! The images in a terminal's input, read by each protocol's specification, and what they leave on
//! its screen.

use crate::blocks::CELL;
use crate::run::{Image, side};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use std::collections::{BTreeMap, HashMap};

const ST: &str = "\x1b\\";
/// Takes the place of the text in a cell that a sixel or iTerm2 image has been drawn on.
const PAINTED: &str = "\u{e000}";

type Keys = HashMap<String, String>;

pub enum Piece {
    Text(String),
    /// `is_drawn` is false for a pixel that is left as it was.
    Sixel {
        image: Image,
        is_drawn: Vec<bool>,
    },
    Iterm2(Image),
    Kitty {
        image: Image,
        is_opaque: Vec<bool>,
        keys: Keys,
    },
    KittyDeletion {
        id: String,
    },
}

/// Up to the first sequence that is not all there.
pub fn pieces(mut output: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut chunks: Option<(Keys, String)> = None;
    while let Some((start, end)) = next_image(output) {
        assert!(start == 0 || chunks.is_none(), "text between the chunks of an image");
        pieces.push(Piece::Text(output[..start].into()));
        let Some(length) = output[start..].find(end) else { return pieces };
        let (sequence, rest) = output[start..].split_at(length + end.len());
        output = rest;
        let body = &sequence[2..length];
        pieces.extend(match sequence.as_bytes()[1] {
            b'P' => Some(sixel(sequence)),
            b']' => Some(iterm2(body)),
            _ => kitty(&body[1..], &mut chunks),
        });
    }
    pieces.push(Piece::Text(output.into()));
    pieces
}

/// Where it starts, and what ends it.
fn next_image(output: &str) -> Option<(usize, &'static str)> {
    let kinds = [("\x1b_G", ST), ("\x1bP", ST), ("\x1b]1337;", "\x07")];
    output.match_indices('\x1b').find_map(|(at, _)| {
        kinds.iter().find(|(start, _)| output[at..].starts_with(start)).map(|(_, end)| (at, *end))
    })
}

fn keys(list: &str, separator: char) -> Keys {
    let pairs = list.split(separator).map(|pair| pair.split_once('=').unwrap());
    pairs.map(|(key, value)| (key.into(), value.into())).collect()
}

fn sixel(sequence: &str) -> Piece {
    let decoded = icy_sixel::SixelImage::decode(sequence.as_bytes()).unwrap();
    let (pixels, _) = decoded.pixels.as_chunks::<4>();
    let colors = pixels.iter().map(|[red, green, blue, _]| [*red, *green, *blue]);
    Piece::Sixel {
        image: Image { width: decoded.width, pixels: colors.collect() },
        is_drawn: pixels.iter().map(|pixel| pixel[3] > 0).collect(),
    }
}

fn iterm2(body: &str) -> Piece {
    let (arguments, data) = body.strip_prefix("1337;File=").unwrap().split_once(':').unwrap();
    let keys = keys(arguments, ';');
    let png = STANDARD.decode(data).unwrap();
    assert_eq!((&*keys["inline"], keys["size"].parse()), ("1", Ok(png.len())));
    let image = Image::of_png(&png);
    assert_covers(&image, keys.get("width"), keys.get("height"));
    Piece::Iterm2(image)
}

fn kitty(body: &str, chunks: &mut Option<(Keys, String)>) -> Option<Piece> {
    let (list, data) = body.split_once(';').unwrap_or((body, ""));
    let keys = keys(list, ',');
    match keys.get("a").map(String::as_str) {
        Some("q") => return None,
        Some("d") => return Some(Piece::KittyDeletion { id: keys["i"].clone() }),
        _ => assert!(data.len() <= 4096 && data.len().is_multiple_of(4)),
    }
    let is_last = keys["m"] == "0";
    chunks.get_or_insert((keys, String::new())).1 += data;
    let (keys, data) = chunks.take_if(|_| is_last)?;
    assert_eq!(["a", "f", "q"].map(|key| &*keys[key]), ["T", "100", "2"]);
    let (image, is_opaque) = Image::with_opacity(&STANDARD.decode(data).unwrap());
    assert_covers(&image, keys.get("c"), keys.get("r"));
    Some(Piece::Kitty { image, is_opaque, keys })
}

/// An image that is given its cells must not need stretching.
fn assert_covers(image: &Image, columns: Option<&String>, rows: Option<&String>) {
    if let (Some(columns), Some(rows)) = (columns, rows) {
        assert_eq!(columns.parse::<usize>().unwrap() * CELL[0], image.width);
        assert_eq!(rows.parse::<usize>().unwrap() * CELL[1], image.height());
    }
}

struct Placed {
    image: Image,
    is_opaque: Vec<bool>,
    corner: [usize; 2],
    z: i32,
}

/// A terminal's text and its images. It never scrolls, and keeps kitty's images until they are deleted.
pub struct Display {
    text: vt100::Parser,
    painted: HashMap<[usize; 2], [u8; 3]>,
    placed: BTreeMap<String, Placed>,
}

impl Display {
    pub fn after(output: &[u8], columns: u16, rows: u16) -> Self {
        let text = vt100::Parser::new(side(rows), side(columns), 0);
        let mut display = Self { text, painted: HashMap::new(), placed: BTreeMap::new() };
        for piece in pieces(&String::from_utf8_lossy(output)) {
            let (row, column) = display.text.screen().cursor_position();
            let corner = [usize::from(column) * CELL[0], usize::from(row) * CELL[1]];
            match piece {
                Piece::Text(text) => display.text.process(text.as_bytes()),
                Piece::Sixel { image, is_drawn } => {
                    display.paint(&image, corner, |at| is_drawn[at])
                }
                Piece::Iterm2(image) => display.paint(&image, corner, |_| true),
                Piece::KittyDeletion { id } => _ = display.placed.remove(&id),
                Piece::Kitty { image, is_opaque, keys } => {
                    let z = keys["z"].parse().unwrap();
                    assert!(z >= 0, "kitty 0.26 would spoil the cells' backgrounds");
                    display
                        .placed
                        .insert(keys["i"].clone(), Placed { image, is_opaque, corner, z });
                }
            }
        }
        display
    }

    fn paint(&mut self, image: &Image, corner: [usize; 2], is_drawn: impl Fn(usize) -> bool) {
        for (index, color) in image.pixels.iter().enumerate().filter(|(index, _)| is_drawn(*index))
        {
            let [x, y] = [corner[0] + index % image.width, corner[1] + index / image.width];
            self.painted.insert([x, y], *color);
            if x % CELL[0] == 0 && y % CELL[1] == 0 {
                let moved = format!("\x1b[{};{}H{PAINTED}", y / CELL[1] + 1, x / CELL[0] + 1);
                self.text.process(moved.as_bytes());
            }
        }
    }

    /// What an image has put at a pixel, whether or not its cell has text.
    pub fn image_at(&self, [x, y]: [usize; 2]) -> Option<[u8; 3]> {
        if self.contents_at([x, y]) == PAINTED {
            return self.painted.get(&[x, y]).copied();
        }
        let color_of = |Placed { image, is_opaque, corner, z }: &Placed| {
            let [x, y] = [x.checked_sub(corner[0])?, y.checked_sub(corner[1])?];
            (x < image.width && y < image.height() && is_opaque[y * image.width + x])
                .then(|| (*z, image.at(x, y)))
        };
        self.placed.values().filter_map(color_of).max().map(|(_, color)| color)
    }

    /// The same, where no character is left in its cell.
    pub fn seen_at(&self, at: [usize; 2]) -> Option<[u8; 3]> {
        self.image_at(at).filter(|_| matches!(self.contents_at(at), "" | " " | PAINTED))
    }

    fn contents_at(&self, [x, y]: [usize; 2]) -> &str {
        let cell = self.text.screen().cell((y / CELL[1]) as u16, (x / CELL[0]) as u16);
        cell.map_or("", |cell| cell.contents())
    }

    pub fn text(&self) -> String {
        self.text.screen().contents().replace(PAINTED, " ")
    }

    /// Returns the number of kitty images that the terminal holds, plus one if any cell has an
    /// image in another protocol.
    pub fn images(&self) -> usize {
        self.placed.len() + usize::from(self.text.screen().contents().contains(PAINTED))
    }
}
