//! The Rust items of release 2, as `scripts/record_api.py` recorded them. Never regenerate this file.
//!
//! It is only compiled. An error here means that a user's program would no longer compile either.
#![allow(
    dead_code,
    drop_bounds,
    unreachable_code,
    unused_variables,
    clippy::all,
    reason = "it repeats what is released"
)]

mod safeset {
    fn load(a0: impl std::convert::AsRef<std::path::Path>, a1: &[&str]) -> Result<safeset::Problem, safeset::Error> {
        safeset::load(a0, a1)
    }

    fn load_all(
        a0: impl std::convert::AsRef<std::path::Path>,
        a1: &[&str],
    ) -> Result<Vec<safeset::Problem>, safeset::Error> {
        safeset::load_all(a0, a1)
    }

    fn solve(a0: &safeset::Problem) -> Result<safeset::Answer, safeset::Error> {
        safeset::solve(a0)
    }
}

mod abstraction {
    fn match_kind(x: safeset_abstraction::Kind) {
        match x {
            safeset_abstraction::Kind::Sampled { samples: a0, seed: a1, per_pair: a2 } => {
                let _: usize = a0;
                let _: u64 = a1;
                let _: bool = a2;
            }
            safeset_abstraction::Kind::Exact => {}
        }
    }
    fn traits_of_kind()
    where
        safeset_abstraction::Kind: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::hash::Hash
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn rewards_new<'a>(
        a0: &'a safeset_model::System,
        a1: safeset_model::Expr,
        a2: &safeset_mdp::StateSet,
    ) -> Result<safeset_abstraction::Rewards<'a>, safeset_model::Fault> {
        safeset_abstraction::Rewards::new(a0, a1, a2)
    }
    fn rewards_write<'own, 'a>(a0: &'own safeset_abstraction::Rewards<'a>, a1: usize, a2: &mut Vec<f64>) {
        safeset_abstraction::Rewards::write(a0, a1, a2)
    }
    fn traits_of_rewards()
    where
        safeset_abstraction::Rewards<'static>: Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    const _: usize = safeset_abstraction::SINKS;

    fn build_size(a0: f64, a1: f64, a2: f64, a3: f64, a4: f64) -> safeset_abstraction::Size {
        safeset_abstraction::Size { pairs: a0, row: a1, sweep: a2, least_bytes: a3, stored_bytes: a4 }
    }
    fn traits_of_size()
    where
        safeset_abstraction::Size:
            Clone + Copy + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_warning(x: safeset_abstraction::Warning) {
        match x {
            safeset_abstraction::Warning::Unbounded(a0) => {
                let _: String = a0;
            }
            safeset_abstraction::Warning::MissedEnds { noise: a0, instead: a1 } => {
                let _: String = a0;
                let _: &'static str = a1;
            }
            safeset_abstraction::Warning::Frozen { state: a0, step: a1, points: a2 } => {
                let _: String = a0;
                let _: f64 = a1;
                let _: f64 = a2;
            }
        }
    }
    fn traits_of_warning()
    where
        safeset_abstraction::Warning: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build<'a>(
        a0: &'a safeset_model::System,
        a1: safeset_abstraction::Kind,
        a2: &'a safeset_mdp::StateSet,
        a3: bool,
    ) -> Result<Box<dyn safeset_mdp::Transitions + 'a>, safeset_model::Fault> {
        safeset_abstraction::build(a0, a1, a2, a3)
    }

    fn live_share(a0: &safeset_model::System) -> f64 {
        safeset_abstraction::live_share(a0)
    }

    fn margins(a0: &safeset_model::System) -> (Vec<f64>, f64) {
        safeset_abstraction::margins(a0)
    }

    fn probe_updates(a0: &safeset_model::System) -> Result<(), safeset_model::Fault> {
        safeset_abstraction::probe_updates(a0)
    }

    fn question(
        a0: &safeset_model::System,
        a1: bool,
        a2: Option<usize>,
    ) -> Result<safeset_mdp::Question, safeset_model::Fault> {
        safeset_abstraction::question(a0, a1, a2)
    }

    fn size(
        a0: &safeset_model::System,
        a1: safeset_abstraction::Kind,
    ) -> Result<safeset_abstraction::Size, safeset_model::Fault> {
        safeset_abstraction::size(a0, a1)
    }

    fn warnings(
        a0: &safeset_model::System,
        a1: safeset_abstraction::Kind,
        a2: bool,
        a3: bool,
    ) -> Vec<safeset_abstraction::Warning> {
        safeset_abstraction::warnings(a0, a1, a2, a3)
    }
}

mod analysis {
    fn match_error(x: safeset_analysis::Error) {
        match x {
            safeset_analysis::Error::Input(a0) => {
                let _: safeset_manifest::Error = a0;
            }
            safeset_analysis::Error::Store(a0) => {
                let _: safeset_store::Error = a0;
            }
            safeset_analysis::Error::Draw(a0) => {
                let _: safeset_viz::Error = a0;
            }
        }
    }
    fn traits_of_error()
    where
        safeset_analysis::Error: From<safeset_manifest::Error>
            + From<safeset_store::Error>
            + From<safeset_viz::Error>
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }

    fn results_open(a0: &std::path::Path) -> Result<safeset_analysis::Results, safeset_analysis::Error> {
        safeset_analysis::Results::open(a0)
    }
    fn results_replace_figures<'own>(
        a0: &'own mut safeset_analysis::Results,
        a1: &std::path::Path,
    ) -> Result<(), safeset_analysis::Error> {
        safeset_analysis::Results::replace_figures(a0, a1)
    }
    fn traits_of_results()
    where
        safeset_analysis::Results: Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn read_simulation(x: safeset_analysis::Simulation) {
        let _: Vec<String> = x.warnings;
        let _: Option<std::path::PathBuf> = x.figure;
    }
    fn simulation_json<'own>(a0: &'own safeset_analysis::Simulation) -> String {
        safeset_analysis::Simulation::json(a0)
    }
    fn simulation_text<'own>(a0: &'own safeset_analysis::Simulation) -> String {
        safeset_analysis::Simulation::text(a0)
    }
    fn traits_of_simulation()
    where
        safeset_analysis::Simulation: Clone
            + Send
            + Sync
            + Unpin
            + serde::Serialize
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_trial(
        a0: Option<String>,
        a1: Option<usize>,
        a2: usize,
        a3: u64,
        a4: Vec<String>,
        a5: bool,
        a6: bool,
    ) -> safeset_analysis::Trial {
        safeset_analysis::Trial { from: a0, steps: a1, rollouts: a2, seed: a3, feedback: a4, filter: a5, draw: a6 }
    }
    fn traits_of_trial()
    where
        safeset_analysis::Trial: Clone
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn check_figures(a0: &safeset_manifest::Experiment) -> Result<(), safeset_manifest::Error> {
        safeset_analysis::check_figures(a0)
    }

    fn compare(
        a0: &safeset_analysis::Results,
        a1: &safeset_analysis::Selection,
        a2: &str,
        a3: Option<&str>,
    ) -> Result<safeset_analysis::Comparison, safeset_analysis::Error> {
        safeset_analysis::compare(a0, a1, a2, a3)
    }

    fn export(
        a0: &safeset_analysis::Results,
        a1: &safeset_analysis::Selection,
        a2: safeset_analysis::Export,
        a3: &std::path::Path,
    ) -> Result<(Vec<std::path::PathBuf>, Vec<String>), safeset_analysis::Error> {
        safeset_analysis::export(a0, a1, a2, a3)
    }

    fn export_umb(
        a0: &safeset_analysis::Results,
        a1: &safeset_analysis::Selection,
        a2: &std::path::Path,
    ) -> Result<(Vec<std::path::PathBuf>, Vec<String>), safeset_analysis::Error> {
        safeset_analysis::export_umb(a0, a1, a2)
    }

    fn plot(
        a0: &safeset_analysis::Results,
        a1: &safeset_analysis::Selection,
    ) -> Result<(Vec<std::path::PathBuf>, Vec<String>), safeset_analysis::Error> {
        safeset_analysis::plot(a0, a1)
    }

    fn query(
        a0: &safeset_analysis::Results,
        a1: &safeset_analysis::Selection,
        a2: &str,
    ) -> Result<safeset_analysis::Answer, safeset_analysis::Error> {
        safeset_analysis::query(a0, a1, a2)
    }

    fn query_at_stage(
        a0: &safeset_analysis::Results,
        a1: &safeset_analysis::Selection,
        a2: &str,
        a3: usize,
    ) -> Result<safeset_analysis::Answer, safeset_analysis::Error> {
        safeset_analysis::query_at_stage(a0, a1, a2, a3)
    }

    fn query_at_step(
        a0: &safeset_analysis::Results,
        a1: &safeset_analysis::Selection,
        a2: &str,
        a3: usize,
    ) -> Result<safeset_analysis::Answer, safeset_analysis::Error> {
        safeset_analysis::query_at_step(a0, a1, a2, a3)
    }

    fn report(
        a0: &safeset_analysis::Results,
        a1: &safeset_analysis::Selection,
    ) -> Result<std::path::PathBuf, safeset_analysis::Error> {
        safeset_analysis::report(a0, a1)
    }

    fn simulate(
        a0: &safeset_analysis::Results,
        a1: &safeset_analysis::Selection,
        a2: &safeset_analysis::Trial,
    ) -> Result<safeset_analysis::Simulation, safeset_analysis::Error> {
        safeset_analysis::simulate(a0, a1, a2)
    }

    fn simulate_against(
        a0: &safeset_analysis::Results,
        a1: &safeset_analysis::Selection,
        a2: &safeset_analysis::Trial,
        a3: safeset::Adversary,
    ) -> Result<safeset_analysis::Simulation, safeset_analysis::Error> {
        safeset_analysis::simulate_against(a0, a1, a2, a3)
    }

    fn table(
        a0: &safeset_analysis::Results,
        a1: &safeset_analysis::Selection,
        a2: &[String],
        a3: safeset_analysis::Format,
    ) -> Result<safeset_analysis::Sheet, safeset_analysis::Error> {
        safeset_analysis::table(a0, a1, a2, a3)
    }
}

mod certified {
    fn game_build<'a>(
        a0: &'a safeset_model::System,
        a1: f64,
    ) -> Result<safeset_certified::Game<'a>, safeset_model::Fault> {
        safeset_certified::Game::build(a0, a1)
    }
    fn game_solve<'own, 'a>(
        a0: &'own safeset_certified::Game<'a>,
        a1: bool,
        a2: Option<usize>,
        a3: f64,
        a4: &safeset_mdp::Watch<'_>,
    ) -> (safeset_mdp::Solution, bool) {
        safeset_certified::Game::solve(a0, a1, a2, a3, a4)
    }
    fn traits_of_game()
    where
        safeset_certified::Game<'static>: Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn build_size(a0: f64, a1: f64) -> safeset_certified::Size {
        safeset_certified::Size { bytes: a0, sweep: a1 }
    }
    fn traits_of_size()
    where
        safeset_certified::Size:
            Clone + Copy + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn size(a0: &safeset_model::System, a1: f64) -> Result<safeset_certified::Size, safeset_model::Fault> {
        safeset_certified::size(a0, a1)
    }
}

mod control {
    fn controller_state_names<'own>(a0: &'own safeset::Controller) -> &'own [String] {
        safeset::Controller::state_names(a0)
    }
    fn controller_input_names<'own>(a0: &'own safeset::Controller) -> &'own [String] {
        safeset::Controller::input_names(a0)
    }
    fn controller_horizon<'own>(a0: &'own safeset::Controller) -> Option<usize> {
        safeset::Controller::horizon(a0)
    }
    fn controller_is_certified<'own>(a0: &'own safeset::Controller) -> bool {
        safeset::Controller::is_certified(a0)
    }
    fn controller_guarantee<'own>(a0: &'own safeset::Controller) -> &'static str {
        safeset::Controller::guarantee(a0)
    }
    fn controller_act<'own>(
        a0: &'own safeset::Controller,
        a1: &[f64],
        a2: usize,
    ) -> Result<safeset::Decision<'own>, safeset::Refusal> {
        safeset::Controller::act(a0, a1, a2)
    }
    fn controller_filter<'own>(
        a0: &'own safeset::Controller,
        a1: &[f64],
        a2: usize,
        a3: &[f64],
    ) -> Result<safeset::Decision<'own>, safeset::Refusal> {
        safeset::Controller::filter(a0, a1, a2, a3)
    }
    fn controller_from_bytes(a0: &[u8]) -> Result<safeset::Controller, safeset_control::LoadError> {
        safeset::Controller::from_bytes(a0)
    }
    fn controller_to_bytes<'own>(a0: &'own safeset::Controller) -> Vec<u8> {
        safeset::Controller::to_bytes(a0)
    }
    fn controller_write_c_header<'own>(
        a0: &'own safeset::Controller,
        a1: &mut impl std::io::Write,
    ) -> std::io::Result<()> {
        safeset::Controller::write_c_header(a0, a1)
    }
    fn controller_write_c_header_with_prefix<'own>(
        a0: &'own safeset::Controller,
        a1: &str,
        a2: &mut impl std::io::Write,
    ) -> std::io::Result<()> {
        safeset::Controller::write_c_header_with_prefix(a0, a1, a2)
    }
    fn controller_has_mission<'own>(a0: &'own safeset::Controller) -> bool {
        safeset::Controller::has_mission(a0)
    }
    fn controller_act_in_mission<'own>(
        a0: &'own safeset::Controller,
        a1: &mut u16,
        a2: &[f64],
        a3: usize,
    ) -> Result<safeset::Decision<'own>, safeset::Refusal> {
        safeset::Controller::act_in_mission(a0, a1, a2, a3)
    }
    fn controller_filter_in_mission<'own>(
        a0: &'own safeset::Controller,
        a1: &mut u16,
        a2: &[f64],
        a3: usize,
        a4: &[f64],
    ) -> Result<safeset::Decision<'own>, safeset::Refusal> {
        safeset::Controller::filter_in_mission(a0, a1, a2, a3, a4)
    }
    fn controller_bold_probability<'own>(a0: &'own safeset::Controller) -> Option<f64> {
        safeset::Controller::bold_probability(a0)
    }
    fn controller_act_mixed<'own>(
        a0: &'own safeset::Controller,
        a1: f64,
        a2: &[f64],
        a3: usize,
    ) -> Result<safeset::Decision<'own>, safeset::Refusal> {
        safeset::Controller::act_mixed(a0, a1, a2, a3)
    }
    fn traits_of_controller()
    where
        safeset::Controller: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn read_decision<'a>(x: safeset::Decision<'a>) {
        let _: &'a [f64] = x.input;
        let _: usize = x.action;
        let _: safeset::DecisionStatus = x.status;
    }
    fn traits_of_decision()
    where
        safeset::Decision<'static>: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_load_error(x: safeset_control::LoadError) {
        match x {
            safeset_control::LoadError::NotAController => {}
            safeset_control::LoadError::Newer(a0) => {
                let _: u32 = a0;
            }
            safeset_control::LoadError::Damaged(a0) => {
                let _: &'static str = a0;
            }
            _ => {}
        }
    }
    fn traits_of_load_error()
    where
        safeset_control::LoadError: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_refusal(x: safeset::Refusal) {
        match x {
            safeset::Refusal::OffGrid => {}
            safeset::Refusal::NotANumber => {}
            safeset::Refusal::PastHorizon => {}
            safeset::Refusal::WrongLength => {}
            safeset::Refusal::NoAllowedInput => {}
            safeset::Refusal::NeedsStage => {}
            safeset::Refusal::MissionDone => {}
            safeset::Refusal::MissionFailed => {}
            safeset::Refusal::UnknownStage => {}
            safeset::Refusal::NeedsCoin => {}
            safeset::Refusal::NoFilter => {}
            _ => {}
        }
    }
    fn traits_of_refusal()
    where
        safeset::Refusal: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_status(x: safeset::DecisionStatus) {
        match x {
            safeset::DecisionStatus::Optimal => {}
            safeset::DecisionStatus::Rounded => {}
            safeset::DecisionStatus::Overridden => {}
            safeset::DecisionStatus::NoSafeInput => {}
            _ => {}
        }
    }
    fn traits_of_status()
    where
        safeset::DecisionStatus: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
}

