//! Recording and replaying.

use crate::run::*;

const FLIGHT: &str = include_str!("../samples/version-1.flight");

/// That sample is as release 0.1.0 wrote flights, and must never be edited.
#[test]
fn a_flight_of_the_first_version_replays() {
    let camera = |arguments: &str| {
        info(&format!("--replay tests/samples/version-1.flight {arguments}"), CUBE)["camera"].take()
    };
    assert_near(&camera("--time 0.7")["eye"], [0.0, 0.0, 8.0]);
    assert_near(&camera("--time 2.7")["eye"], [0.0, 0.0, 3.0]);
    assert_near(&camera("")["eye"], [4.0, 0.0, 0.0]);
    assert_near(&camera("")["up"], [0.0, 0.0, -1.0]);
}

#[test]
fn a_replay_ends_in_exactly_the_recorded_pose() {
    let files = folder(&[]);
    let flown = run_in(
        files.path(),
        "--json --turn 7.3 --record f --keys wq<Left>+<Up>3<Tab>kdWzuuUe",
        CUBE,
    )
    .json();
    assert_eq!(run_in(files.path(), "--json --replay f", CUBE).json()["camera"], flown["camera"]);
    assert_ne!(info("", CUBE)["camera"], flown["camera"]);
}

#[test]
fn a_flight_cut_anywhere_replays_its_whole_lines() {
    let camera = |text: &str| {
        run_in(folder(&[("f", text.as_bytes())]).path(), "--json --replay f", CUBE).json()["camera"]
            .take()
    };
    let start = FLIGHT.find("1.100").unwrap();
    let before = camera(&FLIGHT[..start]);
    (1..=FLIGHT[start..].find('\n').unwrap())
        .for_each(|length| assert_eq!(camera(&FLIGHT[..start + length]), before));
}

#[test]
fn bad_flights_are_refused_and_other_files_are_not_replaced() {
    for (text, phrase) in [
        ("point 0 0 0\n", "f:1: not a flight"),
        ("wirefly flight 2\n", "newer wirefly"),
        (&FLIGHT.replace("zoom", "zoon"), "f:6:"),
    ] {
        run_in(folder(&[("f", text.as_bytes())]).path(), "--replay f", CUBE).refused(&[phrase]);
    }
    let files = folder(&[("notes", b"precious"), ("old", FLIGHT.as_bytes())]);
    run_in(files.path(), "--record notes", CUBE).refused(&["not a flight"]);
    run_in(files.path(), "--record old", "lien").refused(&["lien"]);
    assert_eq!(
        ["notes", "old"].map(|name| std::fs::read_to_string(files.path().join(name)).unwrap()),
        ["precious", FLIGHT]
    );
}

/// That sample is as release 0.2.0 wrote flights among stretched axes, and must never be edited.
#[test]
fn a_flight_of_release_0_2_replays_with_its_scale() {
    let eye = |arguments: &str| {
        info(&format!("--replay tests/samples/release-0.2.flight {arguments}"), CUBE)["camera"]["eye"].take()
    };
    assert_near(&eye("--time 0"), [0.0, 2.0, 10.0]);
    assert_near(&eye(""), [0.0, 3.0, 5.0]);
}

/// That sample is as release 0.3.0 wrote two steps forward, a pan and a zoom, and must never be edited.
#[test]
fn a_flight_of_release_0_3_replays() {
    let found = info("--replay tests/samples/release-0.3.flight", CUBE);
    assert_near(&found["camera"]["eye"], [1.0 + 1.325_483_4, 1.5, (20.0 - 4.0) / 1.15]);
}
