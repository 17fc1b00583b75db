//! The loop: wait, take in every message, and do the next job when it is due.

use super::decoder::{Decoder, Input};
use super::ending::Ending;
use super::events::Response;
use super::feed::Feed;
use super::inquiry::BACKGROUND_QUERY;
use super::message::{Message, Signal};
use super::schedule::{Activity, Job, PROGRESS_INTERVAL};
use super::sender::Sender;
use super::terminal::{self, Terminal};
use super::view::View;
use super::{signals, system};
use crate::error::Error;
use crate::graphics::Probe;
use crate::scene::Focus;
use crate::viewer::LARGEST_FRAME;
use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::layout::{Rect, Size};
use std::io;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

/// How long an ESC waits to become an arrow key, and the rest of a longer sequence to arrive.
const ESCAPE_WAIT: Duration = Duration::from_millis(80);
const SEQUENCE_WAIT: Duration = Duration::from_millis(1000);
/// After this many messages a frame is drawn, so that a flood of input cannot hold the picture
/// still.
const MOST_MESSAGES_A_STEP: usize = 1000;
/// A job that is continued in the background may have been sent a signal to end just before.
const FATE_WAIT: Duration = Duration::from_millis(150);

/// What is in view is read in full once the view has rested this long.
const FOCUS_WAIT: Duration = Duration::from_millis(400);

type Outcome = Result<Ending, Error>;

