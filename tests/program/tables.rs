//! Tables, from programs and from spreadsheets.

use crate::run::*;
use std::collections::BTreeSet;

#[test]
fn the_same_two_points_in_many_dialects() {
    let tables = [
        "1.5 2 3\n4 5 6000.25\n",
        "1.5,2,3\n4, 5, 6000.25,\n",
        "1.5\t\t2\t3\n4\t5\t6000.25\n",
        "1,5;2;3\n4;5;6000,25\n",
        "1,5 2,0 3,0\n4,0 5,0 6000,25\n",
        "(1.5, 2, 3)\n[4, 5, 6000.25]\n",
        "\"1,5\",\"2\",\"3\"\n\"4\",\"5\",\"6.000,25\"\n",
        "x,y,z\n1.5,2,3\n4,5,\"6,000.25\"\n",
        "sep=;\nSurvey of 12 March 2024;;;\n;;;\nName;X (m);Y (m);Z (m)\n\"post; \"\"old\"\"\";1,5;2;3\n;;;\ngate 2;4;5;6000,25\n",
        "Point cloud export\nlabel,z,time,y,x\na,3,100,2,1.5\nb,6000.25,101,5,4\n",
        "# id x y z\n7 1.5 2 3\n8 4 5 6000.25 # the last\n",
        "//X,Y,Z\n1.5,2,3\n4,5,6000.25\n",
        "id\teasting\tnorthing\tnote\televation\n1\t1.5\t2\t\t3\n2\t4\t5\tby the gate\t6000.25\n",
        "pos_x,pos_y,pos_z\nm,m,m\n1.5,2,3\npos_x,pos_y,pos_z\n4,5,6000.25\n",
        ",a,b,c\n0,1.5,2,3\n1,4,5,6000.25\n",
        "P1 1.5 2 3\nP2 4 5 6000.25\n",
        "x;y;z\n1,5;2;3\n4;5;6 000,25\n",
        "name,x,y,z\n#1,1.5,2,3\n# a note\nP2,4,5,6000.25\n",
        "color,x,y,z\n#ff0000,1.5,2,3\n#00ff00,4,5,6000.25\n",
        "vel_x,vel_y,vel_z,pos_x,pos_y,pos_z\n9,9,9,1.5,2,3\n9,9,9,4,5,6000.25\n",
        ",0,1,2\n0,1.5,2,3\n1,4,5,6000.25\n",
        "     x  y        z\n0  1.5  2        3\n1  4.0  5  6000.25\n",
        "Point ID   X (m)   Y (m)   Z (m)\n7  1.5  2  3\n9  4  5  6000.25\n",
        "Solid samples\nx,y,z\n1.5,2,3\n4,5,6000.25\n",
        "2\n-76.4\n8 1.5 2 3\n1 4 5 6000.25\n",
        "2\n1.5 2 3 -900 10 20 30\n4 5 6000.25 -800 10 20 30\n",
        "2\nwater, 2 of 3 atoms\nO 1.5 2 3\nH 4 5 6000.25\n",
    ];
    for table in tables {
        let found = info("", table);
        assert_eq!(
            (counts(&found), found["warnings"].to_string()),
            ([0, 0, 2], "[]".into()),
            "{table}"
        );
        assert_bounds(&found, [1.5, 2.0, 3.0], [4.0, 5.0, 6000.25]);
    }
}

#[test]
fn columns_are_chosen_by_name_or_by_number() {
    let table = "t,speed,lift,drag\n1,2,3,4\n";
    assert_bounds(&info("--columns drag,T,3", table), [4.0, 1.0, 3.0], [4.0, 1.0, 3.0]);
    assert!(info("", table)["warnings"][0].as_str().unwrap().contains("--columns"));
    run("--columns t,sped", table).refused(&["`sped`", "`speed`"]);
    run("--columns 1,2,9", table).refused(&["4 columns"]);
}

