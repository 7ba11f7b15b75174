//! The kernels, the abstractions, the solvers, the filter, and how a sweep scales.

use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use criterion::{Criterion, Throughput};
use pulp::{Simd, WithSimd};
use safeset_abstraction::{Kind, SINKS, build, margins, question};
use safeset_control::Controller;
use safeset_harness::{Options, Plan, sweep};
use safeset_manifest::Experiment;
use safeset_mdp::{Live, Request, Solution, Wanted, Watch};
use safeset_model::System;
use safeset_solvers_avr::{Settings, Solver, solve};
use safeset_store::{CONTROLLER, Folder};

const SHARED: Kind = Kind::Sampled { samples: 100, seed: 0, per_pair: false };

fn experiment(text: &str) -> Experiment {
    Experiment::parse(text, Path::new("")).unwrap()
}

fn pendulum(points: usize) -> System {
    experiment(&format!("system: inverted-pendulum\nsweep: {{grid: {points}}}")).runs[0]
        .instance()
        .unwrap()
        .system
        .clone()
}

/// Independent multiply-adds on registers: the most that one core can do.
struct Peak(usize);

impl WithSimd for Peak {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        let factor = simd.splat_f64s(black_box(0.5));
        let mut sums = black_box([factor; 12]);
        for _ in 0..self.0 {
            for sum in &mut sums {
                *sum = simd.mul_add_e_f64s(*sum, factor, factor);
            }
        }
        self.0 * black_box(sums).len() * S::F64_LANES
    }
}

/// On one thread. The elements are multiply-adds: for a kernel, the entries of the rows that it answers for.
fn kernels(criterion: &mut Criterion) {
    let (mut group, arch) = (criterion.benchmark_group("kernel"), pulp::Arch::new());
    group
        .throughput(Throughput::Elements(arch.dispatch(Peak(10_000)) as u64))
        .bench_function("machine peak", |b| b.iter(|| arch.dispatch(Peak(10_000))));
    for points in [201, 1001, 3163] {
        let system = pendulum(points);
        let question = question(&system, false, None).unwrap();
        let mdp = build(&system, SHARED, &question.constraint, true).unwrap();
        let Solution { value: values, policy, .. } = solve(&*mdp, &question, &Settings::default(), &Watch::default()).0;
        let states: Vec<u32> =
            question.constraint.list().into_iter().filter(|&state| values[state as usize].fract() != 0.0).collect();
        let (mut kernel, mut out) = (mdp.kernel(), Vec::new());
        group.throughput(Throughput::Elements((mdp.entries_per_state(&states) * states.len() as f64) as u64));
        group.bench_function(format!("every action/{points}"), |b| {
            b.iter(|| {
                states.iter().for_each(|&state| kernel.expectations(state as usize, Live::All, &values, &mut out))
            })
        });
        group.bench_function(format!("backup/{points}"), |b| {
            b.iter(|| kernel.backups(&states, &values, &mut |_, choice| _ = std::hint::black_box(choice)))
        });
        let entries = mdp.entries_per_state(&states) / system.actions() as f64;
        out.resize(states.len(), 0.0);
        group.throughput(Throughput::Elements((entries * states.len() as f64) as u64));
        group.bench_function(format!("policy/{points}"), |b| {
            b.iter(|| kernel.follow(&states, &policy[0], &values, &mut out))
        });
    }

    let parking = experiment(include_str!("../../../experiments/systems/syscore-parking.yaml"));
    let system = &parking.runs[0].instance().unwrap().system;
    let constraint = question(system, false, None).unwrap().constraint;
    let mdp = build(system, Kind::Exact, &constraint, true).unwrap();
    let (states, values) = (&constraint.list(), constraint.indicator());
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    // Each of the two steps has a product for each cell that its noise reaches, of which there are about 134.
    group.throughput(Throughput::Elements(134 * 1407 * (201 + 1407)));
    group.bench_function("summed/syscore-parking", |b| {
        let request = Request {
            wanted: Wanted::Mean(&values),
            states,
            only: None,
            most_actions: usize::MAX,
            watch: &Watch::default(),
        };
        b.iter(|| one_thread.install(|| mdp.tabulate(request).is_some()))
    });
}

