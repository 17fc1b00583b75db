//! Doing the schedule's jobs: drawing the view in what the link can carry, and sending it.

use super::costs::Costs;
use super::layer::Layer;
use super::link::Link;
use super::pacer::Pacer;
use super::presenter::Presenter;
use super::schedule::{Activity, Job, Outlook, Schedule, Stage};
use super::terminal::{self, Terminal};
use super::view::View;
use crate::cells::Detail;
use crate::graphics::Budget;
use crate::render::Quality;
use crate::viewer::{Effort, Material};
use ratatui::layout::Rect;
use std::io;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

const BEGIN_SYNCHRONIZED: &str = "\x1b[?2026h";
const END_SYNCHRONIZED: &str = "\x1b[?2026l";

pub struct Sender {
    pub schedule: Schedule,
    pub pacer: Pacer,
    costs: Costs,
    presenter: Presenter,
    layer: Layer,
    /// The queries to send before the next piece, so that its receipt comes after their answers.
    queries: String,
}

impl Sender {
    pub fn new(frames_a_second: u32, link: Link, now: Instant) -> Self {
        Self {
            schedule: Schedule::new(frames_a_second, now),
            pacer: Pacer::new(link, now),
            costs: Costs::default(),
            presenter: Presenter::new(link.multiplexer.is_some()),
            layer: Layer::blank(Rect::ZERO),
            queries: String::new(),
        }
    }

    /// Starts afresh, for when nothing on the terminal can be trusted.
    pub fn begin_again(&mut self, queries: String) {
        self.presenter.forget();
        self.schedule.discard();
        self.queries += &queries;
    }

    pub fn next(&self, view: &View, now: Instant) -> Option<(Instant, Job)> {
        let materials = view.materials();
        let is_slow = |material| self.costs.needs_preview(material, self.pacer.seconds_a_byte());
        let outlook = Outlook {
            link_free: self.pacer.next_frame(),
            activity: view.activity(),
            goal: if materials.at_rest == Material::Pixels { Stage::Sharp } else { Stage::Exact },
            is_exact_slow: is_slow(materials.text),
            is_sharp_slow: materials.at_rest == Material::Pixels && is_slow(Material::Pixels),
        };
        self.schedule.next(outlook, now)
    }

    /// Does one job. An exact drawing is given up once `is_wanted` is raised.
    pub fn work(
        &mut self,
        job: Job,
        view: &mut View,
        is_wanted: &AtomicBool,
        terminal: &mut Terminal,
    ) -> io::Result<()> {
        let began = Instant::now();
        let materials = view.materials();
        let at_rest = Effort { quality: Quality::Interruptible(is_wanted), saves_bytes: false };
        let (material, effort) = match job {
            Job::Send => return self.send_piece(view, terminal).map(drop),
            Job::Draw(Stage::StandIn | Stage::Rough) => self.plan_rough(view),
            Job::Draw(Stage::Exact) => (materials.text, at_rest),
            Job::Draw(Stage::Sharp) => (Material::Pixels, at_rest),
        };
        let mut layer = view.draw(material, effort)?;
        if effort.saves_bytes {
            // A stand-in at rest is seen for long, and a cloud's tone is lost in strokes.
            let may_be_plain = self.is_moving(view) && !view.shows_a_cloud();
            layer.detail = if may_be_plain { self.costs.sketch() } else { Detail::LinesOnly };
        }
        if effort.quality.is_given_up() {
            return Ok(());
        }
        let stage = match (material, layer.drawn.is_rough) {
            (Material::Dots, true) if materials.at_rest != material => Stage::StandIn,
            (_, true) => Stage::Rough,
            (Material::Pixels, false) => Stage::Sharp,
            (_, false) => Stage::Exact,
        };
        self.layer = layer;
        self.schedule.drawn(stage, began);
        let bytes = self.send_piece(view, terminal)?;
        if bytes > 0 {
            self.costs.note(material, self.layer.detail, bytes);
            self.costs.adjust_sketch(self.layer.detail, bytes as f64 * self.pacer.seconds_a_byte());
        }
        Ok(())
    }

    fn is_moving(&self, view: &View) -> bool {
        self.schedule.is_in_motion() || view.activity() == Activity::Animating
    }

    fn plan_rough(&mut self, view: &View) -> (Material, Effort<'static>) {
        let materials = view.materials();
        let seconds_a_byte = self.pacer.seconds_a_byte();
        let material = self.costs.choose_for_moving(materials, seconds_a_byte);
        let saves_bytes = match materials.at_rest {
            Material::Dots => self.is_moving(view) && self.costs.are_dots_slow(seconds_a_byte),
            _ => material == Material::Dots,
        };
        (material, Effort { quality: Quality::Moving, saves_bytes })
    }

    /// Sends one piece, and returns about how many bytes the layer had left before it.
    fn send_piece(&mut self, view: &mut View, terminal: &mut Terminal) -> io::Result<usize> {
        // Half of a picture in dots is of no use, unless it is a slow one that mends a sketch.
        let mends_slowly = self.layer.detail == Detail::Full
            && self.costs.are_dots_slow(self.pacer.seconds_a_byte());
        let bytes = match view.materials().at_rest {
            Material::Dots if !mends_slowly => usize::MAX,
            _ => self.pacer.piece(Instant::now()),
        };
        let budget = Budget { bytes, seconds_a_byte: self.pacer.seconds_a_byte() };
        let mut output = std::mem::take(&mut self.queries) + BEGIN_SYNCHRONIZED;
        view.is_link_guessed = self.pacer.is_guessing();
        let cells = view.overlaid(&self.layer);
        let bytes_left = self.presenter.piece(&self.layer, cells, budget, &mut output)?;
        self.schedule.sent(bytes_left == 0);
        if output == BEGIN_SYNCHRONIZED {
            return Ok(0);
        }
        output.push_str(END_SYNCHRONIZED);
        terminal::set_image_removal(self.presenter.removal());
        self.pacer.send(&mut output, Instant::now());
        terminal.write(&output)?;
        Ok(output.len() + bytes_left)
    }
}