mod engine {
    fn match_adversary(x: safeset::Adversary) {
        match x {
            safeset::Adversary::Worst => {}
            safeset::Adversary::Random => {}
            _ => {}
        }
    }
    fn traits_of_adversary()
    where
        safeset::Adversary: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn answer_problem<'own>(a0: &'own safeset::Answer) -> &'own safeset::Problem {
        safeset::Answer::problem(a0)
    }
    fn answer_status<'own>(a0: &'own safeset::Answer) -> safeset::Status {
        safeset::Answer::status(a0)
    }
    fn answer_message<'own>(a0: &'own safeset::Answer) -> Option<String> {
        safeset::Answer::message(a0)
    }
    fn answer_warnings<'own>(a0: &'own safeset::Answer) -> &'own [String] {
        safeset::Answer::warnings(a0)
    }
    fn answer_values<'own>(a0: &'own safeset::Answer) -> &'own [f64] {
        safeset::Answer::values(a0)
    }
    fn answer_stages<'own>(a0: &'own safeset::Answer) -> usize {
        safeset::Answer::stages(a0)
    }
    fn answer_values_at_stage<'own>(a0: &'own safeset::Answer, a1: usize) -> Option<&'own [f64]> {
        safeset::Answer::values_at_stage(a0, a1)
    }
    fn answer_upper<'own>(a0: &'own safeset::Answer) -> Option<&'own [f64]> {
        safeset::Answer::upper(a0)
    }
    fn answer_node_lower<'own>(a0: &'own safeset::Answer) -> Option<&'own [f64]> {
        safeset::Answer::node_lower(a0)
    }
    fn answer_node_upper<'own>(a0: &'own safeset::Answer) -> Option<&'own [f64]> {
        safeset::Answer::node_upper(a0)
    }
    fn answer_bounds_at<'own>(a0: &'own safeset::Answer, a1: &[f64]) -> Result<safeset::PointBounds, safeset::Error> {
        safeset::Answer::bounds_at(a0, a1)
    }
    fn answer_error_bound<'own>(a0: &'own safeset::Answer) -> f64 {
        safeset::Answer::error_bound(a0)
    }
    fn answer_safe<'own>(a0: &'own safeset::Answer) -> Vec<bool> {
        safeset::Answer::safe(a0)
    }
    fn answer_curve<'own>(a0: &'own safeset::Answer) -> Option<&'own [safeset::CurvePoint]> {
        safeset::Answer::curve(a0)
    }
    fn answer_rewards<'own>(a0: &'own safeset::Answer) -> Option<&'own [f64]> {
        safeset::Answer::rewards(a0)
    }
    fn answer_metrics<'own>(a0: &'own safeset::Answer) -> &'own safeset::Metrics {
        safeset::Answer::metrics(a0)
    }
    fn answer_value_at<'own>(a0: &'own safeset::Answer, a1: &[f64]) -> Result<f64, safeset::Error> {
        safeset::Answer::value_at(a0, a1)
    }
    fn answer_controller<'own>(a0: &'own safeset::Answer) -> Result<&'own safeset::Controller, safeset::Error> {
        safeset::Answer::controller(a0)
    }
    fn answer_adversary<'own>(a0: &'own safeset::Answer) -> Option<&'own safeset::Controller> {
        safeset::Answer::adversary(a0)
    }
    fn answer_simulate<'own>(
        a0: &'own safeset::Answer,
        a1: &safeset::Trial,
    ) -> Result<safeset::Simulation, safeset::Error> {
        safeset::Answer::simulate(a0, a1)
    }
    fn traits_of_answer()
    where
        safeset::Answer: Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn cancel_new() -> safeset::Cancel {
        safeset::Cancel::new()
    }
    fn cancel_cancel<'own>(a0: &'own safeset::Cancel) {
        safeset::Cancel::cancel(a0)
    }
    fn cancel_is_cancelled<'own>(a0: &'own safeset::Cancel) -> bool {
        safeset::Cancel::is_cancelled(a0)
    }
    fn traits_of_cancel()
    where
        safeset::Cancel: Clone
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn read_curve_point(x: safeset::CurvePoint) {
        let _: f64 = x.safety;
        let _: f64 = x.reward;
    }
    fn traits_of_curve_point()
    where
        safeset::CurvePoint: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn engine_new<'a>() -> safeset::Engine<'a> {
        safeset::Engine::new()
    }
    fn engine_observer<'a>(
        a0: safeset::Engine<'a>,
        a1: impl Fn(safeset::Progress) + Send + Sync + 'a,
    ) -> safeset::Engine<'a> {
        safeset::Engine::observer(a0, a1)
    }
    fn engine_cancelled_by<'a>(a0: safeset::Engine<'a>, a1: &safeset::Cancel) -> safeset::Engine<'a> {
        safeset::Engine::cancelled_by(a0, a1)
    }
    fn engine_memory<'a>(a0: safeset::Engine<'a>, a1: u64) -> safeset::Engine<'a> {
        safeset::Engine::memory(a0, a1)
    }
    fn engine_threads<'a>(a0: safeset::Engine<'a>, a1: usize) -> safeset::Engine<'a> {
        safeset::Engine::threads(a0, a1)
    }
    fn engine_solve<'own, 'a>(
        a0: &'own safeset::Engine<'a>,
        a1: &safeset::Problem,
    ) -> Result<safeset::Answer, safeset::Error> {
        safeset::Engine::solve(a0, a1)
    }
    fn engine_simulate<'own, 'a>(
        a0: &'own safeset::Engine<'a>,
        a1: &safeset::Answer,
        a2: &safeset::Trial,
    ) -> Result<safeset::Simulation, safeset::Error> {
        safeset::Engine::simulate(a0, a1, a2)
    }
    fn traits_of_engine()
    where
        safeset::Engine<'static>: Default + Send + Sync + Unpin + std::fmt::Debug,
    {
    }

    fn read_metrics(x: safeset::Metrics) {
        let _: usize = x.states;
        let _: usize = x.constraint_states;
        let _: usize = x.safe_states;
        let _: Option<f64> = x.safe_volume;
        let _: f64 = x.mean_value;
        let _: Option<f64> = x.initial_value;
        let _: Option<f64> = x.mean_gap;
        let _: Option<f64> = x.initial_lower;
        let _: Option<f64> = x.initial_upper;
        let _: Option<u64> = x.samples_to_halve;
        let _: Option<f64> = x.untried;
        let _: Option<f64> = x.initial_reward;
        let _: Option<f64> = x.mean_reward;
        let _: Option<f64> = x.reward_upper;
        let _: Option<f64> = x.bold_probability;
        let _: Option<f64> = x.reward_error_bound;
        let _: u64 = x.iterations;
        let _: f64 = x.build_seconds;
        let _: f64 = x.solve_seconds;
        let _: f64 = x.policy_seconds;
    }
    fn traits_of_metrics()
    where
        safeset::Metrics: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_phase(x: safeset::Phase) {
        match x {
            safeset::Phase::Checking => {}
            safeset::Phase::Building => {}
            safeset::Phase::Solving => {}
            safeset::Phase::Policy => {}
            safeset::Phase::Simulating => {}
            _ => {}
        }
    }
    fn traits_of_phase()
    where
        safeset::Phase: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn read_point_bounds(x: safeset::PointBounds) {
        let _: f64 = x.lower;
        let _: f64 = x.upper;
    }
    fn traits_of_point_bounds()
    where
        safeset::PointBounds: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn progress_phase<'own>(a0: &'own safeset::Progress) -> safeset::Phase {
        safeset::Progress::phase(a0)
    }
    fn progress_gap<'own>(a0: &'own safeset::Progress) -> Option<f64> {
        safeset::Progress::gap(a0)
    }
    fn progress_fraction<'own>(a0: &'own safeset::Progress) -> Option<f64> {
        safeset::Progress::fraction(a0)
    }
    fn traits_of_progress()
    where
        safeset::Progress: Clone
            + Copy
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn read_simulation(x: safeset::Simulation) {
        let _: usize = x.rollouts;
        let _: usize = x.steps;
        let _: usize = x.successes;
        let _: usize = x.unfinished;
        let _: f64 = x.rate;
        let _: f64 = x.ci_low;
        let _: f64 = x.ci_high;
        let _: Option<f64> = x.predicted;
        let _: Option<f64> = x.predicted_upper;
        let _: Option<u64> = x.interventions;
        let _: Option<f64> = x.intervention_rate;
        let _: Option<f64> = x.mean_reward;
        let _: Option<f64> = x.reward_margin;
        let _: Option<f64> = x.predicted_reward;
        let _: safeset::Verdict = x.verdict;
    }
    fn traits_of_simulation()
    where
        safeset::Simulation: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_status(x: safeset::Status) {
        match x {
            safeset::Status::Converged => {}
            safeset::Status::TimeLimit => {}
            safeset::Status::Failed => {}
            safeset::Status::Infeasible => {}
            _ => {}
        }
    }
    fn traits_of_status()
    where
        safeset::Status: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn trial_new(a0: usize) -> safeset::Trial {
        safeset::Trial::new(a0)
    }
    fn trial_from_point(a0: safeset::Trial, a1: &[f64]) -> safeset::Trial {
        safeset::Trial::from_point(a0, a1)
    }
    fn trial_from_sure_set(a0: safeset::Trial) -> safeset::Trial {
        safeset::Trial::from_sure_set(a0)
    }
    fn trial_steps(a0: safeset::Trial, a1: usize) -> safeset::Trial {
        safeset::Trial::steps(a0, a1)
    }
    fn trial_seed(a0: safeset::Trial, a1: u64) -> safeset::Trial {
        safeset::Trial::seed(a0, a1)
    }
    fn trial_against(a0: safeset::Trial, a1: safeset::Adversary) -> safeset::Trial {
        safeset::Trial::against(a0, a1)
    }
    fn trial_feedback(a0: safeset::Trial, a1: safeset::Feedback) -> safeset::Trial {
        safeset::Trial::feedback(a0, a1)
    }
    fn trial_filtered(a0: safeset::Trial, a1: safeset::Feedback) -> safeset::Trial {
        safeset::Trial::filtered(a0, a1)
    }
    fn traits_of_trial()
    where
        safeset::Trial:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_verdict(x: safeset::Verdict) {
        match x {
            safeset::Verdict::Consistent => {}
            safeset::Verdict::BetterSoFar => {}
            safeset::Verdict::WeakerAdversary => {}
            safeset::Verdict::Better => {}
            safeset::Verdict::Worse => {}
            safeset::Verdict::BelowCertificate => {}
            safeset::Verdict::WorseLaw => {}
            safeset::Verdict::Inconclusive => {}
            safeset::Verdict::NoPrediction => {}
            safeset::Verdict::OtherReward => {}
            _ => {}
        }
    }
    fn verdict_agrees(a0: safeset::Verdict) -> Option<bool> {
        safeset::Verdict::agrees(a0)
    }
    fn traits_of_verdict()
    where
        safeset::Verdict: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
}

mod export {
    fn match_export(x: safeset_analysis::Export) {
        match x {
            safeset_analysis::Export::Drn => {}
            safeset_analysis::Export::Prism => {}
            safeset_analysis::Export::Csv => {}
            safeset_analysis::Export::Controller => {}
            safeset_analysis::Export::C => {}
        }
    }
    fn traits_of_export()
    where
        safeset_analysis::Export: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
}

mod grid {
    fn axis_real(a0: f64, a1: f64, a2: usize, a3: [safeset::Boundary; 2]) -> Result<safeset::Axis, String> {
        safeset::Axis::real(a0, a1, a2, a3)
    }
    fn axis_integers(a0: i32, a1: i32, a2: [safeset::Boundary; 2]) -> Result<safeset::Axis, String> {
        safeset::Axis::integers(a0, a1, a2)
    }
    fn axis_low<'own>(a0: &'own safeset::Axis) -> f64 {
        safeset::Axis::low(a0)
    }
    fn axis_high<'own>(a0: &'own safeset::Axis) -> f64 {
        safeset::Axis::high(a0)
    }
    fn axis_points<'own>(a0: &'own safeset::Axis) -> usize {
        safeset::Axis::points(a0)
    }
    fn axis_width<'own>(a0: &'own safeset::Axis) -> f64 {
        safeset::Axis::width(a0)
    }
    fn axis_is_integer<'own>(a0: &'own safeset::Axis) -> bool {
        safeset::Axis::is_integer(a0)
    }
    fn axis_is_periodic<'own>(a0: &'own safeset::Axis) -> bool {
        safeset::Axis::is_periodic(a0)
    }
    fn axis_ends<'own>(a0: &'own safeset::Axis) -> [safeset::Boundary; 2] {
        safeset::Axis::ends(a0)
    }
    fn axis_node<'own>(a0: &'own safeset::Axis, a1: usize) -> f64 {
        safeset::Axis::node(a0, a1)
    }
    fn axis_nodes<'own>(a0: &'own safeset::Axis) -> Vec<f64> {
        safeset::Axis::nodes(a0)
    }
    fn axis_position<'own>(a0: &'own safeset::Axis, a1: f64) -> f64 {
        safeset::Axis::position(a0, a1)
    }
    fn axis_cell<'own>(a0: &'own safeset::Axis, a1: f64) -> i64 {
        safeset::Axis::cell(a0, a1)
    }
    fn axis_resolve<'own>(a0: &'own safeset::Axis, a1: i64) -> safeset_grid::Place {
        safeset::Axis::resolve(a0, a1)
    }
    fn axis_confine<'own>(a0: &'own safeset::Axis, a1: f64) -> Result<f64, safeset_grid::Place> {
        safeset::Axis::confine(a0, a1)
    }
    fn traits_of_axis()
    where
        safeset::Axis: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_boundary(x: safeset::Boundary) {
        match x {
            safeset::Boundary::Unsafe => {}
            safeset::Boundary::Safe => {}
            safeset::Boundary::Clamp => {}
            safeset::Boundary::Periodic => {}
        }
    }
    fn traits_of_boundary()
    where
        safeset::Boundary: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn grid_new(a0: Vec<safeset::Axis>) -> Result<safeset::Grid, String> {
        safeset::Grid::new(a0)
    }
    fn grid_check_size(a0: f64) -> Result<(), String> {
        safeset::Grid::check_size(a0)
    }
    fn grid_axes<'own>(a0: &'own safeset::Grid) -> &'own [safeset::Axis] {
        safeset::Grid::axes(a0)
    }
    fn grid_nodes<'own>(a0: &'own safeset::Grid) -> usize {
        safeset::Grid::nodes(a0)
    }
    fn grid_stride<'own>(a0: &'own safeset::Grid, a1: usize) -> usize {
        safeset::Grid::stride(a0, a1)
    }
    fn grid_index<'own>(a0: &'own safeset::Grid, a1: usize, a2: usize) -> usize {
        safeset::Grid::index(a0, a1, a2)
    }
    fn grid_write_point<'own>(a0: &'own safeset::Grid, a1: usize, a2: &mut [f64]) {
        safeset::Grid::write_point(a0, a1, a2)
    }
    fn grid_offset<'own>(a0: &'own safeset::Grid, a1: usize, a2: i64) -> safeset_grid::Place {
        safeset::Grid::offset(a0, a1, a2)
    }
    fn grid_nearest<'own>(a0: &'own safeset::Grid, a1: &[f64]) -> safeset_grid::Place {
        safeset::Grid::nearest(a0, a1)
    }
    fn grid_confine<'own>(a0: &'own safeset::Grid, a1: &mut [f64]) -> Option<safeset_grid::Place> {
        safeset::Grid::confine(a0, a1)
    }
    fn grid_volume<'own>(a0: &'own safeset::Grid, a1: impl Iterator<Item = usize>) -> f64 {
        safeset::Grid::volume(a0, a1)
    }
    fn grid_shape<'own>(a0: &'own safeset::Grid) -> String {
        safeset::Grid::shape(a0)
    }
    fn traits_of_grid()
    where
        safeset::Grid: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    const _: f64 = safeset_grid::HALF_WAY;

    fn match_place(x: safeset_grid::Place) {
        match x {
            safeset_grid::Place::Node(a0) => {
                let _: usize = a0;
            }
            safeset_grid::Place::Safe => {}
            safeset_grid::Place::Unsafe => {}
        }
    }
    fn place_and(a0: safeset_grid::Place, a1: safeset_grid::Place) -> safeset_grid::Place {
        safeset_grid::Place::and(a0, a1)
    }
    fn traits_of_place()
    where
        safeset_grid::Place: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    const _: f64 = safeset_grid::SLACK;
}

mod harness {
    fn match_error(x: safeset_harness::Error) {
        match x {
            safeset_harness::Error::Input(a0) => {
                let _: safeset_manifest::Error = a0;
            }
            safeset_harness::Error::Store(a0) => {
                let _: safeset_store::Error = a0;
            }
            safeset_harness::Error::Other(a0) => {
                let _: String = a0;
            }
        }
    }
    fn traits_of_error()
    where
        safeset_harness::Error: From<safeset_manifest::Error>
            + From<safeset_store::Error>
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display,
    {
    }

