//! The loop: wait, take in every message, and draw when a frame is both wanted and allowed.

use super::decoder::{Decoder, Input};
use super::feed::Feed;
use super::pacer::Pacer;
use super::terminal::{self, Terminal};
use super::view::{Response, View};
use super::{Message, Signal, system};
use crate::cells::{Detail, Screen, ShadedCells};
use crate::error::Error;
use crate::picture::Background;
use crate::render::Quality;
use crate::viewer::{Effort, Viewer};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::buffer::Buffer;
use std::io;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

/// How long an ESC waits to become an arrow key, and the rest of a longer sequence to arrive.
const ESCAPE_WAIT: Duration = Duration::from_millis(80);
const SEQUENCE_WAIT: Duration = Duration::from_millis(1000);
/// The view is at rest after a pause of at least this, and a little over a held key's repeat.
const SHORTEST_REST: Duration = Duration::from_millis(40);
/// Changes closer together than this are one motion.
const MOTION: Duration = Duration::from_millis(200);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
const BACKGROUND_QUERY: &str = "\x1b]11;?\x1b\\";
const BEGIN_SYNCHRONIZED: &str = "\x1b[?2026h";
const END_SYNCHRONIZED: &str = "\x1b[?2026l";
/// After this many a frame is drawn, so that a flood of input cannot hold the picture still.
const MOST_MESSAGES_A_STEP: usize = 1000;

/// The signal to die of, if that is why it ended.
type Ending = Result<Option<i32>, Error>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Nothing,
    /// The last frame was rough.
    Refinement,
    Frame,
}

pub struct Session<'a> {
    view: &'a mut View,
    feed: &'a Feed,
    messages: Receiver<Message>,
    is_wanted: &'a AtomicBool,
    terminal: Terminal,
    decoder: Decoder,
    pacer: Pacer,
    screen: Screen,
    buffer: Buffer,
    shaded_cells: ShadedCells,
    output: String,
    need: Need,
    /// The last change, and the one before it.
    changes: [Option<Instant>; 2],
    last_bytes: Instant,
    last_tick: Instant,
    /// The earliest that `--fps` allows another frame.
    next_frame: Instant,
    is_gone: bool,
}

impl<'a> Session<'a> {
    pub fn open(
        view: &'a mut View,
        feed: &'a Feed,
        messages: Receiver<Message>,
        is_wanted: &'a AtomicBool,
    ) -> io::Result<Self> {
        let mut terminal = Terminal::open(view.config.uses_mouse)?;
        let now = Instant::now();
        let mut pacer = Pacer::new(now);
        // The first query goes alone, to time the round trip. Nothing waits for the answers.
        let mut queries = String::new();
        if view.config.asks_background && system::HEARS_REPLIES {
            queries.push_str(BACKGROUND_QUERY);
        }
        pacer.send(&mut queries, now);
        terminal.write(&queries)?;
        view.area = super::window(view.config.size);
        Ok(Self {
            view,
            feed,
            messages,
            is_wanted,
            terminal,
            decoder: Decoder::default(),
            pacer,
            screen: Screen::default(),
            buffer: Buffer::default(),
            shaded_cells: ShadedCells::default(),
            output: String::new(),
            need: Need::Frame,
            changes: [None; 2],
            last_bytes: now,
            last_tick: now,
            next_frame: now,
            is_gone: false,
        })
    }

    pub fn run(&mut self) -> Ending {
        loop {
            let flow = self.step();
            self.view.record()?;
            if let Break(ending) = flow {
                return ending;
            }
        }
    }

    fn step(&mut self) -> ControlFlow<Ending> {
        let was_animating = self.is_animating();
        let first = match self.frame_due().into_iter().chain(self.sequence_due()).min() {
            Some(wake) => {
                self.messages.recv_timeout(wake.saturating_duration_since(Instant::now())).ok()
            }
            None => self.messages.recv().ok(),
        };
        self.is_wanted.store(false, Ordering::Relaxed);
        let now = Instant::now();
        if let Some(viewer) = &mut self.view.viewer {
            viewer.advance(now - self.last_tick);
        }
        self.last_tick = now;
        if was_animating {
            self.change(now);
        }
        if let Some(message) = first {
            self.receive(message, now)?;
            // One at a time, since those behind a key that quits may hold replies to wait for.
            for _ in 1..MOST_MESSAGES_A_STEP {
                let Ok(message) = self.messages.try_recv() else { break };
                self.receive(message, now)?;
            }
        }
        if self.sequence_due().is_some_and(|due| due <= now)
            && let Some(input) = self.decoder.give_up()
        {
            self.take(input, now)?;
        }
        if self.frame_due().is_some_and(|due| due <= Instant::now()) && self.draw().is_err() {
            self.is_gone = true;
            return Break(Ok(None));
        }
        Continue(())
    }

    fn is_animating(&self) -> bool {
        self.view.viewer.as_ref().is_some_and(Viewer::is_animating)
    }

    fn change(&mut self, now: Instant) {
        self.need = Need::Frame;
        if self.changes[0] != Some(now) {
            self.changes = [Some(now), self.changes[0]];
        }
    }

    /// The time between the last two changes, if they are part of one motion.
    fn rhythm(&self) -> Option<Duration> {
        Some(self.changes[0]? - self.changes[1]?).filter(|gap| *gap < MOTION)
    }

    fn rest_begins(&self) -> Option<Instant> {
        Some(
            self.changes[0]?
                + self.rhythm().map_or(SHORTEST_REST, |gap| SHORTEST_REST.max(gap * 5 / 4)),
        )
    }

