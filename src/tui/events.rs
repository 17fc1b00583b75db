//! The view's handling of keys, the mouse and the stage's results.

use super::object_list::Effect;
use super::panel::Panel;
use super::view::View;
use crate::error::{Error, Result};
use crate::save::{self, Export, SaveOptions};
use crate::state::{Command, Request, command_for, prompt_for};
use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, MouseEvent};

/// The effect of an event on the view, from the least to the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Response {
    Unchanged,
    /// Only a panel or the status bar has changed.
    Retouched,
    /// The object that is marked in the picture has changed too.
    Chosen,
    Changed,
    Quit,
}

impl View {
    pub fn handle(&mut self, event: &Event) -> Response {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(key, false),
            Event::Paste(text) => self.paste(text),
            Event::Mouse(mouse) => self.mouse(mouse),
            _ => Response::Unchanged,
        }
    }

    /// Takes in what the stage and the exports have finished, and runs the keys that were waiting
    /// for it. Fails if the input turns out bad before any of it has been seen.
    pub fn catch_up(&mut self, for_a_frame: bool) -> Result<Response> {
        let was_open = self.supply.is_open;
        if !was_open {
            self.lay_out();
        }
        let has_changed = self.supply.catch_up(&mut self.viewer, for_a_frame)?;
        let mut response = if has_changed { Response::Changed } else { Response::Unchanged };
        if self.supply.is_open && !was_open {
            self.begin_flight();
        }
        while self.supply.is_open && self.viewer.is_settled() && response != Response::Quit {
            let next = if let Some(key) = self.script.pop_front() {
                self.press(&key, true)
            } else if let Some(command) = self.queued.pop_front() {
                self.run(command)
            } else {
                break;
            };
            response = next.max(Response::Changed);
            self.supply.catch_up(&mut self.viewer, true)?;
        }
        for report in self.exports.take_reports() {
            response = response.max(self.tell(report));
        }
        Ok(response)
    }

    fn begin_flight(&mut self) {
        if self.config.recorder.is_some() {
            self.viewer.start_recording();
        }
        if let Some(recording) = self.config.replay.take() {
            self.viewer.replay(recording);
        }
    }

    fn paste(&mut self, text: &str) -> Response {
        if self.prompt.is_open() {
            self.prompt.paste(text);
            Response::Retouched
        } else if let Some(Panel::Objects(list)) = &mut self.panel {
            list.paste(text, &mut self.viewer);
            Response::Chosen
        } else {
            self.tell("pasted text is ignored, except at the : prompt".into())
        }
    }

    fn mouse(&mut self, event: &MouseEvent) -> Response {
        let viewer = &mut self.viewer;
        match &mut self.panel {
            Some(Panel::Log(log)) => {
                if log.mouse(event) {
                    return Response::Retouched;
                }
            }
            Some(Panel::Objects(list)) => {
                if list.mouse(event, viewer) {
                    return Response::Chosen;
                }
            }
            Some(Panel::Text(_)) | None => {}
        }
        let before = (*viewer.navigator().pose(), viewer.chosen());
        match self.supply.is_open && viewer.mouse(event) {
            false => Response::Unchanged,
            true if (*viewer.navigator().pose(), viewer.chosen()) == before => Response::Retouched,
            true => Response::Changed,
        }
    }

    /// Hands a key to the prompt, or else to the panel, or else to the table of keys.
    fn press(&mut self, key: &KeyEvent, is_scripted: bool) -> Response {
        if self.prompt.is_open() {
            return match self.prompt.press(key, self.viewer.names()).map(|it| Command::parse(&it)) {
                Some(Ok(command)) => self.run_or_queue(command, is_scripted),
                Some(Err(error)) => self.complain(&error),
                None => Response::Retouched,
            };
        }
        if let Some(Panel::Objects(list)) = &mut self.panel {
            match list.press(key, &mut self.viewer) {
                Some(Effect::Chose) => return Response::Chosen,
                Some(Effect::ChangedWhatIsShown) => return Response::Changed,
                None => {}
            }
        }
        let command = match key.code {
            code if let Some(text) = prompt_for(code) => {
                self.viewer.set_message(None);
                self.prompt.open(text);
                return Response::Retouched;
            }
            KeyCode::Char('q') if self.panel.is_some() => Some(Command::Ask(Request::Leave)),
            _ => command_for(key),
        };
        let Some(command) = command else { return Response::Unchanged };
        if let Some(Panel::Log(log)) = &mut self.panel
            && log.act(&command)
        {
            return Response::Retouched;
        }
        let is_typed_q = key.code == KeyCode::Char('q') && self.panel.is_none() && !is_scripted;
        let response = self.run_or_queue(command, is_scripted);
        if is_typed_q && !std::mem::replace(&mut self.has_explained_q, true) {
            // A user of less expects it to quit.
            self.tell("q tilts, and u undoes that; Esc or :q quits".into());
        }
        response
    }

    /// Runs a command, or queues it. Quitting and the log need no picture. Anything else that is
    /// typed during the load waits for it.
    fn run_or_queue(&mut self, command: Command, is_scripted: bool) -> Response {
        let needs_no_picture =
            matches!(command, Command::Ask(Request::Leave | Request::Quit | Request::Log));
        if is_scripted || needs_no_picture || self.has_picture() && self.queued.is_empty() {
            return self.run(command);
        }
        self.queued.push_back(command);
        Response::Retouched
    }

    fn run(&mut self, command: Command) -> Response {
        if let (Command::Pause, Some(pager)) = (&command, &self.supply.pager) {
            pager.play_or_stop();
            return Response::Retouched;
        }
        self.supply.follow_pager(&mut self.viewer);
        let step = self.viewer.state().step_number();
        let turns = matches!(command, Command::TurnStep(_));
        let pauses = command == Command::Pause;
        let only_tells =
            matches!(command, Command::Show(_) | Command::Explain(_) | Command::SaveView(_));
        match self.viewer.apply(command) {
            Ok(None) => {}
            Ok(Some(request)) => return self.meet(request).unwrap_or_else(|it| self.complain(&it)),
            Err(error) => return self.complain(&error),
        }
        if let (Some(pager), Some(wanted)) = (&self.supply.pager, self.viewer.state().step_number())
            && (turns || Some(wanted) != step)
        {
            pager.turn_to(wanted);
        }
        if pauses {
            let freezes = self.viewer.clock().is_paused() && self.supply.status.is_streaming;
            self.supply.set_frozen(freezes, &mut self.viewer);
        }
        if only_tells || turns { Response::Retouched } else { Response::Changed }
    }

    fn meet(&mut self, request: Request) -> Result<Response> {
        match request {
            Request::Quit => return Ok(Response::Quit),
            Request::Leave if self.panel.is_none() => {
                let has_closed = self.viewer.close_charts();
                return Ok(if has_closed { Response::Changed } else { Response::Quit });
            }
            Request::Leave | Request::Help | Request::Facts | Request::Log | Request::Objects => {
                let before = (self.picture_area(), self.viewer.chosen());
                self.panel = Panel::after(&request, self.panel.take(), &mut self.viewer);
                if (self.picture_area(), self.viewer.chosen()) != before {
                    return Ok(Response::Changed);
                }
            }
            Request::ShowAlone => {}
            Request::Screenshot => {
                let viewer = self.viewer.fork();
                self.exports.start(move |job, _| save::screenshot(viewer, job));
            }
            Request::Export { path, may_replace } => {
                let options =
                    SaveOptions { cells: self.area.as_size(), ..self.config.saving.clone() };
                let export = Export::new(&self.viewer, path, may_replace, &options)?;
                self.exports.start(move |job, notes| export.write(&options, job, notes));
            }
        }
        Ok(Response::Retouched)
    }

    /// Shows a command's error. The line that was typed is not repeated, but a file that it names
    /// is.
    fn complain(&mut self, error: &Error) -> Response {
        self.tell(if error.is_placed() { error.summary() } else { error.brief() })
    }

    fn tell(&mut self, message: String) -> Response {
        self.viewer.set_message(message);
        Response::Retouched
    }
}
