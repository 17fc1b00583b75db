//! iTerm2's inline images.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ratatui::layout::Size;

pub fn print(png: &[u8], out: &mut String) {
    transmit("", png, out);
}

/// Appends an image that is stretched over exactly these cells, from the cursor.
pub fn place(png: &[u8], Size { width, height }: Size, out: &mut String) {
    transmit(&format!(";width={width};height={height};preserveAspectRatio=0"), png, out);
}

/// Appends the sequence that sends an image. Without `inline=1` the terminal would save it as a
/// download.
fn transmit(arguments: &str, png: &[u8], out: &mut String) {
    *out += &format!("\x1b]1337;File=inline=1;size={}{arguments}:", png.len());
    STANDARD.encode_string(png, out);
    out.push('\x07');
}
