//! Each stage on its own, through the public interface: `cargo bench --bench stages`.

mod support;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use crossterm::event::{Event, KeyCode};
use ratatui::{buffer::Buffer, layout::Rect, widgets::Widget};
use support::inputs::Mesh;
use wirefly::{Glyphs, Scene, Style, Viewer};

fn viewer(input: &[u8]) -> Viewer {
    Viewer::new(Scene::read("input", input).unwrap())
}

fn load(criterion: &mut Criterion) {
    let mesh = Mesh::generated(300);
    let rows = |keyword: &str| {
        mesh.vertices
            .iter()
            .map(|at| format!("{keyword}{:.4} {:.4} {:.4}\n", at.x, at.y, at.z))
            .collect::<String>()
    };
    let mut group = criterion.benchmark_group("load");
    for (name, input) in [
        ("obj", mesh.obj()),
        ("ply", mesh.cloud(500_000)),
        ("world", rows("point ").into()),
        ("table", rows("").into()),
    ] {
        group.throughput(Throughput::Bytes(input.len() as u64));
        group.bench_function(name, |bencher| {
            bencher.iter(|| Scene::read(name, &input[..]).unwrap())
        });
    }
}

fn draw(criterion: &mut Criterion) {
    let (mesh, mut buffer) = (Mesh::generated(300), Buffer::empty(Rect::new(0, 0, 160, 48)));
    let mut measure = |name: String, viewer: &mut Viewer| {
        criterion.bench_function(&name, |bencher| {
            bencher.iter(|| viewer.render(buffer.area, &mut buffer))
        });
    };
    let mut large = viewer(&mesh.obj());
    for style in [Style::Points, Style::Wire, Style::Hidden, Style::Outline, Style::Shaded] {
        large.set_style(style);
        measure(format!("render/{style:?}"), &mut large);
    }
    measure("render/cloud".into(), &mut viewer(&mesh.cloud(500_000)));
    // With so few triangles, the time is that of turning dots into cells.
    let mut small = viewer(b"style shaded; box 0 0 0 1 1 1");
    for glyphs in [Glyphs::Braille, Glyphs::Blocks, Glyphs::Ascii] {
        small.set_glyphs(glyphs);
        measure(format!("cells/{glyphs:?}"), &mut small);
    }
}

fn camera(criterion: &mut Criterion) {
    let mut viewer = viewer(b"box 0 0 0 1 1 1");
    let keys = [KeyCode::Left, KeyCode::Char('u')].map(|code| Event::Key(code.into()));
    criterion.bench_function("camera/turn and undo", |bencher| {
        bencher.iter(|| keys.iter().all(|key| viewer.handle_event(key)))
    });
}

criterion_group!(stages, load, draw, camera);
criterion_main!(stages);
