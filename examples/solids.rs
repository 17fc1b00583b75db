//! Builds a scene of two named objects, a grid with a flow and a solid, and prints a frame of it.

use wirefly::ratatui::{buffer::Buffer, layout::Rect, widgets::Widget};
use wirefly::{SceneBuilder, Viewer};

const SIDE: usize = 9;

fn main() -> Result<(), wirefly::Error> {
    let spacing = 2.0 / (SIDE - 1) as f64;
    let swirl = |point: usize| {
        let [x, z] = [point % SIDE, point / SIDE / SIDE].map(|step| step as f64 * spacing - 1.0);
        [-z, 0.2, x]
    };
    let velocity: Vec<[f64; 3]> = (0..SIDE.pow(3)).map(swirl).collect();
    let air = SceneBuilder::grid([SIDE; 3], [-1.0; 3], [spacing; 3]).point_vectors("U", &velocity);

    let corners = [[2.0, -1.0, 0.0], [3.0, -1.0, 0.0], [2.0, 0.0, 0.0], [2.0, -1.0, 1.0]];
    let block = SceneBuilder::new(&corners).tetrahedra(&[[0, 1, 2, 3]]).cell_field("T", &[300.0]);

    let scene = SceneBuilder::default().object("air", air).object("block", block).build("room")?;
    let mut viewer = Viewer::new(scene);
    viewer.command("streamlines U")?;

    let mut buffer = Buffer::empty(Rect::new(0, 0, 80, 24));
    viewer.render(buffer.area, &mut buffer);
    for row in buffer.content.chunks(buffer.area.width.into()) {
        println!("{}", row.iter().map(|cell| cell.symbol()).collect::<String>());
    }
    Ok(())
}