    fn frame_due(&self) -> Option<Instant> {
        let allowed = self.next_frame.max(self.pacer.next_frame());
        match self.need {
            Need::Frame => Some(allowed),
            _ if self.is_animating() => Some(allowed),
            Need::Refinement => Some(self.rest_begins().map_or(allowed, |rest| allowed.max(rest))),
            Need::Nothing => {
                self.view.viewer.is_none().then(|| allowed.max(self.next_frame + PROGRESS_INTERVAL))
            }
        }
    }

    fn sequence_due(&self) -> Option<Instant> {
        let wait = if self.decoder.holds_escape() { ESCAPE_WAIT } else { SEQUENCE_WAIT };
        self.decoder.is_waiting().then(|| self.last_bytes + wait)
    }

    fn receive(&mut self, message: Message, now: Instant) -> ControlFlow<Ending> {
        match message {
            Message::Bytes(bytes) => {
                self.last_bytes = now;
                // Receipts behind a key that quits must still be counted.
                let mut flow = Continue(());
                for input in self.decoder.feed(&bytes) {
                    let next = self.take(input, now);
                    if flow.is_continue() {
                        flow = next;
                    }
                }
                return flow;
            }
            Message::Event(event) => return self.take(Input::Event(event), now),
            Message::Update(update) => match self.view.update(*update) {
                Ok(()) => self.change(now),
                Err(error) => return Break(Err(error)),
            },
            Message::Signal(Signal::End(number)) => return Break(Ok(Some(number))),
            Message::Signal(Signal::Gone) => {
                self.is_gone = true;
                return Break(Ok(None));
            }
            Message::Signal(Signal::Suspend) => {
                self.give_back();
                system::stop();
                self.last_tick = Instant::now();
            }
            Message::Signal(signal @ (Signal::Continued | Signal::Resized)) => {
                if signal == Signal::Continued && self.terminal.enter().is_err() {
                    return Break(Ok(None));
                }
                self.view.area = super::window(self.view.config.size);
                self.screen.forget();
                self.change(now);
            }
        }
        Continue(())
    }

    fn take(&mut self, input: Input, now: Instant) -> ControlFlow<Ending> {
        match input {
            Input::Receipt => self.pacer.receipt(now),
            Input::AllReceived => self.pacer.all_received(),
            Input::Background(color) if self.view.config.asks_background => {
                self.view.set_background(Background::behind(color));
                self.need = Need::Frame;
            }
            Input::Background(_) => {}
            Input::Event(Event::Key(KeyEvent {
                code: KeyCode::Char(letter),
                modifiers: KeyModifiers::CONTROL,
                ..
            })) => match letter {
                'c' => return Break(Ok(None)),
                'z' => system::ask_to_suspend(),
                'l' => {
                    self.screen.forget();
                    self.need = Need::Frame;
                }
                _ => {}
            },
            Input::Event(event) => match self.view.handle(&event) {
                Response::Changed => self.change(now),
                Response::Unchanged => {}
                Response::Quit => return Break(Ok(None)),
            },
        }
        Continue(())
    }

    fn draw(&mut self) -> io::Result<()> {
        let now = Instant::now();
        // Keeping to the beat, unless it has fallen behind, makes the rate exact.
        let interval = Duration::from_secs(1) / self.view.config.frames_a_second;
        self.next_frame =
            if now < self.next_frame + interval { self.next_frame } else { now } + interval;
        if self.view.viewer.is_none() {
            let (done, total) = self.feed.progress();
            self.view.progress = crate::text::progress(done, total);
        }
        let is_at_rest = !self.is_animating() && self.rest_begins().is_none_or(|rest| rest <= now);
        let is_in_motion = self.rhythm().is_some() || self.is_animating();
        let saves_bytes = is_in_motion && !is_at_rest && self.pacer.is_slow();
        let quality =
            if is_at_rest { Quality::Interruptible(self.is_wanted) } else { Quality::Moving };
        let is_rough = self.view.draw(
            &mut self.buffer,
            &mut self.shaded_cells,
            Effort { quality, saves_bytes },
        );
        if is_at_rest && self.is_wanted.load(Ordering::Relaxed) {
            self.next_frame = now;
            return Ok(());
        }
        self.need = if is_rough { Need::Refinement } else { Need::Nothing };

        self.output.clear();
        self.output.push_str(BEGIN_SYNCHRONIZED);
        let detail = if saves_bytes { Detail::LinesOnly } else { Detail::Full };
        self.screen.update(&self.buffer, &self.shaded_cells, detail, &mut self.output);
        if self.output == BEGIN_SYNCHRONIZED {
            return Ok(());
        }
        self.output.push_str(END_SYNCHRONIZED);
        self.pacer.judge(self.output.len(), detail);
        self.pacer.send(&mut self.output, Instant::now());
        self.terminal.write(&self.output)
    }

    /// Restores the terminal, once the replies on their way have been read: the shell would take
    /// them for typing.
    fn give_back(&mut self) {
        terminal::leave_screen();
        while let Some(due) = self.pacer.replies_due().filter(|_| !self.is_gone) {
            match self.messages.recv_timeout(due.saturating_duration_since(Instant::now())) {
                Ok(Message::Bytes(bytes)) => {
                    for input in self.decoder.feed(&bytes) {
                        // Keys come too late now, and a reply never ends the run.
                        if !matches!(input, Input::Event(_)) {
                            let _ = self.take(input, Instant::now());
                        }
                    }
                }
                Ok(Message::Update(update)) => {
                    if let Err(error) = self.view.update(*update) {
                        self.view.status.failure = Some(error);
                    }
                }
                Ok(Message::Signal(Signal::Gone)) | Err(_) => break,
                Ok(_) => {}
            }
        }
        terminal::restore();
    }

    pub fn close(mut self) {
        self.give_back();
    }
}
