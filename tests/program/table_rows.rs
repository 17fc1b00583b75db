//! Finding a table's cells: among what programs print around them, and where some are missing.

use crate::run::*;

/// Checks the number of points and their bounds, and returns the warnings.
#[track_caller]
fn warnings_of(table: &str, points: u64, min: [f64; 3], max: [f64; 3]) -> String {
    println!("{table}");
    let found = info("", table);
    assert_eq!(counts(&found), [0, 0, points]);
    assert_bounds(&found, min, max);
    found["warnings"].to_string()
}

/// For a table whose points are (1.5, 2.5, 3.5) and (7.5, 8.5, 9.5).
#[track_caller]
fn warnings_of_two(table: &str) -> String {
    warnings_of(table, 2, [1.5, 2.5, 3.5], [7.5, 8.5, 9.5])
}

/// The samples whose titles begin "like" imitate a program. The other samples from libraries are
/// those libraries' real output.
#[test]
fn the_same_three_points_as_many_programs_print_them() {
    for sample in include_str!("../samples/printed-tables.txt").split(">>> ").skip(1) {
        let (title, table) = sample.split_once('\n').unwrap();
        let warnings = warnings_of(table, 3, [-12.5, -21.5, 30.0], [11.5, 22.5, 32.0]);
        assert_eq!(warnings, "[]", "{title}");
    }
}

#[test]
fn rows_that_were_not_printed_are_warned_of() {
    let tables = [
        "[[1.5 2.5 3.5]\n ...\n [7.5 8.5 9.5]]\n",
        "array([[1.5, 2.5, 3.5],\n       ...,\n       [7.5, 8.5, 9.5]], shape=(2000, 3))\n",
        "[[1.5 2.5 3.5 ... 1. 1. 1.]\n [7.5 8.5 9.5 ... 1. 1. 1.]]\n",
        "       x    y    z\n0    1.5  2.5  3.5\n..   ...  ...  ...\n99   7.5  8.5  9.5\n\n[100 rows x 3 columns]\n",
        "│ x   ┆ y   ┆ z   │\n│ 1.5 ┆ 2.5 ┆ 3.5 │\n│ …   ┆ …   ┆ …   │\n│ 7.5 ┆ 8.5 ┆ 9.5 │\n",
        "│ 1.5 │ 2.5 │ 3.5 │\n│  ·  │  ·  │  ·  │\n│ 7.5 │ 8.5 │ 9.5 │\n│ 90 rows (2 shown) │\n",
        "99×3 Matrix{Float64}:\n 1.5  2.5  3.5\n ⋮\n 7.5  8.5  9.5\n",
        "    x   y   z\n1 1.5 2.5 3.5\n2 7.5 8.5 9.5\n# ℹ 990 more rows\n",
        "      x   y   z\n 1: 1.5 2.5 3.5\n---\n99: 7.5 8.5 9.5\n",
        "1.5 2.5 3.5\n7.5 8.5 9.5\n [ reached getOption(\"max.print\") -- omitted 5 rows ]\n",
    ];
    for table in tables {
        assert!(warnings_of_two(table).contains("not printed"));
    }
}

#[test]
fn an_array_may_wrap_its_rows_or_be_cut_short() {
    assert_eq!(
        warnings_of_two("[[1.5 2.5 3.5 0.5\n  9. 9.]\n [7.5 8.5 9.5 0.5\n  9. 9.]]\n"),
        "[]"
    );
    assert!(warnings_of_two("[[1.5 2.5 3.5]\n [7.5 8.5 9.5]\n [4. 5. 6").contains("cut short"));
    let sideways = format!("[{}]", format!("[{}]", "1.5 ".repeat(20)).repeat(3));
    assert!(info("", sideways)["warnings"].to_string().contains("transpose"));
    run("", "[[1 2 3]\n [4 five 6]]\n").refused(&[":2:", "`five`"]);
}

