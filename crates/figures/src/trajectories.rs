//! Trajectories of the continuous system over a run's safe set.

use std::path::PathBuf;

use safeset_columns::Field;
use safeset_engine::{Driver, KEPT, Monitor, Rollouts, STEPS, Scoring, Tally, Task};
use safeset_manifest::{FigureFile, FigureKind};
use safeset_results::digits::significant;
use safeset_results::{Error, Results, Slot, refuse, rollouts};
use safeset_store::across_seeds;
use safeset_viz::page::{Key, Layer, Panel};
use safeset_viz::{Axis, Colour, Dash, Path, Shape, Stroke};

use crate::brief::{Brief, MOST_PANELS};
use crate::finish::finish;
use crate::labels;
use crate::save::{admit, save};
use crate::shading::Shading;
use crate::view::View;

/// A panel of the kept trajectories, over the values of `slot` or, with one state, against time.
fn panel(file: &FigureFile, slot: Slot, tally: &Tally) -> Result<Panel, Error> {
    let instance = slot.instance("a trajectory")?;
    let view = View::new(file, instance)?;
    let mut panel = view.panel(&slot, &[]);
    if view.is_plane() {
        Shading::new(file, slot, Colour::pale)?.paint(&view, &mut panel);
    } else {
        let longest = tally.failed.iter().chain(&tally.not_failed).map(Vec::len).max().unwrap_or(0);
        (panel.x, panel.y) = (Axis::new("Step".into(), (0.0, longest.max(2) as f64 - 1.0)), view.state_axis(0));
    }
    let project = |(step, state): (usize, &Vec<f64>)| {
        if view.is_plane() { (state[view.free[0]], state[view.free[1]]) } else { (step as f64, state[view.free[0]]) }
    };
    // A line is broken where a state wraps around.
    let wraps = |a: &Vec<f64>, b: &Vec<f64>| {
        view.free.iter().any(|&i| {
            instance.system.grid.axes()[i].is_periodic()
                && 2.0 * (a[i] - b[i]).abs()
                    > instance.system.grid.axes()[i].high() - instance.system.grid.axes()[i].low()
        })
    };
    let outcomes = [
        (&tally.not_failed, if slot.run.kind() != "safety" { "Did not fail" } else { "Survived" }, Colour(0, 60, 140)),
        (&tally.failed, "Failed", Colour(213, 74, 0)),
    ];
    let (mut starts, mut ends) = (Vec::new(), Vec::new());
    for (paths, label, colour) in outcomes {
        let paths = &paths[..paths.len().min(file.trajectories().unwrap_or(KEPT))];
        let mut lines: Vec<Path> = Vec::new();
        for path in paths {
            let states: Vec<_> = path.iter().enumerate().collect();
            for stretch in states.chunk_by(|a, b| !wraps(a.1, b.1)) {
                lines.push(stretch.iter().copied().map(project).collect());
            }
        }
        if !lines.is_empty() {
            panel.draw(label.into(), lines, Stroke { colour, width: 0.16, dash: Dash::Solid });
            starts.extend(paths.iter().map(|path| project((0, &path[0]))));
            let last = paths.iter().filter_map(|path| path.iter().enumerate().next_back());
            ends.push(Layer::Marks(last.map(project).collect(), colour, Shape::Square));
        }
    }
    if view.is_plane() {
        view.draw_sets(&mut panel, Colour::BLACK);
    }
    if !starts.is_empty() {
        panel.layers.extend(ends);
        panel.layers.push(Layer::Marks(starts, Colour::BLACK, Shape::Dot));
        panel.legend.push(("Start".into(), Key::Mark(Colour::BLACK, Shape::Dot)));
        panel.legend.push(("End".into(), Key::Mark(Colour::GREY, Shape::Square)));
    }
    Ok(panel)
}