    fn match_event<'a>(x: safeset_harness::Event<'a>) {
        match x {
            safeset_harness::Event::Planned(a0) => {
                let _: usize = a0;
            }
            safeset_harness::Event::Started(a0) => {
                let _: &'a str = a0;
            }
            safeset_harness::Event::Solving(a0, a1) => {
                let _: &'a str = a0;
                let _: safeset_mdp::Progress = a1;
            }
            safeset_harness::Event::Finished => {}
            safeset_harness::Event::Warning(a0) => {
                let _: &'a str = a0;
            }
            safeset_harness::Event::Failure(a0, a1) => {
                let _: &'a str = a0;
                let _: &'a str = a1;
            }
        }
    }
    fn traits_of_event()
    where
        safeset_harness::Event<'static>:
            Clone + Copy + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn alias_observer<'a>(x: safeset_harness::Observer<'a>) -> &'a (dyn Fn(safeset_harness::Event<'_>) + Sync) {
        x
    }

    fn build_options(a0: Option<usize>, a1: bool, a2: Option<safeset_harness::Shard>) -> safeset_harness::Options {
        safeset_harness::Options { threads: a0, force: a1, shard: a2 }
    }
    fn traits_of_options()
    where
        safeset_harness::Options: Clone
            + Copy
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_outline(a0: String, a1: usize, a2: usize, a3: usize, a4: f64) -> safeset_harness::Outline {
        safeset_harness::Outline { name: a0, states: a1, actions: a2, runs: a3, bytes: a4 }
    }
    fn outline_memory<'own>(a0: &'own safeset_harness::Outline) -> String {
        safeset_harness::Outline::memory(a0)
    }
    fn traits_of_outline()
    where
        safeset_harness::Outline:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn plan_new<'a>(
        a0: &'a safeset_manifest::Experiment,
    ) -> Result<safeset_harness::Plan<'a>, safeset_manifest::Error> {
        safeset_harness::Plan::new(a0)
    }
    fn plan_check<'own, 'a>(
        a0: &'own safeset_harness::Plan<'a>,
    ) -> Result<(Vec<safeset_harness::Outline>, Vec<String>), safeset_manifest::Error> {
        safeset_harness::Plan::check(a0)
    }
    fn traits_of_plan()
    where
        safeset_harness::Plan<'static>: Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn traits_of_shard()
    where
        safeset_harness::Shard: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe
            + std::str::FromStr,
    {
    }

    fn build_submission(a0: String, a1: String) -> safeset_harness::Submission {
        safeset_harness::Submission { array: a0, gather: a1 }
    }
    fn traits_of_submission()
    where
        safeset_harness::Submission:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn build_summary(a0: usize, a1: usize, a2: usize, a3: usize) -> safeset_harness::Summary {
        safeset_harness::Summary { computed: a0, reused: a1, failed: a2, missing: a3 }
    }
    fn traits_of_summary()
    where
        safeset_harness::Summary: Clone
            + Copy
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn gather(
        a0: &safeset_manifest::Experiment,
        a1: &safeset_store::Folder,
    ) -> Result<safeset_harness::Summary, safeset_harness::Error> {
        safeset_harness::gather(a0, a1)
    }

    fn submit(
        a0: &safeset_harness::Plan<'_>,
        a1: &safeset_store::Folder,
        a2: &std::path::Path,
        a3: (usize, &[String]),
        a4: safeset_harness::Options,
        a5: bool,
    ) -> Result<safeset_harness::Submission, safeset_harness::Error> {
        safeset_harness::submit(a0, a1, a2, a3, a4, a5)
    }

    fn sweep(
        a0: &safeset_harness::Plan<'_>,
        a1: &safeset_store::Folder,
        a2: safeset_harness::Options,
        a3: safeset_harness::Observer<'_>,
    ) -> Result<safeset_harness::Summary, safeset_harness::Error> {
        safeset_harness::sweep(a0, a1, a2, a3)
    }
}

mod manifest {
    fn match_abstraction(x: safeset_manifest::Abstraction) {
        match x {
            safeset_manifest::Abstraction::Grid(a0) => {
                let _: safeset_abstraction::Kind = a0;
            }
            safeset_manifest::Abstraction::Certified => {}
        }
    }
    fn traits_of_abstraction()
    where
        safeset_manifest::Abstraction: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::hash::Hash
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    const _: [(&str, &str); 10] = safeset_manifest::BUILT_IN;

    const _: f64 = safeset_manifest::DISCOUNT;

    fn build_error(a0: String, a1: Option<String>, a2: Option<Box<safeset::Place>>) -> safeset_manifest::Error {
        safeset_manifest::Error { message: a0, hint: a1, place: a2 }
    }
    fn error_new(a0: impl Into<String>) -> safeset_manifest::Error {
        safeset_manifest::Error::new(a0)
    }
    fn error_unknown<'a>(a0: &str, a1: &str, a2: impl IntoIterator<Item = &'a str>) -> safeset_manifest::Error {
        safeset_manifest::Error::unknown(a0, a1, a2)
    }
    fn error_with_hint(a0: safeset_manifest::Error, a1: impl Into<String>) -> safeset_manifest::Error {
        safeset_manifest::Error::with_hint(a0, a1)
    }
    fn traits_of_error()
    where
        safeset_manifest::Error: Clone
            + From<safeset::Error>
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn read_experiment(x: safeset_manifest::Experiment) {
        let _: String = x.name;
        let _: Vec<safeset_manifest::Run> = x.runs;
        let _: Vec<f64> = x.alphas;
        let _: bool = x.isolate;
        let _: Option<Vec<safeset_manifest::FigureFile>> = x.figures;
        let _: String = x.resolved;
        let _: std::collections::BTreeMap<String, std::path::PathBuf> = x.inputs;
    }
    fn experiment_load(
        a0: &std::path::Path,
        a1: &[String],
    ) -> Result<safeset_manifest::Experiment, safeset_manifest::Error> {
        safeset_manifest::Experiment::load(a0, a1)
    }
    fn experiment_rollouts<'own>(a0: &'own safeset_manifest::Experiment) -> usize {
        safeset_manifest::Experiment::rollouts(a0)
    }
    fn experiment_parse(
        a0: &str,
        a1: &std::path::Path,
    ) -> Result<safeset_manifest::Experiment, safeset_manifest::Error> {
        safeset_manifest::Experiment::parse(a0, a1)
    }
    fn experiment_digest<'own>(a0: &'own safeset_manifest::Experiment) -> String {
        safeset_manifest::Experiment::digest(a0)
    }
    fn experiment_replace_figures<'own>(
        a0: &'own mut safeset_manifest::Experiment,
        a1: &std::path::Path,
    ) -> Result<(), safeset_manifest::Error> {
        safeset_manifest::Experiment::replace_figures(a0, a1)
    }
    fn experiment_locate_in_figure<'own>(
        a0: &'own safeset_manifest::Experiment,
        a1: usize,
        a2: &[&str],
        a3: safeset_manifest::Error,
    ) -> safeset_manifest::Error {
        safeset_manifest::Experiment::locate_in_figure(a0, a1, a2, a3)
    }
    fn traits_of_experiment()
    where
        safeset_manifest::Experiment:
            Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn read_figure_file(x: safeset_manifest::FigureFile) {
        let _: safeset_manifest::FigureKind = x.kind;
        let _: Option<String> = x.name;
        let _: Option<f64> = x.width;
        let _: Option<indexmap::IndexMap<String, String>> = x.labels;
        let _: Option<indexmap::IndexMap<String, [f64; 2]>> = x.range;
        let _: Option<indexmap::IndexMap<String, safeset_manifest::Real>> = x.slice;
        let _: Option<f64> = x.alpha;
        let _: Option<indexmap::IndexMap<String, String>> = x.outlines;
        let _: Option<String> = x.x;
        let _: Option<String> = x.y;
        let _: Option<String> = x.by;
        let _: Option<u64> = x.steps;
        let _: Option<u64> = x.rollouts;
    }
    fn figure_file_of(a0: safeset_manifest::FigureKind) -> safeset_manifest::FigureFile {
        safeset_manifest::FigureFile::of(a0)
    }
    fn figure_file_conditions<'own>(a0: &'own safeset_manifest::FigureFile) -> Vec<(String, Vec<String>)> {
        safeset_manifest::FigureFile::conditions(a0)
    }
    fn traits_of_figure_file()
    where
        safeset_manifest::FigureFile: Clone
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + schemars::JsonSchema
            + serde::Deserialize<'static>
            + serde::Serialize
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_figure_kind(x: safeset_manifest::FigureKind) {
        match x {
            safeset_manifest::FigureKind::Boundaries => {}
            safeset_manifest::FigureKind::Value => {}
            safeset_manifest::FigureKind::Policy => {}
            safeset_manifest::FigureKind::Regions => {}
            safeset_manifest::FigureKind::Ratio => {}
            safeset_manifest::FigureKind::Runtime => {}
            safeset_manifest::FigureKind::Metric => {}
            safeset_manifest::FigureKind::Rollouts => {}
        }
    }
    fn traits_of_figure_kind()
    where
        safeset_manifest::FigureKind: Clone
            + Copy
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + schemars::JsonSchema
            + serde::Deserialize<'static>
            + serde::Serialize
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn read_instance(x: safeset_manifest::Instance) {
        let _: safeset_model::System = x.system;
    }
    fn instance_feedback<'own>(
        a0: &'own safeset_manifest::Instance,
        a1: &[String],
    ) -> Result<[safeset_model::Tape; 2], safeset_manifest::Error> {
        safeset_manifest::Instance::feedback(a0, a1)
    }
    fn instance_point<'own>(
        a0: &'own safeset_manifest::Instance,
        a1: &str,
        a2: &str,
    ) -> Result<Vec<f64>, safeset_manifest::Error> {
        safeset_manifest::Instance::point(a0, a1, a2)
    }
    fn instance_number<'own>(
        a0: &'own safeset_manifest::Instance,
        a1: &safeset_manifest::Real,
    ) -> Result<f64, safeset_manifest::Error> {
        safeset_manifest::Instance::number(a0, a1)
    }
    fn instance_condition<'own>(
        a0: &'own safeset_manifest::Instance,
        a1: &str,
    ) -> Result<safeset_model::Set, safeset_manifest::Error> {
        safeset_manifest::Instance::condition(a0, a1)
    }
    fn instance_locate<'own>(
        a0: &'own safeset_manifest::Instance,
        a1: safeset_model::Fault,
    ) -> safeset_manifest::Error {
        safeset_manifest::Instance::locate(a0, a1)
    }
    fn traits_of_instance()
    where
        safeset_manifest::Instance:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_method(x: safeset_manifest::Method) {
        match x {
            safeset_manifest::Method::Avr(a0) => {
                let _: safeset_manifest::SolverName = a0;
            }
            safeset_manifest::Method::Mdr(a0) => {
                let _: f64 = a0;
            }
            safeset_manifest::Method::SafeOptimal(a0) => {
                let _: f64 = a0;
            }
            safeset_manifest::Method::Feedback { applied: a0, open: a1, laws: a2 } => {
                let _: std::sync::Arc<safeset_model::Tape> = a0;
                let _: std::sync::Arc<safeset_manifest::Instance> = a1;
                let _: std::sync::Arc<indexmap::IndexMap<String, safeset_manifest::Real>> = a2;
            }
        }
    }
    fn method_name<'own>(a0: &'own safeset_manifest::Method) -> &'static str {
        safeset_manifest::Method::name(a0)
    }
    fn traits_of_method()
    where
        safeset_manifest::Method:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn read_model_file(x: safeset_manifest::ModelFile) {
        let _: String = x.name;
        let _: u64 = x.bytes;
    }
    fn model_file_read<'own>(
        a0: &'own safeset_manifest::ModelFile,
    ) -> Result<safeset_problem::Imported, safeset_manifest::Error> {
        safeset_manifest::ModelFile::read(a0)
    }
    fn traits_of_model_file()
    where
        safeset_manifest::ModelFile:
            Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_real(x: safeset_manifest::Real) {
        match x {
            safeset_manifest::Real::Number(a0) => {
                let _: f64 = a0;
            }
            safeset_manifest::Real::Text(a0) => {
                let _: String = a0;
            }
        }
    }
    fn traits_of_real()
    where
        safeset_manifest::Real: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + schemars::JsonSchema
            + serde::Deserialize<'static>
            + serde::Serialize
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn read_run(x: safeset_manifest::Run) {
        let _: Option<String> = x.case;
        let _: safeset_manifest::Subject = x.subject;
        let _: bool = x.reach_avoid;
        let _: Option<usize> = x.horizon;
        let _: safeset_manifest::Method = x.method;
        let _: f64 = x.tolerance;
        let _: Option<f64> = x.time_limit;
    }
    fn run_instance<'own>(a0: &'own safeset_manifest::Run) -> Option<&'own safeset_manifest::Instance> {
        safeset_manifest::Run::instance(a0)
    }
    fn run_open_loop<'own>(a0: &'own safeset_manifest::Run) -> Option<&'own safeset_manifest::Instance> {
        safeset_manifest::Run::open_loop(a0)
    }
    fn run_is_certified<'own>(a0: &'own safeset_manifest::Run) -> bool {
        safeset_manifest::Run::is_certified(a0)
    }
    fn run_gap<'own>(a0: &'own safeset_manifest::Run) -> Option<f64> {
        safeset_manifest::Run::gap(a0)
    }
    fn run_confidence<'own>(a0: &'own safeset_manifest::Run) -> Option<f64> {
        safeset_manifest::Run::confidence(a0)
    }
    fn run_safety<'own>(a0: &'own safeset_manifest::Run) -> Option<f64> {
        safeset_manifest::Run::safety(a0)
    }
    fn run_formula<'own>(a0: &'own safeset_manifest::Run) -> Option<String> {
        safeset_manifest::Run::formula(a0)
    }
    fn run_is_mdr<'own>(a0: &'own safeset_manifest::Run) -> bool {
        safeset_manifest::Run::is_mdr(a0)
    }
    fn run_feedback<'own>(a0: &'own safeset_manifest::Run) -> Option<[safeset_model::Tape; 2]> {
        safeset_manifest::Run::feedback(a0)
    }
    fn run_model_key<'own>(a0: &'own safeset_manifest::Run) -> String {
        safeset_manifest::Run::model_key(a0)
    }
    fn run_id<'own>(a0: &'own safeset_manifest::Run, a1: u32) -> String {
        safeset_manifest::Run::id(a0, a1)
    }
    fn run_settings<'own>(a0: &'own safeset_manifest::Run) -> serde_json::Map<String, serde_json::Value> {
        safeset_manifest::Run::settings(a0)
    }
    fn run_refuse<'own>(a0: &'own safeset_manifest::Run, a1: &[&str], a2: String) -> safeset_manifest::Error {
        safeset_manifest::Run::refuse(a0, a1, a2)
    }
    fn traits_of_run()
    where
        safeset_manifest::Run:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_solver_name(x: safeset_manifest::SolverName) {
        match x {
            safeset_manifest::SolverName::Auto => {}
            safeset_manifest::SolverName::Iteration => {}
            safeset_manifest::SolverName::PolicyIteration => {}
            safeset_manifest::SolverName::Lp => {}
            safeset_manifest::SolverName::LpPrimal => {}
            safeset_manifest::SolverName::LpDual => {}
        }
    }
    fn traits_of_solver_name()
    where
        safeset_manifest::SolverName: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + schemars::JsonSchema
            + serde::Deserialize<'static>
            + serde::Serialize
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_subject(x: safeset_manifest::Subject) {
        match x {
            safeset_manifest::Subject::System(a0, a1) => {
                let _: std::sync::Arc<safeset_manifest::Instance> = a0;
                let _: safeset_manifest::Abstraction = a1;
            }
            safeset_manifest::Subject::Model(a0) => {
                let _: std::sync::Arc<safeset_manifest::ModelFile> = a0;
            }
        }
    }
    fn traits_of_subject()
    where
        safeset_manifest::Subject:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn built_in(a0: &str) -> Option<&'static str> {
        safeset_manifest::built_in(a0)
    }

    fn built_ins() -> impl Iterator<Item = (&'static str, &'static str)> {
        safeset_manifest::built_ins()
    }

    fn schemas() -> [String; 2] {
        safeset_manifest::schemas()
    }

    fn template(a0: &str, a1: Option<&str>) -> Result<String, safeset_manifest::Error> {
        safeset_manifest::template(a0, a1)
    }
}

