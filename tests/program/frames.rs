//! Files that follow each other in a pipe, and the job that writes them.

use crate::pty::{ESC, Pty};
use crate::result_samples::{floats, npy, npz, zip};
use crate::run::*;
use crate::samples::{binary_ply, text_ply};
use std::io::Write;

fn small_npz(points: &[f32]) -> Vec<u8> {
    let array = npy("'<f4'", false, &format!("{}, 3", points.len() / 3), &floats(points));
    zip(&[("points.npy", &array)], zip::CompressionMethod::Stored)
}

fn one_triangle() -> Vec<u8> {
    let header = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\n\
        property float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n";
    format!("{header}0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n").into()
}

#[test]
fn each_frame_shows_as_soon_as_it_is_whole() {
    let plys = [
        (binary_ply(false), "2 x 3 x 4"),
        (one_triangle(), "1 x 1 x 0"),
        (text_ply().into(), "2 x 3 x 4"),
    ];
    let archives = [
        (small_npz(&[0.0, 0.0, 0.0, 1.0, 2.0, 3.0]), "1 x 2 x 3"),
        (npz(), "2 x 3 x 4"),
        (small_npz(&[1.0; 9]), "0 x 0 x 0"),
    ];
    for frames in [plys, archives] {
        let pty = Pty::run("wirefly <pipe");
        let mut pipe = pty.open_pipe();
        for (bytes, size) in frames {
            pipe.write_all(&bytes).unwrap();
            pty.wait_for(size);
        }
        pty.send(ESC);
        pty.assert_restored(0);
    }
}

#[test]
fn a_frame_that_is_cut_short_leaves_the_one_before() {
    for (first, second) in [(one_triangle(), binary_ply(false)), (small_npz(&[1.0; 3]), npz())] {
        let found = info("", [&first, &second[..second.len() - 9]].concat());
        assert_eq!(counts(&found), counts(&info("", &first)));
        assert!(found["warnings"].to_string().contains("frame 2"), "{found}");
    }
}

#[test]
fn an_archive_does_not_end_at_numbers_that_look_like_its_end() {
    let lookalike = f32::from_le_bytes(*b"PK\x05\x06");
    assert_eq!(counts(&info("", small_npz(&[lookalike; 30]))), [0, 0, 10]);
}

#[test]
fn a_job_outlives_the_end_of_what_can_be_read() {
    // The job writes more than a pipe holds after its one mesh.
    let job = "cat a.ply; head -c 900000 /dev/zero && touch done; sleep 60";
    for script in [
        format!("wirefly --exec '{job}'"),
        format!("sh -c '{job}' >pipe 2>&- & wirefly pipe; kill $!"),
    ] {
        let pty = Pty::run(&format!("read go; {script}"));
        std::fs::write(pty.path("a.ply"), binary_ply(false)).unwrap();
        pty.send("\r");
        pty.wait_for_picture();
        pty.wait("the job's end", |_| pty.path("done").exists());
        pty.send(ESC);
    }
}

#[test]
fn a_message_between_frames_is_passed_over_with_a_warning() {
    let array =
        |rows: usize| npy("'<f4'", false, &format!("{rows}, 3"), &floats(&vec![1.0; 3 * rows]));
    let pairs =
        [(one_triangle(), binary_ply(false)), (small_npz(&[1.0; 3]), npz()), (array(1), array(5))];
    for (first, second) in pairs {
        let found = info("", [&first, &b"Progress: step 1, loss 0.3\n"[..], &second].concat());
        assert_eq!(counts(&found), counts(&info("", &second)));
        assert_eq!(found["warnings"].as_array().unwrap().len(), 2, "{found}");
    }
}