fn abstractions(criterion: &mut Criterion) {
    let (mut group, system) = (criterion.benchmark_group("abstraction"), pendulum(101));
    let constraint = question(&system, false, None).unwrap().constraint;
    for (name, kind) in [
        ("shared", SHARED),
        ("per-pair", Kind::Sampled { samples: 100, seed: 0, per_pair: true }),
        ("exact", Kind::Exact),
    ] {
        group.bench_function(name, |b| b.iter(|| build(&system, kind, &constraint, true).unwrap().states()));
    }
    group.bench_function("certified", |b| b.iter(|| safeset_certified::Game::build(&system, 1e9).is_ok()));
}

fn solvers(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solver");
    for solver in
        [Solver::Auto, Solver::Iteration, Solver::PolicyIteration, Solver::Lp, Solver::LpPrimal, Solver::LpDual]
    {
        let system = pendulum(if solver.is_literal() { 21 } else { 201 });
        let question = question(&system, false, None).unwrap();
        let (mdp, settings) = (
            build(&system, SHARED, &question.constraint, true).unwrap(),
            Settings { solver, sinks: SINKS, ..Settings::default() },
        );
        group.bench_function(format!("{solver:?}/{}", system.grid.shape()), |b| {
            b.iter(|| solve(&*mdp, &question, &settings, &Watch::default()))
        });
        if solver == Solver::Auto {
            let (margins, largest) = margins(&system);
            group.bench_function("Mdr/201x201", |b| {
                b.iter(|| {
                    safeset_solvers_mdr::solve(&*mdp, &question.constraint, &margins, largest, 0.98, &Watch::default())
                })
            });
        }
    }
    let system = pendulum(101);
    let game = safeset_certified::Game::build(&system, 1e9).unwrap();
    group.bench_function("Certified/101x101", |b| b.iter(|| game.solve(false, None, 1e-8, &Watch::default())));
}

fn swept(experiment: &Experiment) -> tempfile::TempDir {
    let directory = tempfile::tempdir().unwrap();
    sweep(&Plan::new(experiment).unwrap(), &Folder::at(directory.path()), Options::default(), &|_| {}).unwrap();
    directory
}

fn filter(criterion: &mut Criterion) {
    let directory = swept(&experiment("system: inverted-pendulum"));
    let run = std::fs::read_dir(directory.path().join("runs")).unwrap().next().unwrap().unwrap().path();
    let controller = Controller::from_bytes(&std::fs::read(run.join(CONTROLLER)).unwrap()).unwrap();
    let mut calls = (0..1000)
        .map(f64::from)
        .map(|i| ([0.2 * i.sin(), 0.5 * (1.7 * i).cos()], [3.0 * (2.3 * i).sin()]))
        .collect::<Vec<_>>()
        .into_iter()
        .cycle();
    criterion.bench_function("filter", |b| {
        b.iter(|| calls.next().map(|(state, proposed)| controller.filter(&state, 0, &proposed)))
    });
}

fn tiny_runs(criterion: &mut Criterion) {
    for runs in [1000, 10_000] {
        let text = format!(
            "system: inverted-pendulum\nsweep: {{grid: {{theta: 5, omega: 5, u: 3}}, seed: {{from: 1, to: {runs}}}}}"
        );
        criterion
            .bench_function(&format!("tiny runs/{runs}"), |b| b.iter_with_large_drop(|| swept(&experiment(&text))));
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for bench in [kernels, abstractions, solvers, filter, tiny_runs] {
        bench(&mut criterion);
    }
    criterion.final_summary();
}