#[test]
fn decimal_commas_stay_whole_beside_any_separator() {
    for separator in ["\t", " ", "   ", ";", " ; ", " | ", "\t "] {
        for header in ["", "x_y_z\n", "a_b_c\n"] {
            let table = format!("{header}101,25_202,50_303,75\n111,25_212,50_313,75\n");
            let table = table.replace('_', separator);
            let warnings = warnings_of(&table, 2, [101.25, 202.5, 303.75], [111.25, 212.5, 313.75]);
            assert_eq!(warnings, "[]");
        }
    }
    for table in [
        "1,5 2,5 3,5 old post\n7,5 8,5 9,5 gate\n",
        "Gate 2\t1,5\t2,5\t3,5\nGate 3\t7,5\t8,5\t9,5\n",
        "1,500E+00\t2,500E+00\t3,500E+00\n7,500E+00\t8,500E+00\t9,500E+00\n",
        "(1,5; 2,5; 3,5)\n(7,5; 8,5; 9,5)\n",
    ] {
        assert_eq!(warnings_of_two(table), "[]");
    }
    let grouped = [1234.5, 2345.5, 3.0];
    assert_eq!(warnings_of("1 234,5\t2 345,5\t3\n", 1, grouped, grouped), "[]");
    assert!(warnings_of_two("1,500\t2,500\t3,500\n7,500\t8,500\t9,500\n").contains("--decimal"));
}

#[test]
fn fortran_may_drop_the_e_of_a_long_exponent() {
    let table =
        "# x y z rho\n0.1000E+01 0.2E+01 0.3E+01 0.1250-110\n0.3300-104 0.5E+01 0.6E+01 0.5+101\n";
    assert_eq!(warnings_of(table, 2, [0.0, 2.0, 3.0], [1.0, 5.0, 6.0]), "[]");
    let [least, greatest] = field_range(&info("", table), "rho");
    assert!((least / 1.25e-111 - 1.0).abs() < 1e-9 && (greatest / 5e100 - 1.0).abs() < 1e-9);
}

#[test]
fn a_decimal_comma_may_first_appear_after_many_rows() {
    let table = "0\t0\t0\n".repeat(300) + "1,125\t2,125\t3,125\n";
    assert!(warnings_of(&table, 301, [0.0; 3], [1.125, 2.125, 3.125]).contains("--decimal point"));
}

#[test]
fn blanks_around_a_separator_are_padding() {
    for table in [
        "X, Y, Z\n1.5 , 2.5 , 3.5\n7.5 , 8.5 , 9.5\n",
        "z ,y ,x\n3.5 ,2.5 ,1.5\n9.5 ,8.5 ,7.5\n",
        "1.5\t,\t2.5\t,\t3.5\n7.5\t,\t8.5\t,\t9.5\n",
        "1.5 2.5 3.5\t9\t9\n7.5 8.5 9.5\t9\t9\n",
    ] {
        assert_eq!(warnings_of_two(table), "[]");
    }
    warnings_of("1 ,2 ,3\n4 ,5 ,6\n", 2, [1.0, 2.0, 3.0], [4.0, 5.0, 6.0]);
}

#[test]
fn brackets_and_hashes_in_names_and_comments_change_nothing() {
    for table in [
        "name,x,y,z\n\"Post (1, 2)\",1.5,2.5,3.5\n\"Post (1, 3)\",7.5,8.5,9.5\n",
        "box,x,y,z\n\"[0, 0, 4, 4]\",1.5,2.5,3.5\n\"[0, 0, 4, 4]\",7.5,8.5,9.5\n",
        "name,x,y,z\n[[a]],1.5,2.5,3.5\nb,7.5,8.5,9.5\n",
        "((1.5, 2.5, 3.5), (0, 0, 1))\n((7.5, 8.5, 9.5), (0, 0, 1))\n",
        "1.5 2.5 3.5\n#TODO! check 3 rows\n##### 2 #####\n7.5 8.5 9.5\n",
    ] {
        assert_eq!(warnings_of_two(table), "[]");
    }
}

#[test]
fn a_first_row_with_a_note_is_not_a_title() {
    assert_eq!(warnings_of_two("1.5 2.5 3.5 start here\n7.5 8.5 9.5\n"), "[]");
    assert_eq!(warnings_of_two("2 1 1 nx ny nz\n1.5 2.5 3.5\n7.5 8.5 9.5\n"), "[]");
}

#[cfg(unix)]
#[test]
fn rows_of_any_style_are_shown_as_they_arrive() {
    use std::io::Write;
    let streams = [
        ["[[0. 0. 0.]\n [1. 1. 1.]", " [9. 0. 9.]"],
        ["| x | y | z |\n|---|---|---|\n| 0 | 0 | 0 |\n| 1 | 1 | 1 |", "| 9 | 0 | 9 |"],
        ["x,y,z,note\n0,0,0,a\n1,1,1,\"b\nc\"", "9,0,9,d"],
    ];
    for [first, more] in streams {
        let pty = crate::pty::Pty::run("wirefly pipe");
        let mut pipe = pty.open_pipe();
        writeln!(pipe, "{first}").unwrap();
        pty.wait("two points", |screen| dots(screen).len() == 2);
        writeln!(pipe, "{more}").unwrap();
        pty.wait("three points", |screen| dots(screen).len() == 3);
    }
}

