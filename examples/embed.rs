//! Live data inside another ratatui program: `cargo run --release --example embed`
//!
//! A wave is simulated on a grid, and each step becomes a scene. The viewer's own keys work, and
//! the title says what is in the middle of the picture.

use crossterm::event::{self, Event, KeyCode};
use crossterm::execute;
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use ratatui::{Terminal, backend::CrosstermBackend, widgets::Block};
use std::error::Error;
use std::io::stdout;
use std::time::{Duration, Instant};
use wirefly::{Camera, Fill, Scene, SceneBuilder, Viewer};

const SIDE: usize = 80;
const FRAME_TIME: Duration = Duration::from_millis(30);
/// The square of the cells that a wave crosses in a step. Above a half it would blow up.
const STIFFNESS: f64 = 0.25;

struct Wave {
    heights: Vec<f64>,
    speeds: Vec<f64>,
}

impl Wave {
    fn new() -> Self {
        let hump =
            |[x, z]: [f64; 2]| 16.0 * (-((x - 30.0).powi(2) + (z - 35.0).powi(2)) / 40.0).exp();
        Self {
            heights: (0..SIDE * SIDE).map(place).map(hump).collect(),
            speeds: vec![0.0; SIDE * SIDE],
        }
    }

    fn step(&mut self) {
        for node in
            (1..SIDE - 1).flat_map(|row| (1..SIDE - 1).map(move |column| row * SIDE + column))
        {
            let around: f64 = [node - 1, node + 1, node - SIDE, node + SIDE]
                .map(|it| self.heights[it])
                .iter()
                .sum();
            self.speeds[node] += STIFFNESS * (around - 4.0 * self.heights[node]);
        }
        for (height, speed) in self.heights.iter_mut().zip(&self.speeds) {
            *height += speed;
        }
    }

    fn scene(&self) -> Result<Scene, wirefly::Error> {
        let point = |node: usize| [place(node)[0], self.heights[node], place(node)[1]];
        let points: Vec<[f64; 3]> = (0..SIDE * SIDE).map(point).collect();
        let side = SIDE as u32;
        let squares = (0..side * (side - 1)).filter(|node| node % side < side - 1);
        let halves =
            |node| [[node, node + side, node + 1], [node + 1, node + side, node + side + 1]];
        let triangles: Vec<[u32; 3]> = squares.flat_map(halves).collect();
        SceneBuilder::new(&points)
            .triangles(&triangles)
            .point_field("height", &self.heights)
            .point_field("speed", &self.speeds)
            .build("wave")
    }
}

fn place(node: usize) -> [f64; 2] {
    [(node % SIDE) as f64, (node / SIDE) as f64]
}

fn main() -> Result<(), Box<dyn Error>> {
    terminal::enable_raw_mode()?;
    execute!(stdout(), EnterAlternateScreen)?;
    let outcome = run();
    execute!(stdout(), LeaveAlternateScreen)?;
    terminal::disable_raw_mode()?;
    outcome
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut wave = Wave::new();
    let mut viewer = Viewer::new(wave.scene()?);
    viewer.set_fill(Fill::Cells);
    viewer.set_field(Some("height"))?;
    viewer.set_camera(Camera {
        eye: [130.0, 90.0, 170.0],
        target: [40.0, -4.0, 40.0],
        up: [0.0, 1.0, 0.0],
    })?;
    let mut terminal = Terminal::new(CrosstermBackend::new(stdout()))?;
    loop {
        let began = Instant::now();
        terminal.draw(|frame| {
            let area = frame.area();
            frame.render_widget(&mut viewer, Block::bordered().inner(area));
            let value = viewer.pick(area.width / 2, area.height / 2).and_then(|pick| pick.value);
            let reading =
                value.map_or(String::new(), |value| format!("{value:+.2} in the middle. "));
            frame.render_widget(
                Block::bordered().title(format!(" {reading}Arrows turn, Esc quits ")),
                area,
            );
        })?;
        while event::poll(FRAME_TIME.saturating_sub(began.elapsed()))? {
            match event::read()? {
                Event::Key(key) if key.code == KeyCode::Esc => return Ok(()),
                other => viewer.handle_event(&other),
            };
        }
        wave.step();
        viewer.set_scene(wave.scene()?);
        viewer.advance(began.elapsed());
    }
}
