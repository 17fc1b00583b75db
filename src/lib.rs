mod camera;
mod cells;
mod render;
mod scene;
mod space;
#[cfg(test)]
mod testing;
mod text;