#[test]
fn totals_empty_cells_and_bracketed_negatives_are_not_misread() {
    let found = info("", "name,x,y,z\na,1.5,(2),3\nb,,9,9\nTotal,1.5,7,12\n");
    assert_bounds(&found, [1.5, -2.0, 3.0], [1.5, -2.0, 3.0]);
    assert!(
        ["row of totals", "left out 1 point"]
            .iter()
            .all(|phrase| found["warnings"].to_string().contains(phrase))
    );
}

#[test]
fn a_guess_comes_with_the_option_that_settles_it() {
    let grouped = "x,y,z\n\"1,234\",5,6\n";
    let cases = [
        (grouped, "--decimal comma"),
        ("x,y,depth\n1,2,3\n", "`depth`"),
        ("a_x,a_y,b_x,b_y\n1,2,3,4\n", "several columns"),
        ("1,50.5,60,7\n2,51,61,7\n3,53,60,8\n", "number the rows"),
        ("0.1 5 6 7\n0.2 6 7 8\n0.3 7 8 9\n", "be a time"),
        (&"cube 1 2 3\n".repeat(3), "`cube` is not a statement"),
    ];
    for (table, phrase) in cases {
        assert!(info("", table)["warnings"].to_string().contains(phrase), "{table}");
    }
    for (arguments, table, x) in
        [("", grouped, 1234.0), ("--decimal comma", grouped, 1.234), ("", "1.234;5,0;6\n", 1234.0)]
    {
        assert_bounds(&info(arguments, table), [x, 5.0, 6.0], [x, 5.0, 6.0]);
    }
    run("", "cube 0 0 0 1").refused(&["unknown statement `cube`"]);
    let named_like_statements = folder(&[("a.csv", b"Point 1,10,20\n")]);
    assert_bounds(
        &run_in(named_like_statements.path(), "a.csv --json", "").json(),
        [10.0, 20.0, 0.0],
        [10.0, 20.0, 0.0],
    );
    assert_eq!(counts(&info("", "x,y,z\n1,2,\n3,4,\n")), [0, 0, 2]);
}

#[test]
fn two_columns_are_a_flat_plot_seen_face_on() {
    let camera = info("", "0 0\n1 1\n2 4\n")["camera"].take();
    assert_near(&camera["forward"], [0.0, 0.0, -1.0]);
    assert_near(&camera["up"], [0.0, 1.0, 0.0]);
}

#[test]
fn paths_break_at_blank_lines() {
    assert_eq!(
        counts(&info("--connect", "0 0 0\n1 0 0\n# a note\n1 1 0\n\n5 5 5\n6 6 6\n\n9 9 9\n")),
        [0, 3, 1]
    );
}

#[test]
fn colours_are_told_from_normals_and_intensities() {
    let colors = |table: &str| stated_colors(|options| run(options, table));
    for table in [
        "0 0 0 10 20 30",
        "0 0 0 -900 10 20 30",
        "0 0 0 10 20 30 255",
        "blue,green,red,x,y,z\n30,20,10,0,0,0",
        "x,y,color\n0,0,#0a141e",
        "x y color\n0 0 #0a141e",
    ] {
        assert_eq!(colors(table), BTreeSet::from([[10, 20, 30]]), "{table}");
    }
    assert!(colors("0 0 0 0.6 0.8 0\n1 1 1 0 0.6 0.8\n").is_empty());
}

#[test]
fn doubtful_rows_are_refused_with_their_line() {
    run("", "x,y,z\n1,5,2,5,3,5\n").refused(&[":2:", "decimal", "--columns"]);
    run("", "1 2 3\n4 five 6\n7 8 9\n").refused(&[":2:", "`five`"]);
    run("", "1 2 3\n4 5\n7 8 9\n").refused(&[":2:", "fewer"]);
    run("", "1 two 3\n4 5 6\n7 8 9\n").refused(&[":1:", "`two`"]);
}
