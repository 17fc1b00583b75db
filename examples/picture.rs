//! Makes the README's picture again: `cargo run --release --example picture`
//!
//! It runs the program three times, for dots, cells and pixels, and sets what that gives side by side.

use font8x8::{BASIC_FONTS, UnicodeFonts};
use std::process::{Command, ExitCode};
use tiny_skia::{Color, FillRule, Paint, PathBuilder, Pixmap, Rect, Transform};

const OUTPUT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/picture.png");
const IN_DOTS: &str = "--demo harbour --fill dots";
const IN_CELLS: &str = "--demo heat --section y --fill cells --keys <Up><Up><Up><Up><Up><Up>";
const IN_PIXELS: &str = "--demo knot --style shaded";
/// Of each panel, in cells. The last row is its caption.
const COLUMNS: u16 = 60;
const ROWS: u16 = 23;
/// In pixels.
const CELL: [f32; 2] = [8.0, 16.0];
const DOT_RADIUS: f32 = 1.35;
/// The program's own, on a dark background.
const PAPER: [u8; 3] = [16, 16, 20];
const INK: [u8; 3] = [224, 224, 224];
/// The bits of a braille character, by row and column.
const BRAILLE_BITS: [[u32; 2]; 4] = [[0, 3], [1, 4], [2, 5], [6, 7]];
/// From U+2596 on, with a bit for the upper left, upper right, lower left and lower right.
const QUADRANTS: [u8; 10] = [4, 8, 1, 13, 9, 7, 11, 2, 6, 14];

fn main() -> ExitCode {
    if std::env::args().len() > 1 {
        return wirefly::main();
    }
    let [width, height] =
        [f32::from(COLUMNS) * CELL[0], f32::from(ROWS) * CELL[1]].map(|side| side as u32);
    let mut sheet = Sheet(Pixmap::new(3 * width, height).unwrap());
    sheet.0.fill(color(PAPER));
    for (panel, options) in [IN_DOTS, IN_CELLS].into_iter().enumerate() {
        let frame = run(&format!(
            "{options} --size {COLUMNS}x{} --color truecolor --glyphs braille",
            ROWS - 1
        ));
        sheet.terminal(panel, &frame);
    }
    let folder = tempfile::tempdir().unwrap();
    std::env::set_current_dir(folder.path()).unwrap();
    run(&format!("{IN_PIXELS} --image-size {width}x{} -o panel.png", height - CELL[1] as u32));
    sheet.image(2 * width as usize, &std::fs::read("panel.png").unwrap());
    for (panel, caption) in
        ["dots: a wireframe", "cells: a field, with a section", "pixels"].into_iter().enumerate()
    {
        sheet.terminal(panel, &format!("\x1b[{ROWS}H{caption:^0$}", usize::from(COLUMNS)));
    }
    sheet.save();
    ExitCode::SUCCESS
}

/// What the program prints.
fn run(options: &str) -> String {
    let mut program = Command::new(std::env::current_exe().unwrap());
    program.args(options.split(' ')).args(["--background", "dark"]).env_remove("WIREFLY_OPTIONS");
    let output = program.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn color([red, green, blue]: [u8; 3]) -> Color {
    Color::from_rgba8(red, green, blue, u8::MAX)
}

/// Whether a block element inks the eighth of its width and of its height at this place.
fn block_inks(block: char, across: u32, down: u32) -> bool {
    let code = u32::from(block);
    match block {
        '▀' => down < 4,
        '▁'..='█' => down >= u32::from('█') - code,
        '▉'..='▏' => across <= u32::from('▏') - code,
        '▐' => across >= 4,
        '▔' => down == 0,
        '▖'..='▟' => {
            QUADRANTS[(code - u32::from('▖')) as usize] >> (down / 4 * 2 + across / 4) & 1 == 1
        }
        _ => BASIC_FONTS.get(block).is_some_and(|rows| rows[down as usize] >> across & 1 == 1),
    }
}

struct Sheet(Pixmap);

impl Sheet {
    /// Draws text as a terminal would show it.
    fn terminal(&mut self, panel: usize, text: &str) {
        let side = |cells: u16| cells.try_into().unwrap();
        let mut emulator = vt100::Parser::new(side(ROWS), side(COLUMNS), 0);
        emulator.process(text.replace('\n', "\r\n").as_bytes());
        for (row, column) in (0..ROWS).flat_map(|row| (0..COLUMNS).map(move |column| (row, column)))
        {
            let left = (panel as f32 * f32::from(COLUMNS) + f32::from(column)) * CELL[0];
            self.cell(
                [left, f32::from(row) * CELL[1]],
                emulator.screen().cell(row, column).unwrap(),
            );
        }
    }

    fn cell(&mut self, [left, top]: [f32; 2], cell: &vt100::Cell) {
        let Some(character) = cell.contents().chars().next() else { return };
        let paint = |stated: vt100::Color, usual: [u8; 3]| {
            let mut paint = Paint::default();
            paint.set_color(color(if let vt100::Color::Rgb(r, g, b) = stated {
                [r, g, b]
            } else {
                usual
            }));
            paint
        };
        let [mut ink, mut paper] = [paint(cell.fgcolor(), INK), paint(cell.bgcolor(), PAPER)];
        if cell.inverse() {
            std::mem::swap(&mut ink, &mut paper);
        }
        let [width, height] = CELL.map(|side| side / 8.0);
        for (across, down) in (0..8).flat_map(|across| (0..8).map(move |down| (across, down))) {
            let eighth = Rect::from_xywh(
                left + across as f32 * width,
                top + down as f32 * height,
                width,
                height,
            );
            let paint = if block_inks(character, across, down) { &ink } else { &paper };
            self.0.fill_rect(eighth.unwrap(), paint, Transform::identity(), None);
        }
        let dots = if ('⠀'..='⣿').contains(&character) { u32::from(character) } else { 0 };
        for (down, bits) in BRAILLE_BITS.into_iter().enumerate() {
            for across in (0..2).filter(|across| dots >> bits[*across] & 1 == 1) {
                let x = left + (across as f32 + 0.5) * CELL[0] / 2.0;
                let dot = PathBuilder::from_circle(
                    x,
                    top + (down as f32 + 0.5) * CELL[1] / 4.0,
                    DOT_RADIUS,
                );
                self.0.fill_path(
                    &dot.unwrap(),
                    &ink,
                    FillRule::Winding,
                    Transform::identity(),
                    None,
                );
            }
        }
    }

    /// Copies in a PNG of red, green and blue.
    fn image(&mut self, left: usize, bytes: &[u8]) {
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let row_bytes = reader.next_frame(&mut pixels).unwrap().line_size;
        let width = self.0.width() as usize;
        for (row, own_row) in
            pixels.chunks(row_bytes).zip(self.0.data_mut().as_chunks_mut::<4>().0.chunks_mut(width))
        {
            for (pixel, own) in row.as_chunks::<3>().0.iter().zip(&mut own_row[left..]) {
                own[..3].copy_from_slice(pixel);
            }
        }
    }

    fn save(&self) {
        let mut encoder = png::Encoder::new(
            std::fs::File::create(OUTPUT).unwrap(),
            self.0.width(),
            self.0.height(),
        );
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::High);
        encoder.write_header().unwrap().write_image_data(self.0.data()).unwrap();
    }
}
