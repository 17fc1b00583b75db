//! Caching and cancelling, which a picture does not show.

use super::*;
use crate::filter::{Job, Reference};
use crate::input::source::Source;
use crate::scene::{Animation, Geometry, Group, Item, Scene};
use crate::space::Vec3;
use crate::state::{Ceiling, Filters, Section};
use crate::survey::Scaling;
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

const SOLID: &str = "object a; volume x 0 1 4 y 0 1 4 z 0 1 4 x y z \"f\" x; end; point 2 2 2";

fn order(document: Document) -> Order {
    Order {
        subject: Subject {
            document: Shared::new(document),
            visibility: Default::default(),
            scaling: Scaling::Auto,
            start: 0.0,
        },
        restretch: Restretch::Always,
        seconds: 0.0,
        filters: Filters::default(),
        inside: None,
        numbers: Default::default(),
        inputs: None,
        colors: ColorOrder {
            coloring: Default::default(),
            held: None,
            up: None,
            ceiling: Ceiling::Cut,
            has_colors: true,
            is_diverging: false,
        },
        wants_statistics: false,
        is_split: false,
    }
}

fn scene(world: &str) -> Scene {
    Scene::read("test", world.as_bytes()).unwrap()
}

fn cut_at(limit: f64, order: &Order) -> Order {
    let section = Some(Section { direction: Vec3::x(), limit: Some(limit) });
    Order { filters: Filters { section, ..order.filters.clone() }, ..order.clone() }
}

fn skin_of(derived: &Derived) -> usize {
    let address = |geometry: &Geometry| match geometry {
        Geometry::Mesh(mesh) => Some(Arc::as_ptr(mesh).addr()),
        _ => None,
    };
    derived.content.parts().list.iter().find_map(|part| address(&part.geometry)).unwrap()
}

#[test]
fn a_change_runs_only_the_filters_after_it() {
    let scene = scene(SOLID);
    let mut first = cut_at(0.3, &order(scene.clone().into()));
    first.filters.marks_faults = true;
    let mut stage = Stage::default();
    let mut run = |order: &Order| stage.run(order, &Job::default()).unwrap();
    let before = run(&first);
    let same_cut = |other: &Derived| other.cut_open.is_some() && other.cut_open == before.cut_open;

    let mut recolored = first.clone();
    recolored.colors.coloring.range = Some([0.0, 9.0]);
    assert!(same_cut(&run(&recolored)));

    let slid = run(&cut_at(0.6, &first));
    assert!(!same_cut(&slid) && slid.content == before.content);
    assert!(Arc::ptr_eq(slid.faults.as_ref().unwrap(), before.faults.as_ref().unwrap()));

    // Another document has other content, but a data set that it shares keeps its skin.
    let reopened = run(&order(scene.into()));
    assert!(reopened.content != before.content && skin_of(&reopened) == skin_of(&before));
}

#[test]
fn each_slow_filter_can_be_cancelled_and_spoils_no_later_result() {
    let plain = order(scene(SOLID).into());
    assert!(Stage::default().run(&plain, &Job::cancelled()).is_none(), "the skin");

    let reference = Reference::new(Source::Demo("point", "point 0 0 0"), &Default::default(), 0.0);
    let compared = Document { reference: Some(Arc::new(reference)), ..scene("point 3 4 0").into() };
    let faulty =
        Order { filters: Filters { marks_faults: true, ..Filters::default() }, ..plain.clone() };
    let measured = Order { wants_statistics: true, ..plain.clone() };
    let mut stage = Stage::default();
    stage.run(&plain, &Job::default()).unwrap();
    let [cut, _, _, compared] =
        [cut_at(0.3, &plain), faulty, measured, order(compared)].map(|order| {
            assert!(stage.run(&order, &Job::cancelled()).is_none());
            stage.run(&order, &Job::default()).unwrap()
        });
    assert!(cut.cut_open.unwrap().values.unwrap().iter().all(|value| (value - 0.3).abs() < 1e-12));
    assert_eq!(compared.content.deviation().unwrap().max, 5.0);
}

#[test]
fn a_busy_worker_keeps_nobody_waiting_and_skips_to_the_newest_order() {
    // Building this animation blocks until the test lets it go on.
    let (began, has_begun) = mpsc::channel();
    let (release, gate) = mpsc::channel::<()>();
    let gate = Mutex::new(gate);
    let animation = Animation::new(Default::default(), move |seconds, _| {
        began.send(seconds).unwrap();
        let _ = gate.lock().unwrap().recv();
        Ok(Group::default())
    });
    let root = Arc::new(Group::of([Item::Animation(Arc::new(animation))]));
    let first = order(Scene { root, ..Scene::default() }.into());
    let worker = Worker::start(Stage::default(), || {});
    worker.submit(first.clone());
    assert_eq!(has_begun.recv(), Ok(0.0));
    for seconds in [1.0, 2.0, 3.0] {
        worker.submit(Order { seconds, ..first.clone() });
    }
    assert!(worker.take(Instant::now()).is_none());
    assert_eq!(worker.progress().as_deref(), Some("building the scene"));
    drop(release);
    let (derived, _) = worker.take(Instant::now() + Duration::from_secs(30)).unwrap();
    assert_eq!((derived.content.seconds(), has_begun.try_iter().collect()), (3.0, vec![3.0]));
}
