//! `WIREFLY_OPTIONS`.

use crate::run::*;
use std::process::Command;

const TABLE: &str = "x y z heat\n0 0 0 1\n1 0 0 2\n0 1 1 3\n";

fn with_defaults(defaults: &str, arguments: &str, input: &str) -> Run {
    let mut command = Command::new(WIREFLY);
    command.env("WIREFLY_OPTIONS", defaults);
    run_command(command, folder(&[]).path(), arguments, input)
}

#[test]
fn they_hold_unless_the_command_line_says_otherwise() {
    let cases = [
        ("--glyphs 'ascii' --axes --eye -3,4,5", "", "--glyphs ascii --axes --eye -3,4,5"),
        ("--view top --size 30x9", "--view left", "--view left --size 30x9"),
        ("--projection cabinet", "--oblique 1,20", "--oblique 1,20"),
        ("--field heat --color 256", "--color-by height", "--color 256 --color-by height"),
        ("--box", "--no-box", "--no-box"),
        ("  ", "", ""),
    ];
    for (defaults, arguments, same) in cases {
        let expected = print(same, TABLE);
        assert_eq!(with_defaults(defaults, arguments, TABLE).printed(), expected, "{defaults}");
    }
}

#[test]
fn a_mistake_in_them_names_the_variable() {
    let mistakes = [
        ("--stile wire", 2, "--stile"),
        ("--style wine", 2, "wine"),
        ("--hide 'open", 2, "quote"),
        ("model.stl", 2, "`model.stl` is not an option"),
        ("--help", 2, "--help"),
        ("--near 5 --far 1", 2, "--near"),
        ("--field cold", 1, "cold"),
    ];
    for (defaults, status, cause) in mistakes {
        let run = with_defaults(defaults, "", TABLE);
        assert_eq!((run.status, run.out.as_str()), (Some(status), ""), "{defaults}");
        assert!(
            run.errors.contains("WIREFLY_OPTIONS") && run.errors.contains(cause),
            "{}",
            run.errors
        );
    }
    assert!(!with_defaults("--axes", "--stile wire", TABLE).errors.contains("WIREFLY_OPTIONS"));
}