/// Draws one simulation as `figures/simulation`, and adds to `warnings` what a reader would miss in it.
pub fn save_trajectories(
    results: &Results,
    slot: Slot,
    tally: &Tally,
    warnings: &mut Vec<String>,
) -> Result<PathBuf, crate::Error> {
    let file = FigureFile::of(FigureKind::Rollouts);
    let figure = finish(&file, vec![panel(&file, slot, tally)?]).figure;
    let draft = figure.draft();
    admit(results, &draft).map_err(refuse)?;
    warnings.extend(draft.cut.iter().map(|text| format!("in the figure `simulation`, `{text}` is cut short")));
    save(&results.folder.path().join("figures"), "simulation", &figure)
}

/// What the panels of one system have in common: all start from the same states, and meet the same noise.
struct Contest<'a> {
    file: &'a FigureFile,
    starts: Vec<Vec<f64>>,
    count: usize,
    scoring: Scoring,
    /// The first `avr` run, whose filter guards the feedback laws and whose values lie beneath all.
    guard: Option<Slot<'a>>,
}

/// A panel for each feedback law alone, for each behind the filter of the first `avr` run, and for
/// each run's own policy.
pub(crate) fn panels(brief: &Brief) -> Result<Vec<Panel>, Error> {
    let count = brief.file.rollouts.unwrap_or(1000) as usize;
    let mut panels = Vec::new();
    for mut slots in brief.by_system().into_iter().filter(|slots| slots[0].run.instance().is_some()) {
        slots.sort_by_key(|slot| slot.run.feedback().is_none());
        let guard = slots.iter().copied().find(|slot| slot.run.method_name() == "avr");
        let Ok(starts) = rollouts::starts(guard.unwrap_or(slots[0]).at_step(0)?.at_stage(0)?, None, count) else {
            continue;
        };
        let contest = Contest { file: brief.file, starts, count, scoring: rollouts::scoring(&slots), guard };
        let named = labels::distinguishing(brief.columns, &slots, &[]);
        for seeds in across_seeds(slots.iter().copied(), |slot| slot.settings).iter().take(MOST_PANELS) {
            let slot = seeds[0];
            let mut title = labels::series(&slot, &named);
            if seeds.len() > 1 {
                title += &format!(", seed {}", slot.cell(Field::Seed));
            }
            panels.push(contest.panel(slot, &rollouts::own_driver(slot)?, title.clone())?);
            if let (Some([proposed, _]), Some(guard)) = (slot.run.feedback(), guard) {
                let filtered = Driver::Filtered(proposed, guard.controller()?);
                panels.push(contest.panel(guard, &filtered, title + ", filtered")?);
            }
        }
    }
    Ok(panels)
}

impl Contest<'_> {
    fn panel(&self, slot: Slot, driver: &Driver, title: String) -> Result<Panel, Error> {
        let asked = self.file.steps.map_or(STEPS, |steps| steps as usize);
        let problem = slot.problem("a trajectory")?;
        let rollouts = Rollouts {
            system: &slot.system("a trajectory")?,
            task: Task::of(&problem),
            driver,
            opponent: &rollouts::opponent(slot, None)?,
            starts: &self.starts,
            count: self.count,
            steps: asked.min(slot.run.horizon.unwrap_or(usize::MAX)),
            seed: 0,
            scoring: self.scoring,
        };
        let tally = rollouts.run(Monitor::default())?;
        let mut panel = panel(self.file, self.guard.unwrap_or(slot), &tally)?;
        panel.title = title;
        panel.notes.extend(notes(&rollouts, &tally));
        Ok(panel)
    }
}

fn notes(rollouts: &Rollouts, tally: &Tally) -> Vec<String> {
    let Rollouts { count, steps, .. } = *rollouts;
    let verb = match rollouts.task {
        Task::Safety => "survive",
        Task::ReachAvoid => "arrive within",
        Task::Mission { .. } => "succeed in",
    };
    let mut outcome = format!("{} of {count} {verb} {steps} steps", tally.successes);
    if rollouts.system.dynamics().reward.is_some() {
        outcome += &format!("; mean reward {}", significant(tally.reward / count as f64, 3).replace('-', "−"));
    }
    let mut notes = vec![outcome];
    if let Driver::Filtered(..) = rollouts.driver {
        notes.push(format!("Filter overrides {}% of the steps", significant(100.0 * tally.intervention_rate(), 2)));
    }
    notes
}