mod mdp {
    fn build_bounds(a0: Vec<f64>, a1: Vec<f64>) -> safeset_mdp::Bounds {
        safeset_mdp::Bounds { lower: a0, upper: a1 }
    }
    fn bounds_gap<'own>(a0: &'own safeset_mdp::Bounds, a1: impl IntoIterator<Item = usize>) -> f64 {
        safeset_mdp::Bounds::gap(a0, a1)
    }
    fn traits_of_bounds()
    where
        safeset_mdp::Bounds:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn build_choice(a0: f64, a1: u32) -> safeset_mdp::Choice {
        safeset_mdp::Choice { value: a0, action: a1 }
    }
    const _: safeset_mdp::Choice = safeset_mdp::Choice::NONE;
    fn choice_best(a0: &[f64]) -> safeset_mdp::Choice {
        safeset_mdp::Choice::best(a0)
    }
    fn choice_consider<'own>(a0: &'own mut safeset_mdp::Choice, a1: usize, a2: f64) {
        safeset_mdp::Choice::consider(a0, a1, a2)
    }
    fn traits_of_choice()
    where
        safeset_mdp::Choice: Clone
            + Copy
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_eroded<'a>(a0: &'a mut safeset_mdp::StateSet, a1: &'a mut [u32]) -> safeset_mdp::Eroded<'a> {
        safeset_mdp::Eroded { set: a0, witnesses: a1 }
    }
    fn traits_of_eroded()
    where
        safeset_mdp::Eroded<'static>: Send + Sync + Unpin + std::panic::RefUnwindSafe,
    {
    }

    fn explicit_push_row<'own>(a0: &'own mut safeset_mdp::Explicit, a1: &safeset_mdp::Row) {
        safeset_mdp::Explicit::push_row(a0, a1)
    }
    fn explicit_end_state<'own>(a0: &'own mut safeset_mdp::Explicit) {
        safeset_mdp::Explicit::end_state(a0)
    }
    fn explicit_store<T, E: Send>(
        a0: &dyn safeset_mdp::Transitions,
        a1: impl Fn() -> T + Sync,
        a2: impl Fn(&mut T, usize, usize, &mut safeset_mdp::Row) -> Result<(), E> + Sync,
    ) -> Result<safeset_mdp::Explicit, E> {
        safeset_mdp::Explicit::store(a0, a1, a2)
    }
    fn explicit_bytes<'own>(a0: &'own safeset_mdp::Explicit) -> usize {
        safeset_mdp::Explicit::bytes(a0)
    }
    fn traits_of_explicit()
    where
        safeset_mdp::Explicit: Clone
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + safeset_mdp::Transitions
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn kernel_actions<'own, Own: safeset_mdp::Kernel>(a0: &'own Own, a1: usize) -> usize {
        <Own as safeset_mdp::Kernel>::actions(a0, a1)
    }
    fn kernel_expectation<'own, Own: safeset_mdp::Kernel>(a0: &'own mut Own, a1: usize, a2: usize, a3: &[f64]) -> f64 {
        <Own as safeset_mdp::Kernel>::expectation(a0, a1, a2, a3)
    }
    fn kernel_worst<'own, Own: safeset_mdp::Kernel>(
        a0: &'own mut Own,
        a1: usize,
        a2: usize,
        a3: &[f64],
        a4: f64,
    ) -> f64 {
        <Own as safeset_mdp::Kernel>::worst(a0, a1, a2, a3, a4)
    }
    fn kernel_stays<'own, Own: safeset_mdp::Kernel>(
        a0: &'own mut Own,
        a1: usize,
        a2: usize,
        a3: &safeset_mdp::StateSet,
    ) -> bool {
        <Own as safeset_mdp::Kernel>::stays(a0, a1, a2, a3)
    }
    fn kernel_expectations<'own, Own: safeset_mdp::Kernel>(
        a0: &'own mut Own,
        a1: usize,
        a2: safeset_mdp::Live<'_>,
        a3: &[f64],
        a4: &mut Vec<f64>,
    ) {
        <Own as safeset_mdp::Kernel>::expectations(a0, a1, a2, a3, a4)
    }
    fn kernel_follow<'own, Own: safeset_mdp::Kernel>(
        a0: &'own mut Own,
        a1: &[u32],
        a2: &[u32],
        a3: &[f64],
        a4: &mut [f64],
    ) {
        <Own as safeset_mdp::Kernel>::follow(a0, a1, a2, a3, a4)
    }
    fn kernel_backup<'own, Own: safeset_mdp::Kernel>(
        a0: &'own mut Own,
        a1: usize,
        a2: safeset_mdp::Live<'_>,
        a3: &[f64],
    ) -> safeset_mdp::Choice {
        <Own as safeset_mdp::Kernel>::backup(a0, a1, a2, a3)
    }
    fn kernel_maximin<'own, Own: safeset_mdp::Kernel>(
        a0: &'own mut Own,
        a1: usize,
        a2: &[f64],
        a3: f64,
    ) -> safeset_mdp::Choice {
        <Own as safeset_mdp::Kernel>::maximin(a0, a1, a2, a3)
    }
    fn kernel_staying<'own, Own: safeset_mdp::Kernel>(
        a0: &'own mut Own,
        a1: usize,
        a2: &safeset_mdp::StateSet,
        a3: &mut Vec<bool>,
    ) {
        <Own as safeset_mdp::Kernel>::staying(a0, a1, a2, a3)
    }
    fn kernel_find<'own, Own: safeset_mdp::Kernel>(
        a0: &'own mut Own,
        a1: usize,
        a2: usize,
        a3: &safeset_mdp::StateSet,
        a4: bool,
    ) -> Option<usize> {
        <Own as safeset_mdp::Kernel>::find(a0, a1, a2, a3, a4)
    }
    struct OwnKernel;
    impl safeset_mdp::Kernel for OwnKernel {
        fn actions(self: &Self, state: usize) -> usize {
            unreachable!()
        }
        fn expectation(self: &mut Self, state: usize, action: usize, values: &[f64]) -> f64 {
            unreachable!()
        }
        fn worst(self: &mut Self, state: usize, action: usize, values: &[f64], floor: f64) -> f64 {
            unreachable!()
        }
        fn stays(self: &mut Self, state: usize, action: usize, set: &safeset_mdp::StateSet) -> bool {
            unreachable!()
        }
    }
    fn kernel_object(x: &dyn safeset_mdp::Kernel) {}

    fn read_labelled(x: safeset_mdp::Labelled) {
        let _: safeset_mdp::Explicit = x.mdp;
        let _: safeset_mdp::Labels = x.labels;
    }
    fn labelled_read_drn(a0: impl std::io::BufRead) -> Result<safeset_mdp::Labelled, safeset_mdp::ReadError> {
        safeset_mdp::Labelled::read_drn(a0)
    }
    fn labelled_read_prism(a0: impl std::io::BufRead) -> Result<safeset_mdp::Labelled, safeset_mdp::ReadError> {
        safeset_mdp::Labelled::read_prism(a0)
    }
    fn labelled_read_prism_labels<'own>(
        a0: &'own mut safeset_mdp::Labelled,
        a1: impl std::io::BufRead,
    ) -> Result<(), safeset_mdp::ReadError> {
        safeset_mdp::Labelled::read_prism_labels(a0, a1)
    }
    fn labelled_has_action_names<'own>(a0: &'own safeset_mdp::Labelled) -> bool {
        safeset_mdp::Labelled::has_action_names(a0)
    }
    fn labelled_action_name<'own>(a0: &'own safeset_mdp::Labelled, a1: usize, a2: usize) -> Option<&'own str> {
        safeset_mdp::Labelled::action_name(a0, a1, a2)
    }
    fn traits_of_labelled()
    where
        safeset_mdp::Labelled: Clone
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn alias_labels(x: safeset_mdp::Labels) -> std::collections::BTreeMap<String, Vec<u32>> {
        x
    }

    fn match_live<'a>(x: safeset_mdp::Live<'a>) {
        match x {
            safeset_mdp::Live::All => {}
            safeset_mdp::Live::Only(a0) => {
                let _: &'a [u64] = a0;
            }
        }
    }
    fn live_contains<'held>(a0: safeset_mdp::Live<'held>, a1: usize) -> bool {
        safeset_mdp::Live::contains(a0, a1)
    }
    fn traits_of_live()
    where
        safeset_mdp::Live<'static>:
            Clone + Copy + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn permitted_build<W: Send, T: Send + Clone + Default>(
        a0: &safeset_mdp::Workers<'_, W>,
        a1: usize,
        a2: &[u32],
        a3: impl Fn(&mut W, usize, &mut Vec<bool>) -> T + Sync,
    ) -> (safeset_mdp::Permitted, Vec<T>) {
        safeset_mdp::Permitted::build(a0, a1, a2, a3)
    }
    fn permitted_kind<'own>(a0: &'own safeset_mdp::Permitted, a1: usize) -> u32 {
        safeset_mdp::Permitted::kind(a0, a1)
    }
    fn permitted_live<'own>(a0: &'own safeset_mdp::Permitted, a1: usize) -> safeset_mdp::Live<'own> {
        safeset_mdp::Permitted::live(a0, a1)
    }
    fn traits_of_permitted()
    where
        safeset_mdp::Permitted:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_progress(x: safeset_mdp::Progress) {
        match x {
            safeset_mdp::Progress::Gap(a0, a1) => {
                let _: u64 = a0;
                let _: f64 = a1;
            }
            safeset_mdp::Progress::Settling(a0, a1, a2) => {
                let _: u64 = a0;
                let _: f64 = a1;
                let _: f64 = a2;
            }
            safeset_mdp::Progress::Change(a0, a1) => {
                let _: u64 = a0;
                let _: f64 = a1;
            }
            safeset_mdp::Progress::Steps(a0, a1) => {
                let _: usize = a0;
                let _: usize = a1;
            }
            safeset_mdp::Progress::Built(a0, a1) => {
                let _: usize = a0;
                let _: usize = a1;
            }
            safeset_mdp::Progress::Simulated(a0, a1) => {
                let _: usize = a0;
                let _: usize = a1;
            }
            safeset_mdp::Progress::Refining { gap: a0, cells: a1, sweeps: a2 } => {
                let _: f64 = a0;
                let _: usize = a1;
                let _: u64 = a2;
            }
            _ => {}
        }
    }
    fn traits_of_progress()
    where
        safeset_mdp::Progress: Clone
            + Copy
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_question(
        a0: safeset_mdp::StateSet,
        a1: Option<safeset_mdp::StateSet>,
        a2: Option<usize>,
    ) -> safeset_mdp::Question {
        safeset_mdp::Question { constraint: a0, target: a1, horizon: a2 }
    }
    fn question_running<'own>(a0: &'own safeset_mdp::Question) -> safeset_mdp::StateSet {
        safeset_mdp::Question::running(a0)
    }
    fn traits_of_question()
    where
        safeset_mdp::Question:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn quotient_new<'a>(
        a0: &safeset_mdp::Sweeper<'a>,
        a1: &safeset_mdp::StateSet,
        a2: &safeset_mdp::Watch<'_>,
    ) -> Result<Option<safeset_mdp::Quotient<'a>>, safeset_mdp::Stopped> {
        safeset_mdp::Quotient::new(a0, a1, a2)
    }
    fn quotient_lift<'own, 'a>(
        a0: &'own safeset_mdp::Quotient<'a>,
        a1: &mut [u32],
        a2: &safeset_mdp::Watch<'_>,
    ) -> Result<(), safeset_mdp::Stopped> {
        safeset_mdp::Quotient::lift(a0, a1, a2)
    }
    fn traits_of_quotient()
    where
        safeset_mdp::Quotient<'static>: Send + Sync + Unpin + safeset_mdp::Transitions,
    {
    }

    fn build_read_error(a0: usize, a1: String, a2: String) -> safeset_mdp::ReadError {
        safeset_mdp::ReadError { line: a0, text: a1, message: a2 }
    }
    fn traits_of_read_error()
    where
        safeset_mdp::ReadError: Clone
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    const _: f64 = safeset_mdp::Row::LEAST_MASS;
    fn row_clear<'own>(a0: &'own mut safeset_mdp::Row) {
        safeset_mdp::Row::clear(a0)
    }
    fn row_push<'own>(a0: &'own mut safeset_mdp::Row, a1: usize, a2: f64) {
        safeset_mdp::Row::push(a0, a1, a2)
    }
    fn row_normalise<'own>(a0: &'own mut safeset_mdp::Row) {
        safeset_mdp::Row::normalise(a0)
    }
    fn row_absorb<'own>(a0: &'own mut safeset_mdp::Row, a1: usize) {
        safeset_mdp::Row::absorb(a0, a1)
    }
    fn row_iter<'own>(a0: &'own safeset_mdp::Row) -> impl ExactSizeIterator<Item = (usize, f64)> + 'own {
        safeset_mdp::Row::iter(a0)
    }
    fn row_rounding(a0: usize) -> f64 {
        safeset_mdp::Row::rounding(a0)
    }
    fn traits_of_row()
    where
        safeset_mdp::Row: Clone
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_solution(
        a0: safeset_mdp::Status,
        a1: Vec<f64>,
        a2: f64,
        a3: Option<safeset_mdp::Bounds>,
        a4: safeset_mdp::StateSet,
        a5: Vec<Vec<u32>>,
        a6: Vec<safeset_mdp::Permitted>,
        a7: u64,
    ) -> safeset_mdp::Solution {
        safeset_mdp::Solution {
            status: a0,
            value: a1,
            error_bound: a2,
            bounds: a3,
            sure: a4,
            policy: a5,
            permitted: a6,
            iterations: a7,
        }
    }
    fn solution_unknown(a0: usize) -> safeset_mdp::Solution {
        safeset_mdp::Solution::unknown(a0)
    }
    fn traits_of_solution()
    where
        safeset_mdp::Solution:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn state_set_empty(a0: usize) -> safeset_mdp::StateSet {
        safeset_mdp::StateSet::empty(a0)
    }
    fn state_set_testing<T>(
        a0: usize,
        a1: impl Fn() -> T + Sync,
        a2: impl Fn(&mut T, usize) -> bool + Sync,
    ) -> safeset_mdp::StateSet {
        safeset_mdp::StateSet::testing(a0, a1, a2)
    }
    fn state_set_from_fn(a0: usize, a1: impl Fn(usize) -> bool + Sync) -> safeset_mdp::StateSet {
        safeset_mdp::StateSet::from_fn(a0, a1)
    }
    fn state_set_contains<'own>(a0: &'own safeset_mdp::StateSet, a1: usize) -> bool {
        safeset_mdp::StateSet::contains(a0, a1)
    }
    fn state_set_window<'own>(a0: &'own safeset_mdp::StateSet, a1: usize) -> u64 {
        safeset_mdp::StateSet::window(a0, a1)
    }
    fn state_set_set<'own>(a0: &'own mut safeset_mdp::StateSet, a1: usize, a2: bool) {
        safeset_mdp::StateSet::set(a0, a1, a2)
    }
    fn state_set_count<'own>(a0: &'own safeset_mdp::StateSet) -> usize {
        safeset_mdp::StateSet::count(a0)
    }
    fn state_set_iter<'own>(a0: &'own safeset_mdp::StateSet) -> impl Iterator<Item = usize> + 'own {
        safeset_mdp::StateSet::iter(a0)
    }
    fn state_set_list<'own>(a0: &'own safeset_mdp::StateSet) -> Vec<u32> {
        safeset_mdp::StateSet::list(a0)
    }
    fn state_set_indicator<'own>(a0: &'own safeset_mdp::StateSet) -> Vec<f64> {
        safeset_mdp::StateSet::indicator(a0)
    }
    fn state_set_without<'own>(a0: &'own safeset_mdp::StateSet, a1: &safeset_mdp::StateSet) -> safeset_mdp::StateSet {
        safeset_mdp::StateSet::without(a0, a1)
    }
    fn state_set_and<'own>(a0: &'own safeset_mdp::StateSet, a1: &safeset_mdp::StateSet) -> safeset_mdp::StateSet {
        safeset_mdp::StateSet::and(a0, a1)
    }
    fn state_set_or<'own>(a0: &'own safeset_mdp::StateSet, a1: &safeset_mdp::StateSet) -> safeset_mdp::StateSet {
        safeset_mdp::StateSet::or(a0, a1)
    }
    fn state_set_complement<'own>(a0: &'own safeset_mdp::StateSet) -> safeset_mdp::StateSet {
        safeset_mdp::StateSet::complement(a0)
    }
    fn traits_of_state_set()
    where
        safeset_mdp::StateSet: Clone
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_status(x: safeset_mdp::Status) {
        match x {
            safeset_mdp::Status::Converged => {}
            safeset_mdp::Status::TimeLimit => {}
            safeset_mdp::Status::Failed(a0) => {
                let _: String = a0;
            }
        }
    }
    fn traits_of_status()
    where
        safeset_mdp::Status: Clone
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_stopped() -> safeset_mdp::Stopped {
        safeset_mdp::Stopped
    }
    fn traits_of_stopped()
    where
        safeset_mdp::Stopped:
            Clone + Copy + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn build_sweeper<'a>(
        a0: &'a dyn safeset_mdp::Transitions,
        a1: safeset_mdp::Workers<'a, Box<dyn safeset_mdp::Kernel + 'a>>,
    ) -> safeset_mdp::Sweeper<'a> {
        safeset_mdp::Sweeper { mdp: a0, kernels: a1 }
    }
    fn sweeper_improve<'own, 'held>(
        a0: &'own safeset_mdp::Sweeper<'held>,
        a1: &[u32],
        a2: u64,
        a3: &mut [f64],
        a4: impl FnMut(usize, &mut f64, safeset_mdp::Choice),
    ) {
        safeset_mdp::Sweeper::improve(a0, a1, a2, a3, a4)
    }
    fn sweeper_follow<'own, 'held>(
        a0: &'own safeset_mdp::Sweeper<'held>,
        a1: &[u32],
        a2: u64,
        a3: &[u32],
        a4: &mut [f64],
        a5: impl Fn(usize, f64) -> f64 + Sync,
    ) -> f64 {
        safeset_mdp::Sweeper::follow(a0, a1, a2, a3, a4, a5)
    }
    fn sweeper_largest_invariant_subset<'own, 'held>(
        a0: &'own safeset_mdp::Sweeper<'held>,
        a1: &safeset_mdp::StateSet,
        a2: Option<&safeset_mdp::StateSet>,
        a3: &mut [u32],
        a4: &safeset_mdp::Watch<'_>,
    ) -> Result<safeset_mdp::StateSet, safeset_mdp::Stopped> {
        safeset_mdp::Sweeper::largest_invariant_subset(a0, a1, a2, a3, a4)
    }
    fn sweeper_states_reaching<'own, 'held>(
        a0: &'own safeset_mdp::Sweeper<'held>,
        a1: &safeset_mdp::StateSet,
        a2: &safeset_mdp::StateSet,
        a3: Option<&safeset_mdp::StateSet>,
        a4: &mut [u32],
        a5: &safeset_mdp::Watch<'_>,
    ) -> Result<safeset_mdp::StateSet, safeset_mdp::Stopped> {
        safeset_mdp::Sweeper::states_reaching(a0, a1, a2, a3, a4, a5)
    }
    fn sweeper_new<'a>(a0: &'a dyn safeset_mdp::Transitions) -> safeset_mdp::Sweeper<'a> {
        safeset_mdp::Sweeper::new(a0)
    }
    fn traits_of_sweeper()
    where
        safeset_mdp::Sweeper<'static>: Sync + Unpin,
    {
    }

    fn transitions_states<'own, Own: safeset_mdp::Transitions>(a0: &'own Own) -> usize {
        <Own as safeset_mdp::Transitions>::states(a0)
    }
    fn transitions_actions<'own, Own: safeset_mdp::Transitions>(a0: &'own Own, a1: usize) -> usize {
        <Own as safeset_mdp::Transitions>::actions(a0, a1)
    }
    fn transitions_row<'own, Own: safeset_mdp::Transitions>(
        a0: &'own Own,
        a1: usize,
        a2: usize,
        a3: &mut safeset_mdp::Row,
    ) {
        <Own as safeset_mdp::Transitions>::row(a0, a1, a2, a3)
    }
    fn transitions_rounding<'own, Own: safeset_mdp::Transitions>(a0: &'own Own) -> f64 {
        <Own as safeset_mdp::Transitions>::rounding(a0)
    }
    fn transitions_kernel<'own, Own: safeset_mdp::Transitions>(a0: &'own Own) -> Box<dyn safeset_mdp::Kernel + 'own> {
        <Own as safeset_mdp::Transitions>::kernel(a0)
    }
    fn transitions_entries_per_state<'own, Own: safeset_mdp::Transitions>(a0: &'own Own, a1: &[u32]) -> f64 {
        <Own as safeset_mdp::Transitions>::entries_per_state(a0, a1)
    }
    struct OwnTransitions;
    impl safeset_mdp::Transitions for OwnTransitions {
        fn states(self: &Self) -> usize {
            unreachable!()
        }
        fn actions(self: &Self, state: usize) -> usize {
            unreachable!()
        }
        fn row(self: &Self, state: usize, action: usize, row: &mut safeset_mdp::Row) {
            unreachable!()
        }
        fn rounding(self: &Self) -> f64 {
            unreachable!()
        }
    }
    fn transitions_object(x: &dyn safeset_mdp::Transitions) {}

    fn build_under_policy<'a>(a0: &'a dyn safeset_mdp::Transitions, a1: &'a [u32]) -> safeset_mdp::UnderPolicy<'a> {
        safeset_mdp::UnderPolicy { mdp: a0, policy: a1 }
    }
    fn traits_of_under_policy()
    where
        safeset_mdp::UnderPolicy<'static>: Send + Sync + Unpin + safeset_mdp::Transitions,
    {
    }

    fn build_verdict(a0: bool, a1: u32) -> safeset_mdp::Verdict {
        safeset_mdp::Verdict { leaves: a0, witness: a1 }
    }
    fn verdict_stays_by(a0: Option<usize>) -> safeset_mdp::Verdict {
        safeset_mdp::Verdict::stays_by(a0)
    }
    fn verdict_leaves_by(a0: Option<usize>) -> safeset_mdp::Verdict {
        safeset_mdp::Verdict::leaves_by(a0)
    }
    fn traits_of_verdict()
    where
        safeset_mdp::Verdict:
            Clone + Copy + Default + Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn watch_new<'a>(a0: Option<f64>, a1: &'a (dyn Fn(safeset_mdp::Progress) + Sync)) -> safeset_mdp::Watch<'a> {
        safeset_mdp::Watch::new(a0, a1)
    }
    fn watch_remaining<'own, 'a>(a0: &'own safeset_mdp::Watch<'a>) -> Option<f64> {
        safeset_mdp::Watch::remaining(a0)
    }
    fn watch_check<'own, 'a>(a0: &'own safeset_mdp::Watch<'a>) -> Result<(), safeset_mdp::Stopped> {
        safeset_mdp::Watch::check(a0)
    }
    fn watch_report<'own, 'a>(
        a0: &'own safeset_mdp::Watch<'a>,
        a1: safeset_mdp::Progress,
    ) -> Result<(), safeset_mdp::Stopped> {
        safeset_mdp::Watch::report(a0, a1)
    }
    fn traits_of_watch()
    where
        safeset_mdp::Watch<'static>: Clone + Copy + Default + Send + Sync + Unpin,
    {
    }

    fn workers_new<'a, W: Send>(a0: impl Fn() -> W + Sync + 'a) -> safeset_mdp::Workers<'a, W> {
        safeset_mdp::Workers::new(a0)
    }
    fn workers_with<'own, 'a, W: Send, T>(a0: &'own safeset_mdp::Workers<'a, W>, a1: impl FnOnce(&mut W) -> T) -> T {
        safeset_mdp::Workers::with(a0, a1)
    }
    fn workers_fill<'own, 'a, W: Send, T: Send>(
        a0: &'own safeset_mdp::Workers<'a, W>,
        a1: &[u32],
        a2: &mut [T],
        a3: impl Fn(&mut W, &[u32], &mut [T]) + Sync,
    ) {
        safeset_mdp::Workers::fill(a0, a1, a2, a3)
    }
    fn workers_map<'own, 'a, W: Send, T: Send + Clone + Default>(
        a0: &'own safeset_mdp::Workers<'a, W>,
        a1: &[u32],
        a2: &mut Vec<T>,
        a3: impl Fn(&mut W, usize) -> T + Sync,
    ) {
        safeset_mdp::Workers::map(a0, a1, a2, a3)
    }
    fn traits_of_workers()
    where
        safeset_mdp::Workers<'static, ()>: Sync + Unpin,
    {
    }

    fn erode<W: Send>(
        a0: &safeset_mdp::Workers<'_, W>,
        a1: Option<&dyn safeset_mdp::Transitions>,
        a2: Vec<u32>,
        a3: safeset_mdp::Eroded<'_>,
        a4: &safeset_mdp::Watch<'_>,
        a5: impl Fn(&mut W, usize, usize, &safeset_mdp::StateSet) -> safeset_mdp::Verdict + Sync,
    ) -> Result<(), safeset_mdp::Stopped> {
        safeset_mdp::erode(a0, a1, a2, a3, a4, a5)
    }

    fn waves(a0: &[u32], a1: u64) -> impl Iterator<Item = &[u32]> {
        safeset_mdp::waves(a0, a1)
    }

    fn write_drn(
        a0: &dyn safeset_mdp::Transitions,
        a1: usize,
        a2: &[(&str, &safeset_mdp::StateSet)],
        a3: &mut impl std::io::Write,
    ) -> std::io::Result<()> {
        safeset_mdp::write_drn(a0, a1, a2, a3)
    }

    fn write_prism(
        a0: &dyn safeset_mdp::Transitions,
        a1: usize,
        a2: &[(&str, &safeset_mdp::StateSet)],
        a3: &mut impl std::io::Write,
        a4: &mut impl std::io::Write,
    ) -> std::io::Result<()> {
        safeset_mdp::write_prism(a0, a1, a2, a3, a4)
    }
}

