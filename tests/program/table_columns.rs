//! Which of a table's columns are taken for the position and the colour.

use crate::run::*;
use std::collections::BTreeSet;

/// Reads a table whose points are (1.5, 2.5, 3.5) and (4.5, 5.5, 6.5), and returns its warnings.
#[track_caller]
fn warnings_of(table: &str) -> String {
    println!("{table}");
    let found = info("", table);
    assert_eq!(counts(&found), [0, 0, 2]);
    assert_bounds(&found, [1.5, 2.5, 3.5], [4.5, 5.5, 6.5]);
    found["warnings"].to_string()
}

/// Two rows under `header`. In `roles`, `x`, `y` and `z` mark the columns that hold the position.
fn table(header: &str, roles: &str) -> String {
    let separator = if header.contains(',') { "," } else { " " };
    let row = |[x, y, z, other]: [&str; 4]| {
        let cell = |role: char| match role {
            'x' => x,
            'y' => y,
            'z' => z,
            _ => other,
        };
        roles.chars().map(cell).collect::<Vec<_>>().join(separator)
    };
    let first = row(["1.5", "2.5", "3.5", "70.25"]);
    let second = row(["4.5", "5.5", "6.5", "80.25"]);
    format!("{header}\n{first}\n{second}\n")
}

#[test]
fn the_position_is_found_among_other_vectors() {
    let cases = [
        ("Easting,Northing,Elevation,Std X,Std Y,Std Z", "xyz..."),
        ("sigma_x,sigma_y,sigma_z,Northing,Easting,Height", "...yxz"),
        ("vel_east,vel_north,east,north,up", "..xyz"),
        ("Pt,N,E,Z", ".yxz"),
        ("vel_x,vel_y,vel_z,px,py,pz", "...xyz"),
        ("vx,vy,vz,rx,ry,rz", "...xyz"),
        ("nx,ny,nz,posX,posY,posZ", "...xyz"),
        ("mass,xpos,ypos,zpos", ".xyz"),
        ("px,py,pz,x,y,z", "...xyz"),
        ("x_err,x,y_err,y,z_err,z", ".x.y.z"),
        ("max,may,x1,y1,z1", "..xyz"),
        ("Normals:0,Normals:1,Normals:2,Points:0,Points:1,Points:2", "...xyz"),
        ("p,Points_0,Points_1,Points_2", ".xyz"),
        ("timestamp,velocity[0],velocity[1],position[0],position[1],position[2]", "...xyz"),
        (
            "%time,field.twist.linear.x,field.twist.linear.y,field.twist.linear.z,\
             field.pose.position.x,field.pose.position.y,field.pose.position.z",
            "....xyz",
        ),
        ("# time px py pz", ".xyz"),
        ("# timestamp tx ty tz qx qy qz qw", ".xyz...."),
        ("# id type xu yu zu", "..xyz"),
        ("# Columns: mass x y z", ".xyz"),
        ("# Columns: z y x", "zyx"),
        ("#! FIELDS time p.x p.y p.z", ".xyz"),
        ("# id x y z", ".xyz."),
        ("lat,lon,alt", "yxz"),
        ("time,Latitude,Longitude,depth,mag", ".yxz."),
        ("ele,lat,lng", "zyx"),
        ("gps_lat,gps_long,speed,gps_altitude_m", "yx.z"),
        ("accel_x,accel_y,accel_z,decimalLatitude,decimalLongitude,elevation", "...yxz"),
        ("X (Latitude),Y (Longitude),Z", "yxz"),
        ("# lat and lon in degrees", "xyz.."),
    ];
    for (header, roles) in cases {
        assert_eq!(warnings_of(&table(header, roles)), "[]");
    }
    assert_eq!(warnings_of("# z, y, x\n3.5 2.5 1.5\n6.5 5.5 4.5\n"), "[]");
}

#[test]
fn a_guess_under_a_header_says_so() {
    let cases = [
        ("# time a b c", ".xyz"),
        ("# intensity a b c", ".xyz"),
        ("Point,a,b,c", ".xyz"),
        ("Unnamed: 0,a,b,c", ".xyz"),
        ("vel_x,vel_y,vel_z,a,b,c", "...xyz"),
        ("x,y,z,lat,lon,alt", "xyz..."),
    ];
    for (header, roles) in cases {
        assert!(warnings_of(&table(header, roles)).contains("--columns"));
    }
}

