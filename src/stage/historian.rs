//! Keeping a history up to date. Each step is read once, and again only if its files change. In the
//! view that is done on a thread of its own, so that the picture never waits for it.

use super::history::{Entry, History, Question};
use super::order::Document;
use super::shared::Shared;
use crate::filter::Job;
use crate::load::watch::Watched;
use crate::load::{Inputs, PartialScene, Step};
use rustc_hash::FxHashMap;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A chart that is filling is drawn again after this long.
const ANNOUNCING_INTERVAL: Duration = Duration::from_millis(250);

#[derive(Clone, PartialEq)]
pub struct HistoryOrder {
    pub question: Question,
    pub steps: Arc<[Step]>,
    pub inputs: Shared<Inputs>,
    /// The step that is shown. A new one is a sign that files may have changed.
    pub document: Shared<Document>,
}

#[derive(Clone, Default)]
struct Book {
    order: Option<HistoryOrder>,
    known: FxHashMap<Step, (Entry, Watched)>,
    /// The steps before this index are all known.
    next: usize,
    published: Option<Arc<History>>,
}

impl Book {
    fn take_order(&mut self, order: Option<HistoryOrder>) {
        let before = std::mem::replace(&mut self.order, order);
        self.next = 0;
        let Some(HistoryOrder { question, steps, document, .. }) = &self.order else {
            self.known.clear();
            return self.publish();
        };
        if before.is_none_or(|before| before.question != *question) {
            self.known.clear();
        }
        // A job writes at the end of its series, so the other files need not be looked at.
        let shown = document.step.and_then(|number| steps.get(number - 1));
        let last_two = &steps[steps.len().saturating_sub(2)..];
        self.known.retain(|step, (entry, files)| {
            let may_change =
                entry.record.is_err() || shown == Some(step) || last_two.contains(step);
            !(may_change && files.restamp())
        });
        self.publish();
    }

    fn next_step(&mut self) -> Option<(HistoryOrder, Step)> {
        let order = self.order.as_ref()?;
        self.next += order.steps[self.next..].iter().position(|it| !self.known.contains_key(it))?;
        Some((order.clone(), order.steps[self.next].clone()))
    }

    fn publish(&mut self) {
        let entry = |step: &Step| self.known.get(step).map(|(entry, _)| entry.clone());
        self.published = self.order.as_ref().map(|HistoryOrder { question, steps, .. }| {
            History { question: question.clone(), entries: steps.iter().map(entry).collect() }
                .into()
        });
    }
}

#[derive(Default)]
pub struct Historian {
    book: Arc<Mutex<Book>>,
    /// The channel that wakes the thread, if there is one. The thread ends when it is dropped.
    wake: Option<Sender<()>>,
}

impl Historian {
    /// Moves the reading to another thread, which calls `announce` when there is more to show.
    pub fn start_thread(&mut self, announce: impl Fn() + Send + 'static) {
        let (wake, woken) = mpsc::channel();
        let book = self.book.clone();
        self.wake = Some(wake);
        std::thread::spawn(move || {
            while woken.recv().is_ok() {
                read_all(&book, &Job::default(), &announce);
            }
        });
    }

    /// Returns a historian that knows as much, and has no thread.
    pub fn fork(&self) -> Self {
        Self { book: Arc::new(Mutex::new(lock(&self.book).clone())), wake: None }
    }

    /// Returns the history as far as it is known. With no thread, it is read to its end first.
    pub fn update(&self, order: Option<HistoryOrder>, job: &Job) -> Option<Arc<History>> {
        let mut book = lock(&self.book);
        if book.order != order {
            book.take_order(order);
            self.wake.iter().for_each(|wake| _ = wake.send(()));
        }
        drop(book);
        if self.wake.is_none() {
            read_all(&self.book, job, || ());
        }
        lock(&self.book).published.clone()
    }
}

fn lock(book: &Mutex<Book>) -> MutexGuard<'_, Book> {
    book.lock().unwrap_or_else(PoisonError::into_inner)
}

fn read_all(book: &Mutex<Book>, job: &Job, announce: impl Fn()) {
    let next_step = || lock(book).next_step();
    let mut announced = Instant::now();
    while let Some((HistoryOrder { question, inputs, steps, .. }, step)) = next_step() {
        job.begin("reading the history", steps.len());
        job.count(lock(book).known.len());
        let mut files = Watched::default();
        files.add((!step.shares_its_file()).then(|| step.path.clone()));
        let partial = PartialScene::default();
        let entry = question.ask(&step, &inputs.options, &partial);
        files.add(partial.neighbours());

        let mut book = lock(book);
        if book.order.as_ref().is_some_and(|order| order.question == question) {
            book.known.insert(step, (entry, files));
        }
        if book.next_step().is_none() || announced.elapsed() >= ANNOUNCING_INTERVAL {
            book.publish();
            drop(book);
            announced = Instant::now();
            announce();
        }
    }
}
