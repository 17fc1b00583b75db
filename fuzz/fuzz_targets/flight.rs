#![no_main]
// Flights are not in the public interface, so their modules are compiled in, and mostly unused.
#![allow(dead_code, unused_imports)]

#[path = "../../src/camera/mod.rs"]
mod camera;
#[path = "../../src/space/mod.rs"]
mod space;
#[path = "../../src/text.rs"]
mod text;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(recording) = camera::Recording::parse(text) else { return };
    let camera::Event::Start(start) = &recording.events[0].1 else { panic!("no start") };
    let mut flight = camera::Flight::new(**start);
    recording.events.iter().for_each(|(_, event)| flight.apply(event));
    assert!(flight.pose().eye().iter().all(|value| value.is_finite()));
});
