//! A drawing as SVG: strokes and text, with no fills, so that a pen plotter can follow it.

use super::drawing::Drawing;
use crate::cells::Background;
use crate::scene::Rgb;
use std::fmt::Write;

fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn document(drawing: &Drawing) -> String {
    let mut out = String::new();
    write_document(drawing, &mut out).expect("writing to a string cannot fail");
    out
}

fn write_document(drawing: &Drawing, out: &mut String) -> std::fmt::Result {
    let [width, height] = drawing.size;
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    )?;
    // Paper needs no rectangle, which a plotter would draw.
    if drawing.background == Background::Dark {
        writeln!(
            out,
            r#"<rect width="{width}" height="{height}" fill="{}"/>"#,
            hex(drawing.background.paper())
        )?;
    }
    let blend = match (drawing.is_anaglyph, drawing.background) {
        (false, _) => "",
        (true, Background::Dark) => r#" style="mix-blend-mode:lighten""#,
        (true, Background::Light) => r#" style="mix-blend-mode:darken""#,
    };
    writeln!(
        out,
        r#"<g fill="none" stroke-width="{:.2}" stroke-linecap="round" stroke-linejoin="round">"#,
        drawing.line_width
    )?;
    for (color, lines) in &drawing.lines {
        for line in lines {
            write!(out, r#"<path stroke="{}"{blend} d=""#, hex(*color))?;
            for (place, [x, y]) in line.iter().enumerate() {
                write!(out, "{}{x:.2} {y:.2}", if place == 0 { "M" } else { " L" })?;
            }
            writeln!(out, r#""/>"#)?;
        }
    }
    // A dense cloud is stippled: the golden ratio's multiples spread evenly without a pattern.
    let mut points = drawing.points.clone();
    for (tone, number) in drawing.tones.iter().filter(|tone| tone.is_cloud).zip(0u32..) {
        if (f64::from(number) * 0.618_033_988_75).fract() < f64::from(tone.strength) / 4.0 {
            points.entry(tone.color).or_default().push(tone.position);
        }
    }
    for (color, points) in &points {
        for batch in points.chunks(1000) {
            write!(
                out,
                r#"<path stroke="{}" stroke-width="{:.2}"{blend} d=""#,
                hex(*color),
                drawing.point_size()
            )?;
            batch.iter().try_for_each(|[x, y]| write!(out, "M{x} {y}h.01"))?;
            writeln!(out, r#""/>"#)?;
        }
    }
    writeln!(out, "</g>")?;
    let size = drawing.text_size * 1.3;
    for label in &drawing.texts {
        let ([x, y], fill, text) = (label.centre, hex(label.color), escaped(&label.text));
        let y = y + size / 3.0;
        writeln!(
            out,
            r#"<text x="{x:.1}" y="{y:.1}" fill="{fill}" font-family="sans-serif" font-size="{size:.0}" text-anchor="middle">{text}</text>"#
        )?;
    }
    writeln!(out, "</svg>")
}