pub struct Session<'a> {
    view: &'a mut View,
    feed: &'a Feed,
    messages: Receiver<Message>,
    is_wanted: &'a AtomicBool,
    terminal: Terminal,
    decoder: Decoder,
    probe: Probe,
    sender: Sender,
    last_bytes: Instant,
    last_tick: Instant,
    /// The last time that the status bar was brought up to date with work in progress.
    last_progress: Instant,
    /// The focus that was last considered, and when to consider it again.
    focus: Focus,
    focus_due: Option<Instant>,
    is_gone: bool,
    /// A suspension is acted on once the replies that came with the key have been counted.
    wants_to_suspend: bool,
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
        let mut sender = Sender::new(view.config.frames_a_second, view.config.link, now);
        let probe = Probe::new(view.config.graphics);
        // The first queries go alone, to time the round trip. Nothing waits for the answers.
        let mut queries = String::new();
        if system::HEARS_REPLIES {
            queries += if view.config.asks_background { BACKGROUND_QUERY } else { "" };
            queries += &probe.queries();
        }
        sender.pacer.send(&mut queries, now);
        terminal.write(&queries)?;
        let mut session = Self {
            view,
            feed,
            messages,
            is_wanted,
            terminal,
            decoder: Decoder::default(),
            probe,
            sender,
            last_bytes: now,
            last_tick: now,
            last_progress: now,
            focus: Focus::default(),
            focus_due: Some(now + FOCUS_WAIT),
            is_gone: false,
            wants_to_suspend: false,
        };
        session.fit_to_terminal();
        Ok(session)
    }

    pub fn run(&mut self) -> Outcome {
        loop {
            let flow = self.step();
            self.view.record()?;
            if let Break(ending) = flow {
                return ending;
            }
        }
    }

    fn step(&mut self) -> ControlFlow<Outcome> {
        let was_animating = self.view.activity() == Activity::Animating;
        let job_due = self.sender.next(self.view, Instant::now()).map(|(due, _)| due);
        let progress_due = self.view.is_busy().then(|| self.last_progress + PROGRESS_INTERVAL);
        let focus_due = self.focus_due.filter(|_| self.view.viewer.is_of_a_sample());
        let first = match [job_due, self.sequence_due(), progress_due, focus_due]
            .into_iter()
            .flatten()
            .min()
        {
            Some(wake) => {
                self.messages.recv_timeout(wake.saturating_duration_since(Instant::now())).ok()
            }
            None => self.messages.recv().ok(),
        };
        self.is_wanted.store(false, Ordering::Relaxed);
        let now = Instant::now();
        if self.view.has_picture() {
            self.view.viewer.advance(now - self.last_tick);
        }
        self.last_tick = now;
        if was_animating {
            self.sender.schedule.change(now);
        }
        if progress_due.is_some_and(|due| due <= now) {
            self.last_progress = now;
            self.sender.schedule.retouch();
        }
        if let Some(message) = first {
            self.receive(message, now)?;
            // Messages are taken one at a time, since those behind a key that quits may hold
            // replies to wait for.
            for _ in 1..MOST_MESSAGES_A_STEP {
                let Ok(message) = self.messages.try_recv() else { break };
                self.receive(message, now)?;
            }
        }
        if std::mem::take(&mut self.wants_to_suspend) {
            return self.suspend(signals::suspend_job);
        }
        if self.sequence_due().is_some_and(|due| due <= now) {
            for input in self.decoder.give_up() {
                self.take(input, now)?;
            }
        }
        self.catch_up(false, now)?;
        if self.focus_due.take_if(|due| *due <= now).is_some() {
            self.refocus();
        }
        let now = Instant::now();
        let Some((_, job)) = self.sender.next(self.view, now).filter(|(due, _)| *due <= now) else {
            return Continue(());
        };
        if job != Job::Send {
            self.catch_up(true, now)?;
        }
        if self.work(job).is_err() {
            self.is_gone = true;
            return Break(Ok(Ending::Quit));
        }
        Continue(())
    }

    fn refocus(&mut self) {
        let viewer = &self.view.viewer;
        if !self.view.has_picture()
            || !viewer.is_of_a_sample()
            || self.view.supply.status.is_passing()
        {
            return;
        }
        let focus = viewer.focus();
        if focus != self.focus {
            self.feed.refocus(&if viewer.gains_from(&focus) {
                focus.clone()
            } else {
                Focus::default()
            });
            self.focus = focus;
        }
    }

    fn catch_up(&mut self, for_a_frame: bool, now: Instant) -> ControlFlow<Outcome> {
        match self.view.catch_up(for_a_frame) {
            Err(error) => Break(Err(error)),
            // This is no further movement, but the frame that is about to be drawn may yet be given
            // up.
            Ok(Response::Changed) if for_a_frame => {
                self.focus_due = Some(now + FOCUS_WAIT);
                self.sender.schedule.discard();
                Continue(())
            }
            Ok(response) => self.respond(response, now),
        }
    }

    fn respond(&mut self, response: Response, now: Instant) -> ControlFlow<Outcome> {
        if response != Response::Unchanged {
            self.focus_due = Some(now + FOCUS_WAIT);
        }
        match response {
            Response::Changed => self.sender.schedule.change(now),
            Response::Retouched => self.sender.schedule.retouch(),
            Response::Chosen => self.sender.schedule.retouch_first(),
            Response::Unchanged => {}
            Response::Quit => return Break(Ok(Ending::Quit)),
        }
        Continue(())
    }

    fn work(&mut self, job: Job) -> io::Result<()> {
        if !self.view.has_picture() || self.view.is_busy() {
            self.view.progress = self.feed.progress();
        }
        self.sender.work(job, self.view, self.is_wanted, &mut self.terminal)
    }

    /// Takes in the window's size, and what is known of its graphics.
    fn fit_to_terminal(&mut self) {
        self.view.area = window(self.view.config.size);
        self.view.set_graphics(self.probe.graphics(system::size().cell()));
    }

    fn sequence_due(&self) -> Option<Instant> {
        let wait = if self.decoder.holds_escape() { ESCAPE_WAIT } else { SEQUENCE_WAIT };
        self.decoder.is_waiting().then(|| self.last_bytes + wait)
    }

    fn receive(&mut self, message: Message, now: Instant) -> ControlFlow<Outcome> {
        match message {
            Message::Bytes(bytes, read) => {
                self.last_bytes = read;
                // Receipts behind a key that quits must still be counted.
                let mut flow = Continue(());
                for input in self.decoder.feed(&bytes) {
                    let next = self.take(input, read);
                    if flow.is_continue() {
                        flow = next;
                    }
                }
                return flow;
            }
            Message::Event(event) => return self.take(Input::Event(event), now),
            Message::Update(update) => {
                if let Err(error) = self.view.supply.take(*update, &mut self.view.viewer) {
                    return Break(Err(error));
                }
                self.sender.schedule.retouch();
            }
            // The result is taken after the last message of this step.
            Message::Ready => {}
            Message::Signal(Signal::End(number)) => return Break(Ok(Ending::Signal(number))),
            Message::Signal(Signal::Gone) => {
                self.is_gone = true;
                return Break(Ok(Ending::Quit));
            }
            Message::Logged => self.sender.schedule.retouch(),
            Message::Signal(Signal::Suspend) => return self.suspend(signals::suspend),
            Message::Signal(Signal::Continued) => return self.resume(),
            Message::Signal(Signal::Resized) => self.draw_afresh(),
            Message::Signal(Signal::Resumed) => {}
        }
        Continue(())
    }

    fn draw_afresh(&mut self) {
        self.fit_to_terminal();
        self.sender.begin_again(self.probe.queries_after_resizing());
        self.sender.schedule.change(Instant::now());
    }

    /// Suspends the program. The terminal is given back first, or a script's shell would stop, and
    /// its parent take over.
    fn suspend(&mut self, stop: fn()) -> ControlFlow<Outcome> {
        if cfg!(not(unix)) {
            return Continue(());
        }
        self.give_back()?;
        stop();
        while let Ok(message) = self.messages.recv() {
            match message {
                Message::Signal(Signal::Resumed) => break,
                message => self.receive_while_away(message)?,
            }
        }
        self.resume()
    }

    fn resume(&mut self) -> ControlFlow<Outcome> {
        while signals::is_in_background() {
            let deadline = Instant::now() + FATE_WAIT;
            while let Some(message) = self.message_by(deadline) {
                self.receive_while_away(message)?;
            }
            if signals::is_in_background() {
                signals::stop_for_the_terminal();
            }
        }
        if self.terminal.enter().is_err() {
            return Break(Ok(Ending::Quit));
        }
        self.last_tick = Instant::now();
        self.sender.pacer.note_presence(self.last_tick);
        self.draw_afresh();
        Continue(())
    }

    fn message_by(&self, deadline: Instant) -> Option<Message> {
        self.messages.recv_timeout(deadline.checked_duration_since(Instant::now())?).ok()
    }

    /// Takes in only what does not need the screen.
    fn receive_while_away(&mut self, message: Message) -> ControlFlow<Outcome> {
        match message {
            Message::Bytes(bytes, read) => {
                let inputs = self.decoder.feed(&bytes);
                let mut replies = inputs.into_iter().filter(|it| !matches!(it, Input::Event(_)));
                replies.try_for_each(|reply| self.take(reply, read))
            }
            Message::Update(_) | Message::Signal(Signal::End(_) | Signal::Gone) => {
                self.receive(message, Instant::now())
            }
            _ => Continue(()),
        }
    }

    fn take(&mut self, input: Input, now: Instant) -> ControlFlow<Outcome> {
        if matches!(input, Input::Event(_)) {
            self.sender.pacer.note_presence(now);
        }
        match input {
            Input::Receipt => self.sender.pacer.receipt(now),
            Input::AllReceived => self.sender.pacer.all_received(),
            Input::Background(color) => {
                if self.view.config.asks_background && self.view.set_paper(color) {
                    self.sender.schedule.discard();
                }
            }
            Input::Graphics(reply) => {
                if let Some(queries) = self.probe.hear(reply) {
                    self.sender.begin_again(queries);
                }
                if self.view.set_graphics(self.probe.graphics(system::size().cell())) {
                    self.sender.schedule.discard();
                }
            }
            Input::Event(event) => match control_letter(&event) {
                Some('c') => return Break(Ok(Ending::QuitAtOnce)),
                Some('\\') => return Break(Ok(Ending::Interrupt)),
                Some('z') => self.wants_to_suspend = true,
                Some('l') => self.sender.begin_again(String::new()),
                _ => {
                    let response = self.view.handle(&event);
                    return self.respond(response, now);
                }
            },
        }
        Continue(())
    }

    /// Restores the terminal, once the replies on their way have been read: the shell would take
    /// them for typing.
    fn give_back(&mut self) -> ControlFlow<Outcome> {
        terminal::leave_screen();
        let mut flow = Continue(());
        while let Some(due) = self.sender.pacer.replies_due().filter(|_| !self.is_gone) {
            let Some(message) = self.message_by(due) else { break };
            let next = self.receive_while_away(message);
            if flow.is_continue() {
                flow = next;
            }
        }
        terminal::restore();
        flow
    }

    pub fn close(mut self) {
        if terminal::is_held()
            && let Break(Err(error)) = self.give_back()
        {
            self.view.supply.status.failure = Some(error);
        }
    }
}

/// Returns the letter that was pressed with Ctrl.
fn control_letter(event: &Event) -> Option<char> {
    match event {
        Event::Key(KeyEvent {
            code: KeyCode::Char(letter),
            modifiers: KeyModifiers::CONTROL,
            ..
        }) => Some(*letter),
        _ => None,
    }
}

/// Returns the part of the terminal to draw in.
pub fn window(most: Option<Size>) -> Rect {
    system::size().cells_within(most.unwrap_or(LARGEST_FRAME)).into()
}
