//! The heads that show which way streamlines run.

use super::RenderRequest;
use super::frame::Canvas;
use super::occluders::Occluders;
use super::painter::Painter;
use super::plan::{LineJob, Plan};
use super::spacing::{Pen, Spacing, arrow_gap, flat, on_frame};
use crate::scene::Origin;

/// These lengths are in gaps between arrows. Along a line, heads are `ALONG` apart, and the first is
/// `LEAD` from its start. No two are nearer than `APART`.
const ALONG: f64 = 4.0;
const LEAD: f64 = 0.8;
const APART: f64 = 1.4;
const BARB: f64 = 0.3;

pub fn draw(request: &RenderRequest, plan: &Plan, occluders: Occluders, canvas: &mut Canvas) {
    let gap = arrow_gap(request);
    let mut spacing = Spacing::new(APART * gap);
    for job in &plan.line_jobs {
        let LineJob::Segments { placed, lines } = job else { continue };
        let placed = &plan.others[*placed];
        if !matches!(placed.part.origin, Origin::Streamlines { .. }) {
            continue;
        }
        let painter = Painter::new(request, placed.part, &lines.fields, None);
        let seen =
            |row: usize| on_frame(request, &plan.volume, placed.to_clip.apply(lines.end(row)));
        let mut to_next = 0.0;
        for tip in (1..2 * lines.len()).step_by(2) {
            if tip == 1 || *lines.end(tip - 2) != *lines.end(tip - 1) {
                to_next = LEAD * gap;
            }
            let Some((from, to)) = seen(tip - 1).zip(seen(tip)) else { continue };
            let back = flat(request, &from) - flat(request, &to);
            to_next -= back.norm();
            if to_next < 0.0
                && !occluders.hide(&request.projector, to.into())
                && spacing.take(flat(request, &to))
            {
                to_next = ALONG * gap;
                let paint = painter.paint(tip, 0, || lines.end(tip));
                let mut pen =
                    Pen { request, canvas, part: placed.index, paint, nearness: to.nearness };
                pen.barbs(pen.snapped(flat(request, &to)), back.normalize() * BARB * gap);
            }
        }
    }
}
