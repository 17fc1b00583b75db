//! A scene inside another ratatui program: `cargo run --example embed -- worlds/house.world`

use crossterm::event::{self, Event, KeyCode};
use crossterm::terminal::{disable_raw_mode, enable_raw_mode};
use ratatui::{Terminal, backend::CrosstermBackend, widgets::Block};
use std::time::{Duration, Instant};
use wirefly::{Scene, Viewer};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("name a file to show")?;
    let mut viewer = Viewer::new(Scene::open(path)?);
    let mut terminal = Terminal::new(CrosstermBackend::new(std::io::stdout()))?;
    enable_raw_mode()?;
    terminal.clear()?;
    loop {
        terminal.draw(|frame| {
            let border = Block::bordered().title(" My program: Esc quits ");
            frame.render_widget(&mut viewer, border.inner(frame.area()));
            frame.render_widget(border, frame.area());
        })?;
        let waiting_since = Instant::now();
        if !viewer.is_animating() || event::poll(Duration::from_millis(30))? {
            match event::read()? {
                Event::Key(key) if key.code == KeyCode::Esc => return Ok(disable_raw_mode()?),
                other => viewer.handle_event(&other),
            };
        }
        viewer.advance(waiting_since.elapsed());
    }
}