mod model {
    fn dependence_new<'a>(a0: &'a safeset_model::System, a1: &[usize]) -> safeset_model::Dependence<'a> {
        safeset_model::Dependence::new(a0, a1)
    }
    fn dependence_reading<'a>(a0: &'a safeset_model::System, a1: u64) -> safeset_model::Dependence<'a> {
        safeset_model::Dependence::reading(a0, a1)
    }
    fn dependence_actions<'own, 'a>(a0: &'own safeset_model::Dependence<'a>) -> &'own [usize] {
        safeset_model::Dependence::actions(a0)
    }
    fn dependence_action_class<'own, 'a>(a0: &'own safeset_model::Dependence<'a>, a1: usize) -> usize {
        safeset_model::Dependence::action_class(a0, a1)
    }
    fn dependence_node_classes<'own, 'a>(a0: &'own safeset_model::Dependence<'a>) -> usize {
        safeset_model::Dependence::node_classes(a0)
    }
    fn dependence_node_class<'own, 'a>(a0: &'own safeset_model::Dependence<'a>, a1: usize) -> usize {
        safeset_model::Dependence::node_class(a0, a1)
    }
    fn dependence_representatives<'own, 'a>(
        a0: &'own safeset_model::Dependence<'a>,
        a1: Vec<u32>,
    ) -> (Vec<u32>, Vec<u32>) {
        safeset_model::Dependence::representatives(a0, a1)
    }
    fn traits_of_dependence()
    where
        safeset_model::Dependence<'static>: Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn draws_new(a0: u64, a1: u64) -> safeset_model::Draws {
        safeset_model::Draws::new(a0, a1)
    }
    fn draws_unit<'own>(a0: &'own mut safeset_model::Draws) -> f64 {
        safeset_model::Draws::unit(a0)
    }
    fn draws_from<'own>(a0: &'own mut safeset_model::Draws, a1: &safeset_model::Law) -> f64 {
        safeset_model::Draws::from(a0, a1)
    }
    fn draws_fill<'own>(a0: &'own mut safeset_model::Draws, a1: &safeset_model::Noise, a2: &mut [f64]) {
        safeset_model::Draws::fill(a0, a1, a2)
    }
    fn traits_of_draws()
    where
        safeset_model::Draws: Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn traits_of_expr()
    where
        safeset_model::Expr: Clone
            + Copy
            + Eq
            + Ord
            + PartialEq
            + PartialOrd
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::hash::Hash
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_expr_error(a0: String, a1: std::ops::Range<usize>, a2: Option<String>) -> safeset_model::ExprError {
        safeset_model::ExprError { message: a0, span: a1, hint: a2 }
    }
    fn traits_of_expr_error()
    where
        safeset_model::ExprError: Clone
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_fault(a0: safeset_model::Origin, a1: String) -> safeset_model::Fault {
        safeset_model::Fault { origin: a0, message: a1 }
    }
    fn traits_of_fault()
    where
        safeset_model::Fault: Clone
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn graph_constant<'own>(a0: &'own mut safeset_model::Graph, a1: f64) -> safeset_model::Expr {
        safeset_model::Graph::constant(a0, a1)
    }
    fn graph_variable<'own>(a0: &'own mut safeset_model::Graph, a1: usize) -> safeset_model::Expr {
        safeset_model::Graph::variable(a0, a1)
    }
    fn graph_reads<'own>(a0: &'own safeset_model::Graph, a1: safeset_model::Expr) -> u64 {
        safeset_model::Graph::reads(a0, a1)
    }
    fn graph_value<'own>(a0: &'own safeset_model::Graph, a1: safeset_model::Expr) -> Option<f64> {
        safeset_model::Graph::value(a0, a1)
    }
    fn graph_parse<'own>(
        a0: &'own mut safeset_model::Graph,
        a1: &str,
        a2: &safeset_model::Scope,
    ) -> Result<safeset_model::Expr, safeset_model::ExprError> {
        safeset_model::Graph::parse(a0, a1, a2)
    }
    fn graph_separate<'own>(
        a0: &'own mut safeset_model::Graph,
        a1: safeset_model::Expr,
        a2: u64,
    ) -> Option<[safeset_model::Expr; 2]> {
        safeset_model::Graph::separate(a0, a1, a2)
    }
    fn graph_affine<'own>(
        a0: &'own mut safeset_model::Graph,
        a1: safeset_model::Expr,
        a2: usize,
    ) -> Option<[safeset_model::Expr; 2]> {
        safeset_model::Graph::affine(a0, a1, a2)
    }
    fn graph_tape<'own>(a0: &'own safeset_model::Graph, a1: &[safeset_model::Expr]) -> safeset_model::Tape {
        safeset_model::Graph::tape(a0, a1)
    }
    fn traits_of_graph()
    where
        safeset_model::Graph: Clone
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_input(a0: String, a1: Option<String>, a2: Vec<f64>, a3: bool) -> safeset_model::Input {
        safeset_model::Input { name: a0, unit: a1, values: a2, continuous: a3 }
    }
    fn traits_of_input()
    where
        safeset_model::Input:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_integrator(x: safeset::Integrator) {
        match x {
            safeset::Integrator::Euler => {}
            safeset::Integrator::Rk4 => {}
        }
    }
    fn integrator_step(
        a0: safeset::Integrator,
        a1: &mut safeset_model::Graph,
        a2: &[safeset_model::Expr],
        a3: f64,
    ) -> Vec<safeset_model::Expr> {
        safeset::Integrator::step(a0, a1, a2, a3)
    }
    fn traits_of_integrator()
    where
        safeset::Integrator: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_interval(a0: f64, a1: f64) -> safeset_model::Interval {
        safeset_model::Interval { low: a0, high: a1 }
    }
    fn interval_new(a0: f64, a1: f64) -> safeset_model::Interval {
        safeset_model::Interval::new(a0, a1)
    }
    fn interval_is_defined(a0: safeset_model::Interval) -> bool {
        safeset_model::Interval::is_defined(a0)
    }
    fn interval_hull(a0: safeset_model::Interval, a1: safeset_model::Interval) -> safeset_model::Interval {
        safeset_model::Interval::hull(a0, a1)
    }
    fn traits_of_interval()
    where
        safeset_model::Interval: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + safeset_model::Number
            + std::fmt::Debug
            + std::ops::Add
            + std::ops::Div
            + std::ops::Mul
            + std::ops::Neg
            + std::ops::Sub
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn traits_of_lanes()
    where
        safeset_model::Lanes: Default + Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn law_support<'own>(a0: &'own safeset_model::Law) -> (f64, f64) {
        safeset_model::Law::support(a0)
    }
    fn law_atoms<'own>(a0: &'own safeset_model::Law) -> [Option<f64>; 2] {
        safeset_model::Law::atoms(a0)
    }
    fn law_bulk<'own>(a0: &'own safeset_model::Law) -> (f64, f64) {
        safeset_model::Law::bulk(a0)
    }
    fn law_masses<'own>(a0: &'own safeset_model::Law, a1: impl IntoIterator<Item = f64>, a2: impl FnMut(f64)) {
        safeset_model::Law::masses(a0, a1, a2)
    }
    fn law_mass_error<'own>(a0: &'own safeset_model::Law) -> f64 {
        safeset_model::Law::mass_error(a0)
    }
    fn traits_of_law()
    where
        safeset_model::Law: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_limit(x: safeset_model::Limit) {
        match x {
            safeset_model::Limit::None => {}
            safeset_model::Limit::Clamp(a0, a1) => {
                let _: f64 = a0;
                let _: f64 = a1;
            }
            safeset_model::Limit::Truncate(a0, a1) => {
                let _: f64 = a0;
                let _: f64 = a1;
            }
        }
    }
    fn traits_of_limit()
    where
        safeset_model::Limit: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_located(a0: bool, a1: f64) -> safeset_model::Located {
        safeset_model::Located { inside: a0, margin: a1 }
    }
    fn traits_of_located()
    where
        safeset_model::Located:
            Clone + Copy + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_noise(x: safeset_model::Noise) {
        match x {
            safeset_model::Noise::Continuous(a0, a1) => {
                let _: usize = a0;
                let _: safeset_model::Law = a1;
            }
            safeset_model::Noise::Discrete(a0) => {
                let _: safeset_model::Outcomes = a0;
            }
        }
    }
    fn noise_normal(a0: usize, a1: f64, a2: f64, a3: safeset_model::Limit) -> Result<safeset_model::Noise, String> {
        safeset_model::Noise::normal(a0, a1, a2, a3)
    }
    fn noise_uniform(a0: usize, a1: f64, a2: f64, a3: safeset_model::Limit) -> Result<safeset_model::Noise, String> {
        safeset_model::Noise::uniform(a0, a1, a2, a3)
    }
    fn noise_discrete(
        a0: safeset_model::Outcomes,
        a1: &[safeset_model::Limit],
    ) -> Result<safeset_model::Noise, String> {
        safeset_model::Noise::discrete(a0, a1)
    }
    fn noise_variables<'own>(a0: &'own safeset_model::Noise) -> u64 {
        safeset_model::Noise::variables(a0)
    }
    fn traits_of_noise()
    where
        safeset_model::Noise: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn number_constant<Own: safeset_model::Number>(a0: f64) -> Own {
        <Own as safeset_model::Number>::constant(a0)
    }

    fn match_origin(x: safeset_model::Origin) {
        match x {
            safeset_model::Origin::Update(a0) => {
                let _: usize = a0;
            }
            safeset_model::Origin::Constraint => {}
            safeset_model::Origin::Target => {}
            safeset_model::Origin::Reward => {}
            safeset_model::Origin::Feedback => {}
            safeset_model::Origin::Noise => {}
        }
    }
    fn traits_of_origin()
    where
        safeset_model::Origin: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_outcomes(a0: Vec<usize>, a1: Vec<Vec<f64>>, a2: Vec<f64>) -> safeset_model::Outcomes {
        safeset_model::Outcomes { variables: a0, columns: a1, weights: a2 }
    }
    fn outcomes_certain() -> safeset_model::Outcomes {
        safeset_model::Outcomes::certain()
    }
    fn outcomes_times<'own>(
        a0: &'own safeset_model::Outcomes,
        a1: &safeset_model::Outcomes,
    ) -> safeset_model::Outcomes {
        safeset_model::Outcomes::times(a0, a1)
    }
    fn traits_of_outcomes()
    where
        safeset_model::Outcomes: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn alias_scope(x: safeset_model::Scope) -> std::collections::BTreeMap<String, safeset_model::Expr> {
        x
    }

    fn match_set(x: safeset_model::Set) {
        match x {
            safeset_model::Set::Box(a0) => {
                let _: Vec<(usize, f64, f64)> = a0;
            }
            safeset_model::Set::Ball(a0, a1) => {
                let _: Vec<(usize, f64)> = a0;
                let _: f64 = a1;
            }
            safeset_model::Set::AtMost(a0) => {
                let _: safeset_model::Tape = a0;
            }
            safeset_model::Set::All(a0) => {
                let _: Vec<safeset_model::Set> = a0;
            }
            safeset_model::Set::Any(a0) => {
                let _: Vec<safeset_model::Set> = a0;
            }
            safeset_model::Set::Not(a0) => {
                let _: Box<safeset_model::Set> = a0;
            }
        }
    }
    fn set_cover<'own>(
        a0: &'own safeset_model::Set,
        a1: &[safeset_model::Interval],
        a2: &mut Vec<safeset_model::Interval>,
    ) -> (bool, bool) {
        safeset_model::Set::cover(a0, a1, a2)
    }
    fn set_locate<'own>(
        a0: &'own safeset_model::Set,
        a1: &safeset::Grid,
        a2: &[f64],
        a3: &mut Vec<f64>,
    ) -> safeset_model::Located {
        safeset_model::Set::locate(a0, a1, a2, a3)
    }
    fn set_condition(a0: &safeset_model::Graph, a1: safeset_model::Expr) -> Result<safeset_model::Set, String> {
        safeset_model::Set::condition(a0, a1)
    }
    fn traits_of_set()
    where
        safeset_model::Set:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn build_state(a0: String, a1: Option<String>) -> safeset_model::State {
        safeset_model::State { name: a0, unit: a1 }
    }
    fn traits_of_state()
    where
        safeset_model::State:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn build_system(
        a0: String,
        a1: Option<f64>,
        a2: safeset::Grid,
        a3: Vec<safeset_model::State>,
        a4: Vec<safeset_model::Input>,
        a5: Vec<String>,
        a6: Vec<safeset_model::Noise>,
        a7: safeset_model::Graph,
        a8: Vec<safeset_model::Expr>,
        a9: safeset_model::Set,
        a10: Option<safeset_model::Set>,
        a11: Option<Vec<f64>>,
        a12: Option<safeset_model::Expr>,
    ) -> safeset_model::System {
        safeset_model::System {
            name: a0,
            dt: a1,
            grid: a2,
            states: a3,
            inputs: a4,
            variables: a5,
            noises: a6,
            graph: a7,
            next: a8,
            constraint: a9,
            target: a10,
            initial: a11,
            reward: a12,
        }
    }
    fn system_actions<'own>(a0: &'own safeset_model::System) -> usize {
        safeset_model::System::actions(a0)
    }
    fn system_input_columns<'own>(a0: &'own safeset_model::System) -> Vec<Vec<f64>> {
        safeset_model::System::input_columns(a0)
    }
    fn system_write_action<'own>(a0: &'own safeset_model::System, a1: usize, a2: &mut [f64]) {
        safeset_model::System::write_action(a0, a1, a2)
    }
    fn system_input_variables<'own>(a0: &'own safeset_model::System) -> u64 {
        safeset_model::System::input_variables(a0)
    }
    fn system_noise_variables<'own>(a0: &'own safeset_model::System) -> u64 {
        safeset_model::System::noise_variables(a0)
    }
    fn system_has_density<'own>(a0: &'own safeset_model::System) -> bool {
        safeset_model::System::has_density(a0)
    }
    fn system_independent_groups<'own>(
        a0: &'own safeset_model::System,
    ) -> Vec<(Vec<usize>, Vec<&'own safeset_model::Noise>)> {
        safeset_model::System::independent_groups(a0)
    }
    fn system_is_placeable<'own>(a0: &'own safeset_model::System, a1: usize, a2: f64) -> bool {
        safeset_model::System::is_placeable(a0, a1, a2)
    }
    fn system_undefined<'own>(
        a0: &'own safeset_model::System,
        a1: safeset_model::Origin,
        a2: &[f64],
    ) -> safeset_model::Fault {
        safeset_model::System::undefined(a0, a1, a2)
    }
    fn system_saturate<'own>(
        a0: &'own mut safeset_model::System,
        a1: &[safeset_model::Expr],
    ) -> Vec<safeset_model::Expr> {
        safeset_model::System::saturate(a0, a1)
    }
    fn system_closed_loop(a0: safeset_model::System, a1: &[safeset_model::Expr]) -> safeset_model::System {
        safeset_model::System::closed_loop(a0, a1)
    }
    fn traits_of_system()
    where
        safeset_model::System:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn tape_evaluate<'own, 'a, T: safeset_model::Number>(
        a0: &'own safeset_model::Tape,
        a1: &[T],
        a2: &'a mut Vec<T>,
    ) -> &'a [T] {
        safeset_model::Tape::evaluate(a0, a1, a2)
    }
    fn tape_update<'own, 'a, T: safeset_model::Number>(
        a0: &'own safeset_model::Tape,
        a1: &[T],
        a2: u64,
        a3: &'a mut [T],
    ) -> &'a [T] {
        safeset_model::Tape::update(a0, a1, a2, a3)
    }
    fn tape_evaluate_lanes<'own, 'a>(
        a0: &'own safeset_model::Tape,
        a1: &[f64],
        a2: (usize, &[Vec<f64>]),
        a3: usize,
        a4: &'a mut safeset_model::Lanes,
    ) -> &'a [Vec<f64>] {
        safeset_model::Tape::evaluate_lanes(a0, a1, a2, a3, a4)
    }
    fn traits_of_tape()
    where
        safeset_model::Tape:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn closest<'a>(a0: &str, a1: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
        safeset_model::closest(a0, a1)
    }

    fn is_name(a0: &str) -> bool {
        safeset_model::is_name(a0)
    }
}

