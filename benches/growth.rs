//! Inputs that a simple method takes quadratic time or much memory over:
//! `cargo bench --bench growth`. Linux only.

mod support;

use nalgebra::{Rotation3, Vector3};
use std::f64::consts::TAU;
use support::WIREFLY;
use support::figures::Run;
use support::inputs::{Folder, Mesh, hexahedra, random_numbers};

const SPHERES: usize = 5000;

/// A tube whose triangles each run its whole length, as CAD programs export one.
fn tube(sides: usize, radius: f64, along: Vector3<f64>) -> Mesh {
    const LENGTH: f64 = 100.0;
    let turn = Rotation3::rotation_between(&Vector3::z(), &along).unwrap_or_default();
    let vertex = |number: usize| {
        let (sin, cos) = (TAU * (number / 2) as f64 / sides as f64).sin_cos();
        turn * Vector3::new(radius * cos, radius * sin, LENGTH * (number % 2) as f64)
    };
    let count = 2 * sides;
    let triangle = |first: usize| [0, 1, 2].map(|step| (first + step) % count);
    Mesh {
        vertices: (0..count).map(vertex).collect(),
        triangles: (0..count).map(triangle).collect(),
    }
}

/// A closed block with a layer of `side` × `side` eight-sided pores.
fn porous_block(side: usize) -> Mesh {
    let mut random = random_numbers();
    let mut mesh = Mesh { vertices: Vec::new(), triangles: Vec::new() };
    let mut add_octahedron = |centre: Vector3<f64>, radius: f64| {
        let first = mesh.vertices.len();
        let tip = |number: usize| Vector3::ith(number / 2, [radius, -radius][number % 2]);
        mesh.vertices.extend((0..6).map(|number| centre + tip(number)));
        let face = |signs: usize| [0, 1, 2].map(|axis| first + 2 * axis + (signs >> axis & 1));
        mesh.triangles.extend((0..8).map(face));
    };
    let middle = side as f64 / 2.0;
    add_octahedron(Vector3::new(middle, middle, 0.0), side as f64 + 4.0);
    for pore in 0..side * side {
        let [x, y] = [pore % side, pore / side].map(|place| place as f64 + random() / 5.0);
        add_octahedron(Vector3::new(x, y, 0.0), 0.3);
    }
    mesh
}

fn main() {
    let folder = Folder::new();
    println!("| Work | Size | Time | Peak memory |\n| --- | --- | --- | --- |");
    let run = |work: &str, size: usize, arguments: &[&str]| {
        let Run { milliseconds, peak_mib } = Run::median_of(WIREFLY, arguments);
        println!("| {work} | {size} | {milliseconds:.0} ms | {peak_mib:.0} MiB |");
    };
    for (lie, along) in [("upright", Vector3::z()), ("slanted", Vector3::repeat(1.0))] {
        let reference = folder.save("tube.obj", tube(10_000, 1.0, along).obj());
        let cloud = folder.save("cloud.ply", tube(10_000, 1.01, along).cloud(10_000));
        let work = format!("`--compare` of 10,000 points, in {lie} slivers");
        run(&work, 20_000, &[&cloud, "--compare", &reference, "--json"]);
    }
    for side in [70, 221, 700] {
        let path = folder.save("block.obj", porous_block(side).obj());
        run("A section printed, in pores", side * side, &[&path, "--section", "z=0.05", "--print"]);
    }
    let mut random = random_numbers();
    let in_a_row = (0..SPHERES).map(|number| format!("sphere 0 0 {} 10\n", number as f64 / 100.0));
    let in_a_heap =
        (0..SPHERES).map(|_| format!("sphere {} {} {} 0.8\n", random(), random(), random()));
    for (lie, world) in [("row", String::from_iter(in_a_row)), ("heap", in_a_heap.collect())] {
        let path = folder.save("spheres.world", world.into());
        for fill in ["dots", "cells"] {
            let work = format!("Large spheres in a {lie}, printed in {fill}");
            run(
                &work,
                SPHERES,
                &[&path, "--size", "160x48", "--color", "truecolor", "--fill", fill],
            );
        }
    }
    let cells = folder.save("cells.vtu", hexahedra(2));
    let film = folder.save("film.gif", Vec::new());
    for steps in [200, 2000] {
        let step = |time| format!("<DataSet timestep='{time}' file='cells.vtu'/>");
        let list: String = (0..steps).map(step).collect();
        let series =
            format!("<VTKFile type='Collection'><Collection>{list}</Collection></VTKFile>");
        let path = folder.save("run.pvd", series.into());
        run(
            "A small GIF of a `.pvd`, in steps",
            steps,
            &[&path, "-o", &film, "--image-size", "64x48"],
        );
    }
    let image = folder.save("cells.png", Vec::new());
    run(
        "A PNG of eight cells, in pixels",
        4000 * 3000,
        &[&cells, "-o", &image, "--image-size", "4000x3000"],
    );
}
