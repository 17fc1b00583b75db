//! `--history`, and finding a step by its time.

#[cfg(unix)]
use crate::pty::Pty;
use crate::run::*;
use crate::vtk_samples::{array, image};
use serde_json::json;

/// At the time t, the field is t·(x + 1) on x from −1 to 1. From t = 2 on, one corner is NaN.
fn step(time: f64) -> String {
    let field = |[x, y, z]: [f64; 3]| {
        vec![if time >= 2.0 && [x, y, z] == [0.0, 0.5, 0.5] { f64::NAN } else { time * (x + 1.0) }]
    };
    let time = format!("<FieldData>{}</FieldData><Piece", array("Name='TimeValue'", [time]));
    image([2, 1, 1], 1.0, [&[("T", &field), ("p", &|[x, ..]| vec![x])], &[]])
        .replace("<Piece", &time)
}

fn job() -> tempfile::TempDir {
    let steps = [0.0, 0.5, 1.0, 2.0, 4.0].map(step);
    let names = [1, 2, 3, 4, 5].map(|number| format!("job/{number}.vti"));
    folder(&Vec::from_iter(names.iter().zip(&steps).map(|(name, it)| (&name[..], it.as_bytes()))))
}

#[test]
fn a_history_has_each_steps_range_mean_and_probes() {
    let files = job();
    let history = |options: &str| {
        run_in(files.path(), &format!("job --json --history {options}"), "").json()["history"]
            .clone()
    };
    let found = history("--field T --probe 0.5,-0.5,0 --probe 9,9,9");
    let of = |step: usize, time: f64, not_finite: usize| {
        json!({"step": step, "time": time, "min": 0.0, "mean": time, "max": 2.0 * time,
               "not_finite": not_finite, "probes": [1.5 * time, null]})
    };
    assert_eq!(
        found,
        json!([of(1, 0., 0), of(2, 0.5, 0), of(3, 1., 0), of(4, 2., 1), of(5, 4., 1)])
    );
    assert_eq!(history("--let a=T+p --field a --where x>=0")[2]["min"], 1.0);
    assert_eq!(history("--field quality")[4]["mean"], 1.0);
}

#[test]
fn the_chart_and_the_table_tell_when_a_run_blew_up() {
    let files = job();
    let options = "job --at 3 --history --probe 0.5,-0.5,0";
    insta::assert_snapshot!(run_in(files.path(), &format!("{options} --size 80x23"), "").printed());
    run_in(files.path(), &format!("{options} -o a.csv"), "").printed();
    let table = std::fs::read_to_string(files.path().join("a.csv")).unwrap();
    assert!(table.starts_with("time,min,mean,max,not_finite,T at 0.5 -0.5 0,step\n"));
    assert!(table.ends_with("\n4,0,4,8,1,6,5\n"), "{table}");
}

#[test]
fn a_broken_step_is_a_gap() {
    let files = job();
    std::fs::write(files.path().join("job/2.vti"), "<VTKFile").unwrap();
    let result = run_in(files.path(), "job --at 5 --json --history", "");
    assert!(result.errors.contains("step 2 is a gap in the history"), "{}", result.errors);
    let history = &result.json()["history"];
    assert!(history[1]["max"].is_null() && history[2]["max"] == 2.0);
}

#[test]
fn a_history_needs_steps() {
    let files = folder(&[("job/1.vti", step(1.0).as_bytes())]);
    run_in(files.path(), "job --history", "").refused(&["several steps", "--watch"]);
    run_in(files.path(), "job/1.vti --keys H", "").refused(&["several steps", "--each"]);
}

#[test]
fn a_step_is_found_by_its_time_or_as_the_last() {
    let files = job();
    let entries = [(7, 1), (8, 2), (9, 3)]
        .map(|(t, n)| format!("<DataSet timestep='{t}' file='job/{n}.vti'/>"));
    let collection = format!(
        "<VTKFile type='Collection'><Collection>{}</Collection></VTKFile>",
        entries.concat()
    );
    std::fs::write(files.path().join("a.pvd"), collection).unwrap();
    let cases = [
        ("job --at last", 5, 4.0),
        ("job --keys <End>", 5, 4.0),
        ("job --at t=-3", 1, 0.0),
        ("job --at t=0.7", 2, 0.5),
        ("job --at t=2.9", 4, 2.0),
        ("job --keys :at=t=99<Enter>", 5, 4.0),
        ("a.pvd --at t=8.4", 2, 8.0),
    ];
    for (options, step, time) in cases {
        let found = run_in(files.path(), &format!("{options} --json"), "").json();
        assert!(found["step"] == step && found["time"] == time, "{options}: {found}");
    }
    for time in ["t=soon", "t=nan", "t="] {
        let result = run_in(files.path(), &format!("job --at {time}"), "");
        assert!(result.status == Some(2) && result.errors.contains("expected a time"));
    }
    let timeless = folder(&[("1.world", CUBE.as_bytes()), ("2.world", CUBE.as_bytes())]);
    run_in(timeless.path(), ". --at t=1", "").refused(&["no times"]);
}

#[test]
fn a_legacy_file_states_its_time_as_visit_does() {
    let file = "# vtk DataFile Version 3.0\nt\nASCII\nDATASET POLYDATA\nFIELD FieldData 1\n\
        TIME 1 1 float\n0.1\nPOINTS 1 float\n0 0 0\n";
    assert_eq!(info("", file)["time"], 0.1);
}

#[cfg(unix)]
#[test]
fn a_watched_history_adds_each_new_step_and_reads_no_other() {
    let files = job();
    let path = |number: u32| files.path().join(format!("job/{number}.vti"));
    std::fs::remove_file(path(4)).unwrap();
    std::fs::remove_file(path(5)).unwrap();
    let pty = Pty::viewing(&format!(
        "wirefly {}/job --watch --history --at last",
        files.path().display()
    ));
    pty.wait("the whole chart", |it| {
        it.contains("3/3 t=1 3.vti") && it.contains("max 2  mean 1") && !it.contains("to read")
    });
    // Reading the first step again would now leave a gap.
    std::fs::write(path(1), "broken").unwrap();
    std::fs::write(path(4), step(2.0)).unwrap();
    let screen = pty.wait("the new step", |it| {
        it.contains("T at step 4:  max 4") && it.contains("first NaN in step 4")
    });
    assert!(!screen.contains("broken") && !screen.contains("to read"), "{screen}");
}

#[cfg(unix)]
#[test]
fn escape_closes_a_chart_before_it_quits_and_time_points_to_at() {
    let files = job();
    let pty = Pty::viewing(&format!("wirefly {}/job --at 2", files.path().display()));
    pty.send("H");
    pty.wait_for("first NaN in step 4");
    pty.send("\x1b");
    pty.wait("no chart", |screen| !screen.contains("first NaN") && screen.contains("step 2/5"));
    pty.send(":time 1\r");
    pty.wait_for("`at t=TIME` goes to a step");
    pty.send("\x1b");
    pty.assert_restored(0);
}
