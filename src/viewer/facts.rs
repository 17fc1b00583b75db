//! What there is to know about the scene and the view, for people and for programs.

use super::Viewer;
use crate::camera::{Pose, Projection, Stereo};
use crate::scene::Counts;
use crate::space::Vec3;
use crate::text::{Named, counted, rounded, rounded_vector};
use serde_json::{Value, json};

impl Viewer {
    fn format(&self) -> String {
        let formats: indexmap::IndexSet<&str> = self.scene.formats.iter().copied().collect();
        formats.into_iter().collect::<Vec<_>>().join("+")
    }

    pub(crate) fn facts_as_json(&self) -> Value {
        let (counts, bounds, pose) = (self.parts.counts(), self.parts.tight_bounds(), self.pose());
        // Adding zero turns −0 into 0.
        let list = |vector: Vec3| [vector.x + 0.0, vector.y + 0.0, vector.z + 0.0];
        json!({
            "format": self.format(),
            "triangles": counts.triangles,
            "points": counts.points,
            "segments": counts.segments,
            "bounds": {"min": list(bounds.min), "max": list(bounds.max)},
            "camera": {"eye": list(pose.eye()), "forward": list(pose.forward()), "up": list(pose.up())},
            "warnings": self.scene.warnings,
        })
    }

    /// Headings and values, about the input.
    pub(crate) fn scene_facts(&self) -> Vec<(&'static str, String)> {
        let (Counts { triangles, segments, points }, bounds) =
            (self.parts.counts(), self.parts.tight_bounds());
        let counts = [
            counted(triangles, "triangle"),
            counted(segments, "segment"),
            counted(points, "point"),
        ];
        let mut facts = vec![("format", self.format()), ("contents", counts.join(", "))];
        if !bounds.is_empty() {
            let scale = bounds.size().max().max(bounds.max.amax() * 1e-8);
            let spelled =
                |vector: Vec3, between| rounded_vector(&vector, scale, 7).replace(',', between);
            facts.extend([
                ("min", spelled(bounds.min, ", ")),
                ("max", spelled(bounds.max, ", ")),
                ("size", spelled(bounds.size(), " x ")),
            ]);
        }
        facts
    }

    /// Headings and values, about the camera.
    pub(crate) fn view_facts(&self) -> Vec<(&'static str, String)> {
        let (pose, lens, projector) = (self.pose(), self.lens(), self.projector(0.0));
        let length = |value: f64| rounded(value, pose.distance, 4);
        let row = |row: usize| {
            pose.matrix
                .row(row)
                .iter()
                .map(|value| format!("{:7.3}", (value * 1e3).round() / 1e3 + 0.0))
                .collect::<String>()
        };
        let vanishing = [0, 1, 2].map(|axis| {
            match projector.vanishing_point(&pose.matrix.column(axis).into_owned()) {
                Some([x, y]) if x.hypot(y) < 1e7 => {
                    format!("{} ({x:.0}, {y:.0})", ["x", "y", "z"][axis])
                }
                _ => format!("{} none", ["x", "y", "z"][axis]),
            }
        });
        let plane = |distance: f64| {
            if distance.is_finite() { rounded(distance, distance, 3) } else { "none".into() }
        };
        let name = lens.projection.kind();
        vec![
            ("T", rounded_vector(&pose.offset, pose.distance, 5).replace(',', ", ")),
            ("M", format!("{}  right", row(0))),
            ("", format!("{}  up", row(1))),
            ("", format!("{}  forward", row(2))),
            (
                "pivot",
                format!(
                    "{} ahead; a step is {}",
                    length(pose.distance),
                    rounded(self.step(), self.step(), 3)
                ),
            ),
            (
                "projection",
                format!(
                    "{name}, fov {}, near {}, far {}",
                    lens.fov,
                    plane(lens.near),
                    plane(lens.far)
                ),
            ),
            (
                "vanishing",
                format!(
                    "{}, in dots of {}x{}",
                    vanishing.join("  "),
                    projector.viewport.width,
                    projector.viewport.height
                ),
            ),
            ("this view", self.options_for_this_view()),
        ]
    }

    fn options_for_this_view(&self) -> String {
        let (pose, lens, settings, orientation) =
            (self.pose(), self.lens(), &self.settings, self.orientation());
        let position = |position: Vec3| rounded_vector(&position, pose.distance, 6);
        let is_level = (Pose::facing(&pose.forward(), &orientation) - pose.matrix).norm() < 1e-7;
        let up = rounded_vector(&if is_level { orientation.up } else { pose.up() }, 1.0, 7);
        let mut options = format!(
            "--eye {} --look-at {} --up {up} --fov {}",
            position(pose.eye()),
            position(pose.pivot()),
            lens.fov
        );
        let mut add = |option: &str, value: Option<String>| {
            options.extend(value.map(|value| format!(" --{option} {value}")))
        };
        let is_on_diagonal = (self.on_diagonal(pose).forward() - pose.forward()).norm() < 1e-7;
        match lens.projection {
            Projection::Oblique { factor, degrees } => {
                add("oblique", Some(format!("{factor},{degrees}")))
            }
            Projection::Isometric if !is_on_diagonal => {
                add("projection", Some(Projection::Orthographic.name().into()))
            }
            projection => add("projection", Some(projection.name().into())),
        }
        add("mode", lens.projection.shear().map(|_| self.mode().name().into()));
        add(
            "frustum",
            settings.window.map(|window| {
                format!("{},{},{},{}", window.left, window.right, window.bottom, window.top)
            }),
        );
        add("near", settings.near.map(|near| near.to_string()));
        add("far", settings.far.map(|far| far.to_string()));
        add("style", settings.style.map(|style| style.name().into()));
        add(
            "color-by",
            (settings.color_by != Default::default()).then(|| settings.color_by.name().into()),
        );
        add("stereo", (settings.stereo != Stereo::Off).then(|| settings.stereo.name().into()));
        add("eye-separation", settings.eye_separation.map(|separation| separation.to_string()));
        add("time", self.scene.root.is_animated.then(|| rounded(self.clock, 1.0, 4)));
        options
            + if settings.axes { " --axes" } else { "" }
            + if settings.grid { " --grid" } else { "" }
    }
}