#[test]
fn a_quoted_cell_may_span_lines_and_a_stray_quote_does_not() {
    for table in [
        "x,y,z,note\n1.5,2.5,3.5,\"two\nlines\"\n7.5,8.5,9.5,b\n",
        "note,x,y,z\r\n\"a \"\"b\"\"\r\n\r\n# c\r\n0,0,0,0\r\nd\",1.5,2.5,3.5\r\ne,7.5,8.5,9.5\r\n",
        "\"z\n(m)\";\"y\n(m)\";\"x\n(m)\"\n3,5;2,5;1,5\n9,5;8,5;7,5\n",
        "1.5,2.5,3.5,\"big\n7.5,8.5,9.5,small\n",
        "1.5,2.5,3.5,\"\n7.5,8.5,9.5,\"\n",
        "1.5,2.5,3.5,6\" pipe\n7.5,8.5,9.5,8\"\n",
    ] {
        assert_eq!(warnings_of_two(table), "[]");
    }
    run("", "x,y,z,note\n1,2,3,\"a\nb\"\n4,five,6,c\n").refused(&[":4:", "`five`"]);
}

#[test]
fn a_missing_coordinate_costs_one_point_and_a_warning() {
    let words =
        "\\N NULL <NA> NA None -1.#IND00 1.#QNAN0 1.#INF -nan(ind) #N/A #DIV/0! #WERT! #NV ?";
    for (word, separator) in words.split(' ').zip([" ", ",", "\t", ";"].iter().cycle()) {
        for rows in ["*_5_5\nA\nB\n", "A\n5_*_5\nB\n", "x_y_z\n*_*_*\nA\nB\n"] {
            let table = rows.replace('A', "1.5_2.5_3.5").replace('B', "7.5_8.5_9.5");
            let table = table.replace('_', separator).replace('*', word);
            assert!(warnings_of_two(&table).contains("left out 1 point"));
        }
    }
    assert_eq!(warnings_of_two("NA,1.5,2.5,3.5\nNA,7.5,8.5,9.5\n"), "[]");
    let mostly = "1.5,2.5,3.5\n5,5,NULL\n5,5,NULL\n5,5,NULL\n7.5,8.5,9.5\n";
    assert!(warnings_of_two(mostly).contains("left out 3 points"));
    assert_eq!(warnings_of_two("2\nsalt\nNa 1.5 2.5 3.5\nCl 7.5 8.5 9.5\n"), "[]");
    for word in ["NULL", "1.#INF", "-1.#IND00", "#N/A", "\\N"] {
        run("", format!("point 0 0 0\npoint 0 0 {word}\n")).refused(&[":2:"]);
    }
}

#[test]
fn an_empty_cell_between_blanks_does_not_shift_its_row() {
    for table in [
        "x y z w\n1.5 2.5 3.5 70\n4.5  6.5 80\n7.5 8.5 9.5 90\n",
        "x y z w\n 5.5 6.5 80\n1.5 2.5 3.5 \n7.5 8.5 9.5 \n",
        "1.5 2.5 3.5 70\n4.5  6.5 80\n7.5 8.5 9.5 90\n",
        " x y z\n0 1.5 2.5 3.5\n1 4.5 5.5 \n2 7.5 8.5 9.5\n",
        "     x    y    z   w\n0  1.5  2.5  3.5  70\n1  4.5       6.5  80\n2  7.5  8.5  9.5  90\n",
        "x    y    z    w\n---  ---  ---  --\n1.5  2.5  3.5\n4.5       6.5  80\n7.5  8.5  9.5  90\n",
        "  1.5  2.5  3.5  70\n  4.5       6.5  80\n  7.5  8.5  9.5  90\n",
        "x\ty\tz\tw\n1.5\t2.5\t3.5\t70\n4.5\t\t6.5\t80\n7.5\t8.5\t9.5\t90\n",
    ] {
        assert!(warnings_of_two(table).contains("left out 1 point"));
    }
    assert_eq!(warnings_of_two("w x y z\n 1.5 2.5 3.5\n9 7.5 8.5 9.5\n"), "[]");
    for table in ["x y z w\n1 2 3 4\n5 7 8\n1 2 3 4\n", "A 1 2 3\nB 1 2 3\nGate 2 1 2 3\n"] {
        assert!(info("", table)["warnings"].to_string().contains(":3: this row"), "{table}");
    }
}