mod problem {
    fn match_abstraction(x: safeset::Abstraction) {
        match x {
            safeset::Abstraction::Sampled => {}
            safeset::Abstraction::Exact => {}
            safeset::Abstraction::Certified => {}
            _ => {}
        }
    }
    fn traits_of_abstraction()
    where
        safeset::Abstraction: Clone
            + Copy
            + Default
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::hash::Hash
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_draws(x: safeset::Draws) {
        match x {
            safeset::Draws::Random => {}
            safeset::Draws::Stratified => {}
            _ => {}
        }
    }
    fn traits_of_draws()
    where
        safeset::Draws: Clone
            + Copy
            + Default
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::hash::Hash
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn error_kind<'own>(a0: &'own safeset::Error) -> safeset::ErrorKind {
        safeset::Error::kind(a0)
    }
    fn error_message<'own>(a0: &'own safeset::Error) -> &'own str {
        safeset::Error::message(a0)
    }
    fn error_hint<'own>(a0: &'own safeset::Error) -> Option<&'own str> {
        safeset::Error::hint(a0)
    }
    fn error_place<'own>(a0: &'own safeset::Error) -> Option<&'own safeset::Place> {
        safeset::Error::place(a0)
    }
    fn traits_of_error()
    where
        safeset::Error: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_error_kind(x: safeset::ErrorKind) {
        match x {
            safeset::ErrorKind::Input => {}
            safeset::ErrorKind::Resources => {}
            safeset::ErrorKind::Cancelled => {}
            _ => {}
        }
    }
    fn traits_of_error_kind()
    where
        safeset::ErrorKind: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn feedback_new(a0: impl IntoIterator<Item = (impl Into<String>, impl Into<safeset::Term>)>) -> safeset::Feedback {
        safeset::Feedback::new(a0)
    }
    fn traits_of_feedback()
    where
        safeset::Feedback: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_imported(
        a0: safeset_mdp::Labelled,
        a1: safeset_mdp::StateSet,
        a2: Option<safeset_mdp::StateSet>,
    ) -> safeset_problem::Imported {
        safeset_problem::Imported { model: a0, constraint: a1, target: a2 }
    }
    fn imported_question<'own>(a0: &'own safeset_problem::Imported) -> safeset_mdp::Question {
        safeset_problem::Imported::question(a0)
    }
    fn imported_initial<'own>(a0: &'own safeset_problem::Imported) -> &'own [u32] {
        safeset_problem::Imported::initial(a0)
    }
    fn traits_of_imported()
    where
        safeset_problem::Imported: Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn input_range(a0: impl Into<safeset::Term>, a1: impl Into<safeset::Term>, a2: usize) -> safeset::Input {
        safeset::Input::range(a0, a1, a2)
    }
    fn input_values(a0: impl IntoIterator<Item = impl Into<safeset::Term>>) -> safeset::Input {
        safeset::Input::values(a0)
    }
    fn input_unit(a0: safeset::Input, a1: impl Into<String>) -> safeset::Input {
        safeset::Input::unit(a0, a1)
    }
    fn traits_of_input()
    where
        safeset::Input:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_method(x: safeset::Method) {
        match x {
            safeset::Method::Avr(a0) => {
                let _: safeset::Solver = a0;
            }
            safeset::Method::Mdr { lambda: a0 } => {
                let _: f64 = a0;
            }
            safeset::Method::SafeOptimal { discount: a0 } => {
                let _: f64 = a0;
            }
            safeset::Method::TradeOff { safety: a0, solver: a1 } => {
                let _: f64 = a0;
                let _: safeset::Solver = a1;
            }
            safeset::Method::Feedback(a0) => {
                let _: safeset::Feedback = a0;
            }
            _ => {}
        }
    }
    fn method_name<'own>(a0: &'own safeset::Method) -> &'static str {
        safeset::Method::name(a0)
    }
    fn traits_of_method()
    where
        safeset::Method: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn model_name<'own>(a0: &'own safeset::Model) -> &'own str {
        safeset::Model::name(a0)
    }
    fn model_states<'own>(a0: &'own safeset::Model) -> usize {
        safeset::Model::states(a0)
    }
    fn traits_of_model()
    where
        safeset::Model:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn noise_normal(a0: impl Into<safeset::Term>, a1: impl Into<safeset::Term>) -> safeset::Noise {
        safeset::Noise::normal(a0, a1)
    }
    fn noise_uniform(a0: impl Into<safeset::Term>, a1: impl Into<safeset::Term>) -> safeset::Noise {
        safeset::Noise::uniform(a0, a1)
    }
    fn noise_laplace(a0: impl Into<safeset::Term>, a1: impl Into<safeset::Term>) -> safeset::Noise {
        safeset::Noise::laplace(a0, a1)
    }
    fn noise_exponential(a0: impl Into<safeset::Term>) -> safeset::Noise {
        safeset::Noise::exponential(a0)
    }
    fn noise_student(
        a0: impl Into<safeset::Term>,
        a1: impl Into<safeset::Term>,
        a2: impl Into<safeset::Term>,
    ) -> safeset::Noise {
        safeset::Noise::student(a0, a1, a2)
    }
    fn noise_triangular(
        a0: impl Into<safeset::Term>,
        a1: impl Into<safeset::Term>,
        a2: impl Into<safeset::Term>,
    ) -> safeset::Noise {
        safeset::Noise::triangular(a0, a1, a2)
    }
    fn noise_values(a0: impl IntoIterator<Item = impl Into<safeset::Term>>) -> safeset::Noise {
        safeset::Noise::values(a0)
    }
    fn noise_weighted(
        a0: impl IntoIterator<Item = impl Into<safeset::Term>>,
        a1: impl IntoIterator<Item = impl Into<safeset::Term>>,
    ) -> safeset::Noise {
        safeset::Noise::weighted(a0, a1)
    }
    fn noise_measured(a0: &safeset::Samples, a1: usize) -> safeset::Noise {
        safeset::Noise::measured(a0, a1)
    }
    fn noise_support(a0: safeset::Noise, a1: impl Into<safeset::Term>, a2: impl Into<safeset::Term>) -> safeset::Noise {
        safeset::Noise::support(a0, a1, a2)
    }
    fn noise_clamp(a0: safeset::Noise, a1: impl Into<safeset::Term>, a2: impl Into<safeset::Term>) -> safeset::Noise {
        safeset::Noise::clamp(a0, a1, a2)
    }
    fn noise_truncate(
        a0: safeset::Noise,
        a1: impl Into<safeset::Term>,
        a2: impl Into<safeset::Term>,
    ) -> safeset::Noise {
        safeset::Noise::truncate(a0, a1, a2)
    }
    fn traits_of_noise()
    where
        safeset::Noise:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn build_place(a0: String, a1: usize, a2: String, a3: std::ops::Range<usize>) -> safeset::Place {
        safeset::Place { file: a0, line: a1, text: a2, span: a3 }
    }
    fn traits_of_place()
    where
        safeset::Place: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn problem_builder(a0: impl Into<safeset::Subject>) -> safeset::ProblemBuilder {
        safeset::Problem::builder(a0)
    }
    fn problem_to_builder<'own>(a0: &'own safeset::Problem) -> safeset::ProblemBuilder {
        safeset::Problem::to_builder(a0)
    }
    fn problem_subject<'own>(a0: &'own safeset::Problem) -> &'own safeset::Subject {
        safeset::Problem::subject(a0)
    }
    fn problem_system<'own>(a0: &'own safeset::Problem) -> Option<&'own safeset::System> {
        safeset::Problem::system(a0)
    }
    fn problem_model<'own>(a0: &'own safeset::Problem) -> Option<&'own safeset::Model> {
        safeset::Problem::model(a0)
    }
    fn problem_specification<'own>(a0: &'own safeset::Problem) -> &'own safeset::Specification {
        safeset::Problem::specification(a0)
    }
    fn problem_horizon<'own>(a0: &'own safeset::Problem) -> Option<usize> {
        safeset::Problem::horizon(a0)
    }
    fn problem_method<'own>(a0: &'own safeset::Problem) -> &'own safeset::Method {
        safeset::Problem::method(a0)
    }
    fn traits_of_problem()
    where
        safeset::Problem:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn problem_builder_specification(
        a0: safeset::ProblemBuilder,
        a1: safeset::Specification,
    ) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::specification(a0, a1)
    }
    fn problem_builder_horizon(a0: safeset::ProblemBuilder, a1: impl Into<Option<usize>>) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::horizon(a0, a1)
    }
    fn problem_builder_abstraction(a0: safeset::ProblemBuilder, a1: safeset::Abstraction) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::abstraction(a0, a1)
    }
    fn problem_builder_samples(a0: safeset::ProblemBuilder, a1: usize) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::samples(a0, a1)
    }
    fn problem_builder_seed(a0: safeset::ProblemBuilder, a1: u64) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::seed(a0, a1)
    }
    fn problem_builder_sharing(a0: safeset::ProblemBuilder, a1: safeset::Sharing) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::sharing(a0, a1)
    }
    fn problem_builder_draws(a0: safeset::ProblemBuilder, a1: safeset::Draws) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::draws(a0, a1)
    }
    fn problem_builder_rounding(a0: safeset::ProblemBuilder, a1: safeset::Rounding) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::rounding(a0, a1)
    }
    fn problem_builder_gap(a0: safeset::ProblemBuilder, a1: f64) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::gap(a0, a1)
    }
    fn problem_builder_confidence(a0: safeset::ProblemBuilder, a1: f64) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::confidence(a0, a1)
    }
    fn problem_builder_method(a0: safeset::ProblemBuilder, a1: safeset::Method) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::method(a0, a1)
    }
    fn problem_builder_tolerance(a0: safeset::ProblemBuilder, a1: f64) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::tolerance(a0, a1)
    }
    fn problem_builder_time_limit(a0: safeset::ProblemBuilder, a1: f64) -> safeset::ProblemBuilder {
        safeset::ProblemBuilder::time_limit(a0, a1)
    }
    fn problem_builder_build(a0: safeset::ProblemBuilder) -> Result<safeset::Problem, safeset::Error> {
        safeset::ProblemBuilder::build(a0)
    }
    fn traits_of_problem_builder()
    where
        safeset::ProblemBuilder:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn region_within(
        a0: impl IntoIterator<Item = (impl Into<String>, [impl Into<safeset::Term>; 2])>,
    ) -> safeset::Region {
        safeset::Region::within(a0)
    }
    fn region_ball(
        a0: impl IntoIterator<Item = (impl Into<String>, impl Into<safeset::Term>)>,
        a1: impl Into<safeset::Term>,
    ) -> safeset::Region {
        safeset::Region::ball(a0, a1)
    }
    fn region_condition(a0: impl Into<String>) -> safeset::Region {
        safeset::Region::condition(a0)
    }
    fn region_all(a0: impl IntoIterator<Item = safeset::Region>) -> safeset::Region {
        safeset::Region::all(a0)
    }
    fn region_any(a0: impl IntoIterator<Item = safeset::Region>) -> safeset::Region {
        safeset::Region::any(a0)
    }
    fn region_complement(a0: safeset::Region) -> safeset::Region {
        safeset::Region::complement(a0)
    }
    fn traits_of_region()
    where
        safeset::Region:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_rounding(x: safeset::Rounding) {
        match x {
            safeset::Rounding::Nearest => {}
            safeset::Rounding::Linear => {}
            _ => {}
        }
    }
    fn traits_of_rounding()
    where
        safeset::Rounding: Clone
            + Copy
            + Default
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::hash::Hash
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn samples_new(a0: Vec<Vec<f64>>) -> safeset::Samples {
        safeset::Samples::new(a0)
    }
    fn traits_of_samples()
    where
        safeset::Samples:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_sharing(x: safeset::Sharing) {
        match x {
            safeset::Sharing::Shared => {}
            safeset::Sharing::PerPair => {}
            _ => {}
        }
    }
    fn traits_of_sharing()
    where
        safeset::Sharing: Clone
            + Copy
            + Default
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::hash::Hash
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_solver(x: safeset::Solver) {
        match x {
            safeset::Solver::Auto => {}
            safeset::Solver::Iteration => {}
            safeset::Solver::PolicyIteration => {}
            safeset::Solver::Lp => {}
            safeset::Solver::LpPrimal => {}
            safeset::Solver::LpDual => {}
            _ => {}
        }
    }
    fn traits_of_solver()
    where
        safeset::Solver: Clone
            + Copy
            + Default
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_specification(x: safeset::Specification) {
        match x {
            safeset::Specification::Safety => {}
            safeset::Specification::ReachAvoid => {}
            safeset::Specification::Ltl(a0) => {
                let _: String = a0;
            }
            safeset::Specification::Automaton(a0) => {
                let _: String = a0;
            }
            _ => {}
        }
    }
    fn traits_of_specification()
    where
        safeset::Specification: Clone
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn state_real(a0: impl Into<safeset::Term>, a1: impl Into<safeset::Term>, a2: usize) -> safeset::State {
        safeset::State::real(a0, a1, a2)
    }
    fn state_integers(a0: impl Into<safeset::Term>, a1: impl Into<safeset::Term>) -> safeset::State {
        safeset::State::integers(a0, a1)
    }
    fn state_boundary(a0: safeset::State, a1: safeset::Boundary, a2: safeset::Boundary) -> safeset::State {
        safeset::State::boundary(a0, a1, a2)
    }
    fn state_unit(a0: safeset::State, a1: impl Into<String>) -> safeset::State {
        safeset::State::unit(a0, a1)
    }
    fn traits_of_state()
    where
        safeset::State:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_subject(x: safeset::Subject) {
        match x {
            safeset::Subject::System(a0) => {
                let _: safeset::System = a0;
            }
            safeset::Subject::Model(a0) => {
                let _: safeset::Model = a0;
            }
            _ => {}
        }
    }
    fn traits_of_subject()
    where
        safeset::Subject: Clone
            + From<safeset::Model>
            + From<safeset::System>
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn system_builder(a0: impl Into<String>) -> safeset::SystemBuilder {
        safeset::System::builder(a0)
    }
    fn system_name<'own>(a0: &'own safeset::System) -> &'own str {
        safeset::System::name(a0)
    }
    fn system_grid<'own>(a0: &'own safeset::System) -> &'own safeset::Grid {
        safeset::System::grid(a0)
    }
    fn system_states<'own>(a0: &'own safeset::System) -> Vec<&'own str> {
        safeset::System::states(a0)
    }
    fn system_inputs<'own>(a0: &'own safeset::System) -> Vec<&'own str> {
        safeset::System::inputs(a0)
    }
    fn system_disturbances<'own>(a0: &'own safeset::System) -> Vec<&'own str> {
        safeset::System::disturbances(a0)
    }
    fn traits_of_system()
    where
        safeset::System:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn system_builder_dt(a0: safeset::SystemBuilder, a1: impl Into<safeset::Term>) -> safeset::SystemBuilder {
        safeset::SystemBuilder::dt(a0, a1)
    }
    fn system_builder_parameter(
        a0: safeset::SystemBuilder,
        a1: impl Into<String>,
        a2: impl Into<safeset::Term>,
    ) -> safeset::SystemBuilder {
        safeset::SystemBuilder::parameter(a0, a1, a2)
    }
    fn system_builder_state(
        a0: safeset::SystemBuilder,
        a1: impl Into<String>,
        a2: safeset::State,
    ) -> safeset::SystemBuilder {
        safeset::SystemBuilder::state(a0, a1, a2)
    }
    fn system_builder_input(
        a0: safeset::SystemBuilder,
        a1: impl Into<String>,
        a2: safeset::Input,
    ) -> safeset::SystemBuilder {
        safeset::SystemBuilder::input(a0, a1, a2)
    }
    fn system_builder_disturbance(
        a0: safeset::SystemBuilder,
        a1: impl Into<String>,
        a2: safeset::Input,
    ) -> safeset::SystemBuilder {
        safeset::SystemBuilder::disturbance(a0, a1, a2)
    }
    fn system_builder_noise(
        a0: safeset::SystemBuilder,
        a1: impl Into<String>,
        a2: safeset::Noise,
    ) -> safeset::SystemBuilder {
        safeset::SystemBuilder::noise(a0, a1, a2)
    }
    fn system_builder_correlation(
        a0: safeset::SystemBuilder,
        a1: impl Into<String>,
        a2: impl Into<String>,
        a3: impl Into<safeset::Term>,
    ) -> safeset::SystemBuilder {
        safeset::SystemBuilder::correlation(a0, a1, a2, a3)
    }
    fn system_builder_define(
        a0: safeset::SystemBuilder,
        a1: impl Into<String>,
        a2: impl Into<safeset::Term>,
    ) -> safeset::SystemBuilder {
        safeset::SystemBuilder::define(a0, a1, a2)
    }
    fn system_builder_next(
        a0: safeset::SystemBuilder,
        a1: impl IntoIterator<Item = (impl Into<String>, impl Into<safeset::Term>)>,
    ) -> safeset::SystemBuilder {
        safeset::SystemBuilder::next(a0, a1)
    }
    fn system_builder_derivative(
        a0: safeset::SystemBuilder,
        a1: impl IntoIterator<Item = (impl Into<String>, impl Into<safeset::Term>)>,
    ) -> safeset::SystemBuilder {
        safeset::SystemBuilder::derivative(a0, a1)
    }
    fn system_builder_integrator(a0: safeset::SystemBuilder, a1: safeset::Integrator) -> safeset::SystemBuilder {
        safeset::SystemBuilder::integrator(a0, a1)
    }
    fn system_builder_transitions(a0: safeset::SystemBuilder, a1: &safeset::Samples) -> safeset::SystemBuilder {
        safeset::SystemBuilder::transitions(a0, a1)
    }
    fn system_builder_allowed(a0: safeset::SystemBuilder, a1: impl Into<String>) -> safeset::SystemBuilder {
        safeset::SystemBuilder::allowed(a0, a1)
    }
    fn system_builder_constraint(a0: safeset::SystemBuilder, a1: safeset::Region) -> safeset::SystemBuilder {
        safeset::SystemBuilder::constraint(a0, a1)
    }
    fn system_builder_target(a0: safeset::SystemBuilder, a1: safeset::Region) -> safeset::SystemBuilder {
        safeset::SystemBuilder::target(a0, a1)
    }
    fn system_builder_region(
        a0: safeset::SystemBuilder,
        a1: impl Into<String>,
        a2: safeset::Region,
    ) -> safeset::SystemBuilder {
        safeset::SystemBuilder::region(a0, a1, a2)
    }
    fn system_builder_initial(
        a0: safeset::SystemBuilder,
        a1: impl IntoIterator<Item = (impl Into<String>, impl Into<safeset::Term>)>,
    ) -> safeset::SystemBuilder {
        safeset::SystemBuilder::initial(a0, a1)
    }
    fn system_builder_reward(a0: safeset::SystemBuilder, a1: impl Into<safeset::Term>) -> safeset::SystemBuilder {
        safeset::SystemBuilder::reward(a0, a1)
    }
    fn system_builder_build<'own>(a0: &'own safeset::SystemBuilder) -> Result<safeset::System, safeset::Error> {
        safeset::SystemBuilder::build(a0)
    }
    fn traits_of_system_builder()
    where
        safeset::SystemBuilder: Clone
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn traits_of_term()
    where
        safeset::Term: Clone
            + From<&'static str>
            + From<String>
            + From<f64>
            + From<i32>
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
}

