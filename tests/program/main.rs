//! The real program, run as users run it. These are one test binary so that it is linked once.

mod any_size;
mod archives_of_arrays;
mod bare_arrays;
mod blocks;
mod camera;
mod colors;
mod command_line;
mod comparisons;
mod contrast;
mod defaults;
mod e57_files;
mod expansion;
mod exports;
mod faults;
mod fields;
mod figures;
mod fills;
mod first_minutes;
mod first_view;
mod flights;
mod foreign_text;
mod formats;
mod frames;
mod gltf;
mod gmsh;
mod guesses;
mod histories;
mod images;
mod impostors;
mod inside;
mod levels;
mod lidar;
#[cfg(unix)]
mod live;
mod long_tables;
#[cfg(unix)]
mod manners;
mod manual;
#[cfg(target_os = "linux")]
mod memory;
mod meshes;
mod models;
#[cfg(unix)]
mod multiplexers;
mod mutations;
#[cfg(unix)]
mod named_files;
mod numbers;
mod objects;
#[cfg(unix)]
mod openfoam;
mod panels;
mod panes;
mod pixels;
#[cfg(unix)]
mod pixels_in_view;
mod poses;
mod precision;
#[cfg(unix)]
mod previews;
#[cfg(unix)]
mod producers;
#[cfg(unix)]
mod prompt;
#[cfg(unix)]
mod pty;
mod quality;
mod refusals;
mod result_samples;
mod results;
mod run;
mod samples;
mod scans;
mod sections;
mod selections;
mod series;
mod several_inputs;
mod shapes;
mod slicers;
mod solver_files;
mod solvers;
mod soundness;
#[cfg(unix)]
mod ssh;
mod stretching;
mod styles;
mod table_columns;
mod table_rows;
mod tables;
#[cfg(unix)]
mod terminal;
mod textures;
mod vectors;
mod views;
mod vtk_arrays;
mod vtk_cells;
mod vtk_pieces;
mod vtk_samples;
mod worlds;
