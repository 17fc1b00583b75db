//! A drawing as SVG: strokes and text, with no fills, so that a pen plotter can follow it.

use super::drawing::Drawing;
use super::font::{BASELINE_DROP, EMS_A_LINE};
use crate::picture::{Alignment, Background};
use crate::scene::Rgb;
use std::fmt::{self, Display, Formatter};

/// The golden ratio's multiples spread evenly without a pattern.
const GOLDEN_FRACTION: f64 = 0.618_033_988_75;
/// The share of a dense cloud's pixels that get a point where it is brightest.
const DENSEST_STIPPLE: f64 = 0.25;
/// Some programs choke on a very long path.
const POINTS_A_PATH: usize = 1000;

pub fn document(drawing: &Drawing) -> String {
    Svg(drawing).to_string()
}

struct Svg<'a>(&'a Drawing);

impl Display for Svg<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let drawing = self.0;
        let width = drawing.medium.viewport.width;
        let height = drawing.medium.viewport.height;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
        )?;
        // Paper needs no rectangle, which a plotter would draw.
        if drawing.background == Background::Dark {
            let fill = hex(drawing.background.color());
            writeln!(out, r#"<rect width="{width}" height="{height}" fill="{fill}"/>"#)?;
        }
        let line_width = drawing.medium.line_width;
        writeln!(
            out,
            r#"<g fill="none" stroke-width="{line_width:.2}" stroke-linecap="round" stroke-linejoin="round">"#
        )?;
        self.lines(out)?;
        self.points(out)?;
        self.swatches(out)?;
        writeln!(out, "</g>")?;
        self.texts(out)?;
        writeln!(out, "</svg>")
    }
}

impl Svg<'_> {
    fn lines(&self, out: &mut Formatter) -> fmt::Result {
        for (color, lines) in &self.0.lines {
            for line in lines {
                write!(out, r#"<path stroke="{}"{} d=""#, hex(*color), self.blending())?;
                for (place, [x, y]) in line.iter().enumerate() {
                    write!(out, "{}{x:.2} {y:.2}", if place == 0 { "M" } else { " L" })?;
                }
                writeln!(out, r#""/>"#)?;
            }
        }
        Ok(())
    }

    /// Writes each point as a stroke too short to be more than its round ends. A dense cloud is
    /// stippled.
    fn points(&self, out: &mut Formatter) -> fmt::Result {
        let mut points = self.0.points.clone();
        for (tone, number) in self.0.tones.iter().zip(0u32..) {
            if (f64::from(number) * GOLDEN_FRACTION).fract()
                < f64::from(tone.strength) * DENSEST_STIPPLE
            {
                points.entry(tone.color).or_default().push(tone.position);
            }
        }
        let size = self.0.point_size();
        for (color, points) in &points {
            for batch in points.chunks(POINTS_A_PATH) {
                write!(
                    out,
                    r#"<path stroke="{}" stroke-width="{size:.2}"{} d=""#,
                    hex(*color),
                    self.blending()
                )?;
                for [x, y] in batch {
                    write!(out, "M{x} {y}h.01")?;
                }
                writeln!(out, r#""/>"#)?;
            }
        }
        Ok(())
    }

    /// Writes each swatch as one broad stroke.
    fn swatches(&self, out: &mut Formatter) -> fmt::Result {
        for swatch in &self.0.swatches {
            let area = swatch.area;
            let middle = area.top as f32 + area.height as f32 / 2.0;
            write!(out, r#"<path stroke="{}" stroke-width="{}""#, hex(swatch.color), area.height)?;
            writeln!(
                out,
                r#" stroke-linecap="butt" d="M{} {middle}h{}"/>"#,
                area.left, area.width
            )?;
        }
        Ok(())
    }

    fn texts(&self, out: &mut Formatter) -> fmt::Result {
        for text in self.0.texts.iter().filter(|text| !text.text.trim().is_empty()) {
            let size = text.area.height as f32 * EMS_A_LINE;
            let [start, end] = text.span(self.0.medium.lettering);
            let x = start + (end - start) * text.alignment.share();
            let anchor = match text.alignment {
                Alignment::Left => "start",
                Alignment::Centre => "middle",
                Alignment::Right => "end",
            };
            let y = text.area.top as f32 + text.area.height as f32 / 2.0 + size * BASELINE_DROP;
            let fill = hex(self.0.or_foreground(text.color));
            let words = escaped(text.text.trim());
            writeln!(
                out,
                r#"<text x="{x:.1}" y="{y:.1}" fill="{fill}" font-family="DejaVu Sans, sans-serif" font-size="{size:.0}" text-anchor="{anchor}">{words}</text>"#
            )?;
        }
        Ok(())
    }

    fn blending(&self) -> &'static str {
        match (self.0.is_anaglyph, self.0.background) {
            (false, _) => "",
            (true, Background::Dark) => r#" style="mix-blend-mode:lighten""#,
            (true, Background::Light) => r#" style="mix-blend-mode:darken""#,
        }
    }
}

fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