mod results {
    fn read_answer(x: safeset_analysis::Answer) {
        let _: Vec<String> = x.warnings;
    }
    fn answer_json<'own>(a0: &'own safeset_analysis::Answer) -> String {
        safeset_analysis::Answer::json(a0)
    }
    fn answer_text<'own>(a0: &'own safeset_analysis::Answer) -> String {
        safeset_analysis::Answer::text(a0)
    }
    fn traits_of_answer()
    where
        safeset_analysis::Answer: Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn read_comparison(x: safeset_analysis::Comparison) {
        let _: Vec<String> = x.notes;
    }
    fn comparison_json<'own>(a0: &'own safeset_analysis::Comparison) -> String {
        safeset_analysis::Comparison::json(a0)
    }
    fn comparison_sheet<'own>(
        a0: &'own safeset_analysis::Comparison,
        a1: safeset_analysis::Format,
    ) -> safeset_analysis::Sheet {
        safeset_analysis::Comparison::sheet(a0, a1)
    }
    fn traits_of_comparison()
    where
        safeset_analysis::Comparison: Send + Sync + Unpin + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_format(x: safeset_analysis::Format) {
        match x {
            safeset_analysis::Format::Text => {}
            safeset_analysis::Format::Markdown => {}
            safeset_analysis::Format::Latex => {}
            safeset_analysis::Format::Csv => {}
        }
    }
    fn traits_of_format()
    where
        safeset_analysis::Format: Clone
            + Copy
            + Default
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_selection(a0: Vec<String>, a1: Option<String>) -> safeset_analysis::Selection {
        safeset_analysis::Selection { conditions: a0, run: a1 }
    }
    fn traits_of_selection()
    where
        safeset_analysis::Selection: Clone
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn read_sheet(x: safeset_analysis::Sheet) {
        let _: Vec<String> = x.notes;
    }
    fn sheet_length<'own>(a0: &'own safeset_analysis::Sheet) -> usize {
        safeset_analysis::Sheet::length(a0)
    }
    fn sheet_render<'own>(a0: &'own safeset_analysis::Sheet, a1: safeset_analysis::Format) -> String {
        safeset_analysis::Sheet::render(a0, a1)
    }
    fn traits_of_sheet()
    where
        safeset_analysis::Sheet: Clone
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }
}

mod solvers_avr {
    fn build_earnings(a0: Vec<f64>, a1: f64) -> safeset_solvers_avr::Earnings {
        safeset_solvers_avr::Earnings { reward: a0, error_bound: a1 }
    }
    fn traits_of_earnings()
    where
        safeset_solvers_avr::Earnings:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn build_program(a0: f64, a1: Vec<f64>, a2: Vec<[f64; 2]>) -> safeset_solvers_avr::Program {
        safeset_solvers_avr::Program { objective: a0, bias: a1, occupation: a2 }
    }
    fn traits_of_program()
    where
        safeset_solvers_avr::Program: Clone
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn alias_rewards<'a>(x: safeset_solvers_avr::Rewards<'a>) -> &'a (dyn Fn(usize, &mut Vec<f64>) + Sync) {
        x
    }

    fn build_settings(a0: safeset_solvers_avr::Solver, a1: f64, a2: usize) -> safeset_solvers_avr::Settings {
        safeset_solvers_avr::Settings { solver: a0, tolerance: a1, sinks: a2 }
    }
    fn traits_of_settings()
    where
        safeset_solvers_avr::Settings: Clone
            + Copy
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_solver(x: safeset_solvers_avr::Solver) {
        match x {
            safeset_solvers_avr::Solver::Auto => {}
            safeset_solvers_avr::Solver::Iteration => {}
            safeset_solvers_avr::Solver::PolicyIteration => {}
            safeset_solvers_avr::Solver::Lp => {}
            safeset_solvers_avr::Solver::LpPrimal => {}
            safeset_solvers_avr::Solver::LpDual => {}
        }
    }
    fn solver_is_literal(a0: safeset_solvers_avr::Solver) -> bool {
        safeset_solvers_avr::Solver::is_literal(a0)
    }
    fn solver_applies(a0: safeset_solvers_avr::Solver, a1: bool, a2: bool) -> Result<(), String> {
        safeset_solvers_avr::Solver::applies(a0, a1, a2)
    }
    fn solver_fits(a0: safeset_solvers_avr::Solver, a1: f64, a2: f64) -> Result<(), String> {
        safeset_solvers_avr::Solver::fits(a0, a1, a2)
    }
    fn traits_of_solver()
    where
        safeset_solvers_avr::Solver: Clone
            + Copy
            + Default
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn earn_most(
        a0: &dyn safeset_mdp::Transitions,
        a1: &safeset_mdp::Question,
        a2: safeset_solvers_avr::Rewards<'_>,
        a3: f64,
        a4: &mut safeset_mdp::Solution,
        a5: &safeset_mdp::Watch<'_>,
    ) -> safeset_solvers_avr::Earnings {
        safeset_solvers_avr::earn_most(a0, a1, a2, a3, a4, a5)
    }

    fn permit(a0: &dyn safeset_mdp::Transitions, a1: &safeset_mdp::Question, a2: &mut safeset_mdp::Solution) {
        safeset_solvers_avr::permit(a0, a1, a2)
    }

    fn prefer_margin(
        a0: &dyn safeset_mdp::Transitions,
        a1: &safeset_mdp::Question,
        a2: Vec<f64>,
        a3: &mut safeset_mdp::Solution,
    ) {
        safeset_solvers_avr::prefer_margin(a0, a1, a2, a3)
    }

    fn safe_optimal(
        a0: &dyn safeset_mdp::Transitions,
        a1: &safeset_mdp::Question,
        a2: safeset_solvers_avr::Rewards<'_>,
        a3: f64,
        a4: f64,
        a5: &mut safeset_mdp::Solution,
        a6: &safeset_mdp::Watch<'_>,
    ) -> safeset_solvers_avr::Earnings {
        safeset_solvers_avr::safe_optimal(a0, a1, a2, a3, a4, a5, a6)
    }

    fn solve(
        a0: &dyn safeset_mdp::Transitions,
        a1: &safeset_mdp::Question,
        a2: &safeset_solvers_avr::Settings,
        a3: &safeset_mdp::Watch<'_>,
    ) -> (safeset_mdp::Solution, Option<safeset_solvers_avr::Program>) {
        safeset_solvers_avr::solve(a0, a1, a2, a3)
    }
}

mod solvers_mdr {
    fn solve(
        a0: &dyn safeset_mdp::Transitions,
        a1: &safeset_mdp::StateSet,
        a2: &[f64],
        a3: f64,
        a4: f64,
        a5: &safeset_mdp::Watch<'_>,
    ) -> safeset_mdp::Solution {
        safeset_solvers_mdr::solve(a0, a1, a2, a3, a4, a5)
    }
}

mod store {
    const _: &str = safeset_store::CONTROLLER;

