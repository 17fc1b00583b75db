//! kitty's graphics protocol. Every command has `q=2`, so that nothing is answered.

use super::placeholders;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ratatui::layout::Size;

/// A query that asks whether an image of one pixel would be taken. It shows nothing.
pub const QUERY: &str = "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\";
/// The bytes that make the 4,096 characters of base64 that a chunk may have.
const BYTES_A_CHUNK: usize = 3072;
/// Ids are shared with other programs, which mostly count from 1.
const FIRST_ID: usize = 7_700_001;

/// The place where an image goes, from the cursor.
pub struct Placement {
    /// The image's slot. The image that had this slot is replaced in one step.
    pub slot: usize,
    /// The image's level. It lies over the text, and over images of a lower level. With an image
    /// under its text, kitty 0.26 can draw every cell's background in the wrong colour.
    pub level: u32,
    pub cells: Size,
}

pub fn print(png: &[u8], out: &mut String) {
    transmit("", png, out);
}

pub fn place(png: &[u8], placement: &Placement, out: &mut String) {
    let id = FIRST_ID + placement.slot;
    let z = placement.level;
    let Size { width, height } = placement.cells;
    transmit(&format!(",i={id},p=1,c={width},r={height},z={z},C=1"), png, out);
}

/// Appends the command that deletes a slot's image. The capital in `d=I` frees its data too.
pub fn delete(slot: usize, is_in_tmux: bool, out: &mut String) {
    let command = |id: usize| format!("\x1b_Ga=d,d=I,i={id},q=2\x1b\\");
    match is_in_tmux {
        true => placeholders::pass_through(&command(placeholders::id(slot)), out),
        false => *out += &command(FIRST_ID + slot),
    }
}

/// Sends an image through tmux, to show wherever placeholders stand for it.
pub fn place_virtually(png: &[u8], placement: &Placement, out: &mut String) {
    let Size { width, height } = placement.cells;
    let mut commands = String::new();
    transmit(
        &format!(",i={},U=1,c={width},r={height}", placeholders::id(placement.slot)),
        png,
        &mut commands,
    );
    // tmux drops a long sequence, so each chunk passes by itself.
    commands.split_inclusive("\x1b\\").for_each(|chunk| placeholders::pass_through(chunk, out));
}

fn transmit(keys: &str, png: &[u8], out: &mut String) {
    let chunks = png.len().div_ceil(BYTES_A_CHUNK);
    for (number, chunk) in png.chunks(BYTES_A_CHUNK).enumerate() {
        out.push_str("\x1b_G");
        if number == 0 {
            *out += &format!("a=T,f=100{keys},");
        }
        out.push_str(if number + 1 < chunks { "q=2,m=1;" } else { "q=2,m=0;" });
        STANDARD.encode_string(chunk, out);
        out.push_str("\x1b\\");
    }
}