#[test]
fn a_point_number_or_a_time_is_not_taken_for_x() {
    let tables = [
        "1001,1.5,2.5,3.5,TREE\n1005,4.5,5.5,6.5,KERB\n",
        "101,1.5,2.5,3.5,TREE\nCP1,4.5,5.5,6.5,PIN\n",
        "7 1.5 2.5 3.5\n3 4.5 5.5 6.5\n",
        "1 2 1.5 2.5 3.5\n2 1 4.5 5.5 6.5\n",
        "1 1.5 2.5 3.5 10 20 30\n2 4.5 5.5 6.5 10 20 30\n",
        "1305031102.17 1.5 2.5 3.5 0 0 0 2\n1305031102.21 4.5 5.5 6.5 0 0 0 2\n",
    ];
    for table in tables {
        assert!(warnings_of(table).contains("--columns"));
    }
    let whole = "1,10,20,30\n2,15,21,31\n3,12,22,35\n";
    assert_bounds(&info("", whole), [10.0, 20.0, 30.0], [15.0, 22.0, 35.0]);
    assert_bounds(&info("--columns 1,2,3", whole), [1.0, 10.0, 20.0], [3.0, 15.0, 22.0]);
}

#[test]
fn an_x_of_whole_numbers_is_still_x() {
    for table in [
        "0 0.5 1.5 7.5\n1 0.5 2.5 7.5\n2 0.5 3.5 7.5\n",
        "0 0.5 1.5 255 0 0\n1 0.5 2.5 0 255 0\n2 0.5 3.5 0 0 255\n",
        "0 0.5 1.5\n1 0.5 2.5\n2 0.5 3.5\n",
    ] {
        assert_bounds(&info("", table), [0.0, 0.5, 1.5], [2.0, 0.5, 3.5]);
    }
}

#[test]
fn a_header_of_numbers_is_told_from_a_row() {
    assert_eq!(warnings_of("0,1,2\n1.5,2.5,3.5\n4.5,5.5,6.5\n"), "[]");
    assert_eq!(warnings_of("0\t1\t2\t3\n1.5\t2.5\t3.5\t9\n4.5\t5.5\t6.5\t9\n"), "[]");
    let far = info("", "0,1,2\n10,20,30\n11,21,31\n");
    assert_bounds(&far, [10.0, 20.0, 30.0], [11.0, 21.0, 31.0]);
    assert!(far["warnings"].to_string().contains("names"));

    let near = "0,1,2\n3,4,5\n6,7,8\n";
    assert_eq!(counts(&info("", near))[2], 3);
    assert!(info("", near)["warnings"].to_string().contains("--columns 0,1,2"));
    assert_bounds(&info("--columns 0,1,2", near), [3.0, 4.0, 5.0], [6.0, 7.0, 8.0]);
    assert_eq!(counts(&info("", "0.0,1.0,2.0\n1.5,2.5,3.5\n4.5,5.5,6.5\n"))[2], 3);
    assert_eq!(counts(&info("", "0 1 2\n"))[2], 1);
}

#[test]
fn a_lammps_dump_shows_its_first_frame() {
    let frame = "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS pp pp pp\n\
        0 10\n0 10\n0 10\nITEM: ATOMS id type x y z\n1 1 1.5 2.5 3.5\n2 1 4.5 5.5 6.5\n";
    assert_eq!(warnings_of(frame), "[]");
    assert!(warnings_of(&frame.repeat(2)).contains("first frame"));
}

#[test]
fn normals_along_an_axis_are_not_colours() {
    let colors = |table: &str| stated_colors(|options| run(options, table));
    for table in [
        "0 0 0 0.0 0.0 1.0\n1 1 1 0.0 0.0 1.0\n",
        "0 0 0 0 0 1\n1 1 1 0 0 1\n",
        "0 0 0 1.000 0.000 0.000\n1 1 1 0.000 1.000 0.000\n2 0 2 0.000 0.000 0.000\n",
        "0 0 0 0.58 0.58 0.58\n1 1 1 0 0 0\n",
        "0 0 0 35 0.0 0.0 1.0\n1 1 1 36 0.0 0.0 1.0\n",
    ] {
        assert_eq!(colors(table), BTreeSet::new(), "{table}");
    }
    for table in ["0 0 0 0 0 1 255 0 0", "0 0 0 255 0 0 0 0 1", "0 0 0 1 0 0", "0 0 0 255 0 0 1"] {
        assert_eq!(colors(table), BTreeSet::from([[255, 0, 0]]), "{table}");
    }
}

#[test]
fn a_header_holds_though_its_last_column_is_always_empty() {
    let found = info("", "id a b c note\n7 10 20 30\n2 11 21 35\n5 13 22 31\n");
    assert_bounds(&found, [10.0, 20.0, 30.0], [13.0, 22.0, 35.0]);
}
