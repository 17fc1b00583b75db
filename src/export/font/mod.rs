//! The font of exported pictures, which is built in since a bare server may have none. It is DejaVu
//! Sans, cut down to Latin, Greek, Cyrillic and a few signs. Its licence is beside it.

use std::sync::LazyLock;
use tiny_skia::{Path, PathBuilder};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

/// The width of a digit, in ems.
pub const DIGIT_WIDTH: f32 = 0.64;

/// The font's size, as a share of the height of a line of text.
pub const EMS_A_LINE: f32 = 0.76;

/// The baseline is this many ems below the middle of the line.
pub const BASELINE_DROP: f32 = 0.35;

static FACE: LazyLock<Face> = LazyLock::new(|| {
    Face::parse(include_bytes!("DejaVuSans-subset.ttf"), 0).expect("the built-in font is sound")
});

/// Returns a text's outlines and its width, in ems from the start of its baseline, with y down.
/// A character that the font lacks becomes a box.
pub fn outlines(text: &str) -> (Option<Path>, f32) {
    let mut pen = Pen { path: PathBuilder::new(), left: 0.0 };
    for character in text.chars() {
        let glyph = FACE.glyph_index(character).unwrap_or(GlyphId(0));
        FACE.outline_glyph(glyph, &mut pen);
        pen.left += f32::from(FACE.glyph_hor_advance(glyph).unwrap_or(0));
    }
    let ems = f32::from(FACE.units_per_em()).recip();
    let in_ems = tiny_skia::Transform::from_scale(ems, -ems);
    (pen.path.finish().and_then(|path| path.transform(in_ems)), pen.left * ems)
}

/// Draws glyphs one after another, in the font's own units.
struct Pen {
    path: PathBuilder,
    left: f32,
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.left + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.left + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.left + x1, y1, self.left + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.left + x1, y1, self.left + x2, y2, self.left + x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