    fn match_column(x: safeset_store::Column) {
        match x {
            safeset_store::Column::Real(a0) => {
                let _: Vec<f64> = a0;
            }
            safeset_store::Column::Whole(a0) => {
                let _: Vec<Option<i64>> = a0;
            }
            safeset_store::Column::Flag(a0) => {
                let _: Vec<bool> = a0;
            }
            safeset_store::Column::Text(a0) => {
                let _: Vec<Option<String>> = a0;
            }
        }
    }
    fn column_cell<'own>(a0: &'own safeset_store::Column, a1: usize) -> serde_json::Value {
        safeset_store::Column::cell(a0, a1)
    }
    fn traits_of_column()
    where
        safeset_store::Column: Clone
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_entry(a0: safeset_store::Row, a1: safeset_store::Record) -> safeset_store::Entry {
        safeset_store::Entry { settings: a0, record: a1 }
    }
    fn entry_new(
        a0: &safeset_store::Folder,
        a1: safeset_store::Row,
        a2: safeset_store::Record,
        a3: &[f64],
    ) -> Result<safeset_store::Entry, safeset_store::Error> {
        safeset_store::Entry::new(a0, a1, a2, a3)
    }
    fn entry_cell<'own>(a0: &'own safeset_store::Entry, a1: &str) -> serde_json::Value {
        safeset_store::Entry::cell(a0, a1)
    }
    fn entry_ratio<'own>(a0: &'own safeset_store::Entry, a1: u64) -> Option<f64> {
        safeset_store::Entry::ratio(a0, a1)
    }
    fn traits_of_entry()
    where
        safeset_store::Entry:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_error(x: safeset_store::Error) {
        match x {
            safeset_store::Error::Refused(a0) => {
                let _: String = a0;
            }
            safeset_store::Error::Write { path: a0, cause: a1 } => {
                let _: std::path::PathBuf = a0;
                let _: std::io::Error = a1;
            }
        }
    }
    fn traits_of_error()
    where
        safeset_store::Error: Send + Sync + Unpin + std::error::Error + std::fmt::Debug + std::fmt::Display,
    {
    }

    fn folder_at(a0: impl Into<std::path::PathBuf>) -> safeset_store::Folder {
        safeset_store::Folder::at(a0)
    }
    fn folder_path<'own>(a0: &'own safeset_store::Folder) -> &'own std::path::Path {
        safeset_store::Folder::path(a0)
    }
    fn folder_manifest<'own>(a0: &'own safeset_store::Folder) -> std::path::PathBuf {
        safeset_store::Folder::manifest(a0)
    }
    fn folder_numerics<'own>(a0: &'own safeset_store::Folder) -> Result<u32, safeset_store::Error> {
        safeset_store::Folder::numerics(a0)
    }
    fn folder_owns<'own>(a0: &'own safeset_store::Folder, a1: &std::path::Path) -> bool {
        safeset_store::Folder::owns(a0, a1)
    }
    fn folder_check_destination<'own>(a0: &'own safeset_store::Folder) -> Result<(), safeset_store::Error> {
        safeset_store::Folder::check_destination(a0)
    }
    fn folder_lock<'own>(a0: &'own safeset_store::Folder) -> Result<std::fs::File, safeset_store::Error> {
        safeset_store::Folder::lock(a0)
    }
    fn folder_describe<'own>(
        a0: &'own safeset_store::Folder,
        a1: &str,
        a2: &std::collections::BTreeMap<String, std::path::PathBuf>,
        a3: u32,
    ) -> Result<(), safeset_store::Error> {
        safeset_store::Folder::describe(a0, a1, a2, a3)
    }
    fn folder_stored<'own>(
        a0: &'own safeset_store::Folder,
        a1: &str,
        a2: bool,
    ) -> Result<safeset_store::Stored, safeset_store::Error> {
        safeset_store::Folder::stored(a0, a1, a2)
    }
    fn folder_bytes<'own>(
        a0: &'own safeset_store::Folder,
        a1: &safeset_store::Record,
        a2: &str,
    ) -> Result<Vec<u8>, safeset_store::Error> {
        safeset_store::Folder::bytes(a0, a1, a2)
    }
    fn folder_values<'own>(
        a0: &'own safeset_store::Folder,
        a1: &safeset_store::Record,
        a2: Option<&[&str]>,
        a3: Option<std::ops::Range<usize>>,
    ) -> Result<safeset_store::Table, safeset_store::Error> {
        safeset_store::Folder::values(a0, a1, a2, a3)
    }
    fn folder_scratch<'own>(a0: &'own safeset_store::Folder) -> Result<safeset_store::Scratch, safeset_store::Error> {
        safeset_store::Folder::scratch(a0)
    }
    fn folder_write_tables<'own>(
        a0: &'own safeset_store::Folder,
        a1: &[String],
        a2: &[safeset_store::Entry],
    ) -> Result<(), safeset_store::Error> {
        safeset_store::Folder::write_tables(a0, a1, a2)
    }
    fn traits_of_folder()
    where
        safeset_store::Folder:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    const _: [&str; 7] = safeset_store::METRICS;

    fn build_record(
        a0: String,
        a1: String,
        a2: safeset_store::Row,
        a3: f64,
        a4: safeset_store::Row,
        a5: Option<String>,
        a6: Vec<String>,
        a7: safeset_store::Row,
        a8: Vec<(f64, u64)>,
        a9: std::collections::BTreeMap<String, String>,
    ) -> safeset_store::Record {
        safeset_store::Record {
            run_id: a0,
            version: a1,
            settings: a2,
            tolerance: a3,
            outcome: a4,
            message: a5,
            warnings: a6,
            machine: a7,
            levels: a8,
            files: a9,
        }
    }
    fn record_is_converged<'own>(a0: &'own safeset_store::Record) -> bool {
        safeset_store::Record::is_converged(a0)
    }
    fn traits_of_record()
    where
        safeset_store::Record: Clone
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + serde::Deserialize<'static>
            + serde::Serialize
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn alias_row(x: safeset_store::Row) -> serde_json::Map<String, serde_json::Value> {
        x
    }

    fn build_sample(a0: usize, a1: f64, a2: Option<f64>) -> safeset_store::Sample {
        safeset_store::Sample { n: a0, mean: a1, std: a2 }
    }
    fn sample_of(a0: &[f64]) -> Option<safeset_store::Sample> {
        safeset_store::Sample::of(a0)
    }
    fn sample_interval<'own>(a0: &'own safeset_store::Sample) -> Option<(f64, f64)> {
        safeset_store::Sample::interval(a0)
    }
    fn sample_p_value<'own>(a0: &'own safeset_store::Sample) -> Option<f64> {
        safeset_store::Sample::p_value(a0)
    }
    fn traits_of_sample()
    where
        safeset_store::Sample: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn scratch_stage<'own>(
        a0: &'own safeset_store::Scratch,
        a1: &str,
    ) -> Result<safeset_store::Staged<'own>, safeset_store::Error> {
        safeset_store::Scratch::stage(a0, a1)
    }
    fn traits_of_scratch()
    where
        safeset_store::Scratch:
            Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn staged_bytes<'own, 'held>(
        a0: &'own mut safeset_store::Staged<'held>,
        a1: &str,
        a2: &[u8],
    ) -> Result<(), safeset_store::Error> {
        safeset_store::Staged::bytes(a0, a1, a2)
    }
    fn staged_table<'own, 'held>(
        a0: &'own mut safeset_store::Staged<'held>,
        a1: &str,
        a2: usize,
        a3: impl Fn(std::ops::Range<usize>) -> safeset_store::Table,
    ) -> Result<(), safeset_store::Error> {
        safeset_store::Staged::table(a0, a1, a2, a3)
    }
    fn staged_commit<'held>(
        a0: safeset_store::Staged<'held>,
        a1: safeset_store::Record,
    ) -> Result<safeset_store::Record, safeset_store::Error> {
        safeset_store::Staged::commit(a0, a1)
    }
    fn traits_of_staged()
    where
        safeset_store::Staged<'static>:
            Send + Sync + Unpin + std::ops::Drop + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_stored(x: safeset_store::Stored) {
        match x {
            safeset_store::Stored::Missing => {}
            safeset_store::Stored::Damaged(a0) => {
                let _: String = a0;
            }
            safeset_store::Stored::Whole(a0) => {
                let _: Box<safeset_store::Record> = a0;
            }
        }
    }
    fn traits_of_stored()
    where
        safeset_store::Stored:
            Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn build_table(a0: Vec<(String, safeset_store::Column)>) -> safeset_store::Table {
        safeset_store::Table { 0: a0 }
    }
    fn table_push<'own>(a0: &'own mut safeset_store::Table, a1: impl Into<String>, a2: safeset_store::Column) {
        safeset_store::Table::push(a0, a1, a2)
    }
    fn table_reals<'own>(a0: &'own safeset_store::Table, a1: &str) -> &'own [f64] {
        safeset_store::Table::reals(a0, a1)
    }
    fn table_flags<'own>(a0: &'own safeset_store::Table, a1: &str) -> &'own [bool] {
        safeset_store::Table::flags(a0, a1)
    }
    fn traits_of_table()
    where
        safeset_store::Table: Clone
            + Default
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    const _: &str = safeset_store::VALUES;

    fn across_seeds<T>(a0: impl IntoIterator<Item = T>, a1: impl Fn(&T) -> &safeset_store::Row) -> Vec<Vec<T>> {
        safeset_store::across_seeds(a0, a1)
    }

    fn file_name(a0: &str) -> String {
        safeset_store::file_name(a0)
    }

    fn level_sizes(a0: &[f64], a1: u64, a2: &[f64], a3: f64) -> Vec<(f64, u64)> {
        safeset_store::level_sizes(a0, a1, a2, a3)
    }

    fn replace_file(
        a0: &std::path::Path,
        a1: impl FnOnce(&mut std::io::BufWriter<&std::fs::File>) -> std::io::Result<()>,
    ) -> Result<(), safeset_store::Error> {
        safeset_store::replace_file(a0, a1)
    }

    fn setting_columns<'a>(a0: impl IntoIterator<Item = &'a safeset_store::Row>) -> Vec<String> {
        safeset_store::setting_columns(a0)
    }
}

mod viz {
    fn build_axis(a0: String, a1: (f64, f64), a2: bool, a3: Vec<String>) -> safeset_viz::Axis {
        safeset_viz::Axis { label: a0, range: a1, log: a2, categories: a3 }
    }
    fn axis_new(a0: String, a1: (f64, f64)) -> safeset_viz::Axis {
        safeset_viz::Axis::new(a0, a1)
    }
    fn axis_around(a0: String, a1: impl Iterator<Item = f64>, a2: bool) -> safeset_viz::Axis {
        safeset_viz::Axis::around(a0, a1, a2)
    }
    fn traits_of_axis()
    where
        safeset_viz::Axis: Clone
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_bar(
        a0: safeset_viz::Axis,
        a1: safeset_viz::Scale,
        a2: Option<(String, safeset_viz::Colour)>,
    ) -> safeset_viz::Bar {
        safeset_viz::Bar { axis: a0, scale: a1, cap: a2 }
    }
    fn traits_of_bar()
    where
        safeset_viz::Bar:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn build_colour(a0: u8, a1: u8, a2: u8) -> safeset_viz::Colour {
        safeset_viz::Colour { 0: a0, 1: a1, 2: a2 }
    }
    const _: safeset_viz::Colour = safeset_viz::Colour::BLACK;
    const _: safeset_viz::Colour = safeset_viz::Colour::GREY;
    const _: safeset_viz::Colour = safeset_viz::Colour::BLANK;
    const _: safeset_viz::Colour = safeset_viz::Colour::RED;
    const _: safeset_viz::Colour = safeset_viz::Colour::BLUE;
    const _: safeset_viz::Colour = safeset_viz::Colour::SURE;
    fn colour_series(a0: usize) -> safeset_viz::Colour {
        safeset_viz::Colour::series(a0)
    }
    fn colour_pale(a0: safeset_viz::Colour) -> safeset_viz::Colour {
        safeset_viz::Colour::pale(a0)
    }
    fn traits_of_colour()
    where
        safeset_viz::Colour: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_dash(x: safeset_viz::Dash) {
        match x {
            safeset_viz::Dash::Solid => {}
            safeset_viz::Dash::Dashed => {}
            safeset_viz::Dash::Dotted => {}
        }
    }
    fn traits_of_dash()
    where
        safeset_viz::Dash: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn traits_of_error()
    where
        safeset_viz::Error: Send
            + Sync
            + Unpin
            + std::error::Error
            + std::fmt::Debug
            + std::fmt::Display
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_field(a0: (f64, f64), a1: (f64, f64), a2: usize, a3: Vec<f64>) -> safeset_viz::Field {
        safeset_viz::Field { x: a0, y: a1, columns: a2, values: a3 }
    }
    fn field_level_lines<'own>(a0: &'own safeset_viz::Field, a1: f64) -> Vec<safeset_viz::Path> {
        safeset_viz::Field::level_lines(a0, a1)
    }
    fn field_outline<'own>(a0: &'own safeset_viz::Field) -> Vec<safeset_viz::Path> {
        safeset_viz::Field::outline(a0)
    }
    fn field_image<'own>(
        a0: &'own safeset_viz::Field,
        a1: impl Fn(usize) -> safeset_viz::Colour,
    ) -> safeset_viz::Image {
        safeset_viz::Field::image(a0, a1)
    }
    fn traits_of_field()
    where
        safeset_viz::Field:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn build_figure(a0: Vec<safeset_viz::Panel>, a1: Option<f64>) -> safeset_viz::Figure {
        safeset_viz::Figure { panels: a0, width: a1 }
    }
    fn figure_svg<'own>(a0: &'own safeset_viz::Figure) -> String {
        safeset_viz::Figure::svg(a0)
    }
    fn figure_render<'own>(a0: &'own safeset_viz::Figure) -> Result<safeset_viz::Rendered, safeset_viz::Error> {
        safeset_viz::Figure::render(a0)
    }
    fn traits_of_figure()
    where
        safeset_viz::Figure: Clone
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_image(a0: (f64, f64), a1: (f64, f64), a2: usize, a3: Vec<safeset_viz::Colour>) -> safeset_viz::Image {
        safeset_viz::Image { x: a0, y: a1, columns: a2, cells: a3 }
    }
    fn traits_of_image()
    where
        safeset_viz::Image:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn match_key(x: safeset_viz::Key) {
        match x {
            safeset_viz::Key::Line(a0) => {
                let _: safeset_viz::Stroke = a0;
            }
            safeset_viz::Key::Patch(a0) => {
                let _: safeset_viz::Colour = a0;
            }
            safeset_viz::Key::Note => {}
        }
    }
    fn traits_of_key()
    where
        safeset_viz::Key: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn match_layer(x: safeset_viz::Layer) {
        match x {
            safeset_viz::Layer::Image(a0) => {
                let _: safeset_viz::Image = a0;
            }
            safeset_viz::Layer::Lines(a0, a1) => {
                let _: Vec<safeset_viz::Path> = a0;
                let _: safeset_viz::Stroke = a1;
            }
            safeset_viz::Layer::Band(a0, a1) => {
                let _: safeset_viz::Path = a0;
                let _: safeset_viz::Colour = a1;
            }
            safeset_viz::Layer::Marks(a0, a1) => {
                let _: safeset_viz::Path = a0;
                let _: safeset_viz::Colour = a1;
            }
        }
    }
    fn traits_of_layer()
    where
        safeset_viz::Layer:
            Clone + Send + Sync + Unpin + std::fmt::Debug + std::panic::RefUnwindSafe + std::panic::UnwindSafe,
    {
    }

    fn build_panel(
        a0: String,
        a1: safeset_viz::Axis,
        a2: safeset_viz::Axis,
        a3: Vec<safeset_viz::Layer>,
        a4: Vec<(String, safeset_viz::Key)>,
        a5: Option<safeset_viz::Bar>,
    ) -> safeset_viz::Panel {
        safeset_viz::Panel { title: a0, x: a1, y: a2, layers: a3, legend: a4, bar: a5 }
    }
    fn panel_draw<'own>(
        a0: &'own mut safeset_viz::Panel,
        a1: String,
        a2: Vec<safeset_viz::Path>,
        a3: safeset_viz::Stroke,
    ) {
        safeset_viz::Panel::draw(a0, a1, a2, a3)
    }
    fn traits_of_panel()
    where
        safeset_viz::Panel: Clone
            + Default
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn alias_path(x: safeset_viz::Path) -> Vec<(f64, f64)> {
        x
    }

    fn alias_rendered(x: safeset_viz::Rendered) -> [(&'static str, Vec<u8>); 3] {
        x
    }

    fn match_scale(x: safeset_viz::Scale) {
        match x {
            safeset_viz::Scale::Probability => {}
            safeset_viz::Scale::Diverging => {}
        }
    }
    fn scale_at(a0: safeset_viz::Scale, a1: f64) -> safeset_viz::Colour {
        safeset_viz::Scale::at(a0, a1)
    }
    fn traits_of_scale()
    where
        safeset_viz::Scale: Clone
            + Copy
            + Eq
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn build_stroke(a0: safeset_viz::Colour, a1: f64, a2: safeset_viz::Dash) -> safeset_viz::Stroke {
        safeset_viz::Stroke { colour: a0, width: a1, dash: a2 }
    }
    const fn stroke_new(a0: safeset_viz::Colour, a1: safeset_viz::Dash) -> safeset_viz::Stroke {
        safeset_viz::Stroke::new(a0, a1)
    }
    fn traits_of_stroke()
    where
        safeset_viz::Stroke: Clone
            + Copy
            + PartialEq
            + Send
            + Sync
            + Unpin
            + std::fmt::Debug
            + std::panic::RefUnwindSafe
            + std::panic::UnwindSafe,
    {
    }

    fn italic(a0: &str) -> String {
        safeset_viz::italic(a0)
    }

    fn subscript(a0: &str) -> String {
        safeset_viz::subscript(a0)
    }

    fn symbol(a0: &str) -> String {
        safeset_viz::symbol(a0)
    }
}
