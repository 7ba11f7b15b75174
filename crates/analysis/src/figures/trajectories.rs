//! Trajectories of the continuous system over a run's safe set.

use std::path::PathBuf;

use safeset_manifest::{FigureFile, FigureKind, Method};
use safeset_viz::{Axis, Bar, Colour, Dash, Figure, Key, Layer, Panel, Path, Stroke};

use super::view::View;
use super::{Brief, labels, maps};
use crate::digits::significant;
use crate::results::Slot;
use crate::simulate::{self, Driver, Rollouts, Tally};
use crate::{Error, Results};

/// A panel of the kept trajectories, over the values of `slot` or, with one state, against time.
fn panel(file: &FigureFile, slot: Slot, tally: &Tally) -> Result<Panel, Error> {
    let instance = slot.instance("a trajectory")?;
    let view = View::new(file, instance)?;
    let mut panel = view.panel(&slot, Vec::new());
    if view.is_plane() {
        let bar = maps::paint_values(&view, &slot, &mut panel, None, Colour::pale)?;
        if let Bar { cap: Some((name, colour)), .. } = bar {
            panel.legend.push((format!("Sure set {name}"), Key::Patch(colour.pale())));
        }
        view.draw_sets(&mut panel, Colour::BLACK);
    } else {
        let longest = tally.paths.iter().flatten().map(Vec::len).max().unwrap_or(0);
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
        ("Failed", Colour(170, 20, 20)),
        (if slot.run.reach_avoid { "Did not fail" } else { "Survived" }, Colour(0, 60, 140)),
    ];
    for (paths, (label, colour)) in tally.paths.iter().zip(outcomes).rev().filter(|(paths, _)| !paths.is_empty()) {
        let mut lines: Vec<Path> = Vec::new();
        for path in paths {
            let states: Vec<_> = path.iter().enumerate().collect();
            lines.extend(
                states
                    .chunk_by(|a, b| !wraps(a.1, b.1))
                    .map(|stretch| stretch.iter().copied().map(project).collect::<Path>()),
            );
        }
        panel.draw(label.into(), lines, Stroke { colour, width: 0.16, dash: Dash::Solid });
        panel.layers.push(Layer::Marks(paths.iter().map(|path| project((0, &path[0]))).collect(), colour));
    }
    Ok(panel)
}

/// Draws one simulation as `figures/simulation`.
pub(crate) fn save_trajectories(results: &Results, slot: Slot, tally: &Tally) -> Result<PathBuf, Error> {
    let figure = Figure { panels: vec![panel(&FigureFile::of(FigureKind::Rollouts), slot, tally)?], width: None };
    super::admit(results, &figure).map_err(crate::refuse)?;
    super::save(&results.folder.path().join("figures"), "simulation", &figure)
}

/// A panel for each feedback law alone, for each behind the filter of the first `avr` run, and for
/// each run's own policy. All start from the same states, and meet the same noise.
pub(super) fn panels(brief: &Brief) -> Result<Vec<Panel>, Error> {
    let (count, mut panels) = (brief.file.rollouts.unwrap_or(1000) as usize, Vec::new());
    for mut slots in brief.by_system().into_iter().filter(|slots| slots[0].run.instance().is_some()) {
        slots.sort_by_key(|slot| slot.run.feedback().is_none());
        let guard = slots.iter().copied().find(|slot| matches!(slot.run.method, Method::Avr(_)));
        let Ok(starts) = simulate::starts(guard.unwrap_or(slots[0]), None, count) else { continue };
        let named = labels::distinguishing(brief.columns, &slots, &[]);
        for &slot in slots.iter().take(super::MOST_PANELS) {
            let mut trials =
                vec![(slot, simulate::driver(slot, &[], false, &mut Vec::new())?, labels::series(&slot, &named))];
            if let (Some([proposed, _]), Some(guard)) = (slot.run.feedback(), guard) {
                trials.push((
                    guard,
                    Driver::Filtered(proposed, guard.controller()?),
                    labels::series(&slot, &named) + ", filtered",
                ));
            }
            for (shown, driver, title) in trials {
                let steps = brief
                    .file
                    .steps
                    .map_or(simulate::STEPS, |steps| steps as usize)
                    .min(shown.run.horizon.unwrap_or(usize::MAX));
                let instance = shown.instance("a trajectory")?;
                let rollouts = Rollouts {
                    instance,
                    reach_avoid: shown.run.reach_avoid,
                    driver: &driver,
                    starts: &starts,
                    steps,
                    seed: 0,
                    discount: simulate::discount(&slots),
                };
                let tally = rollouts.run(count)?;
                let mut panel = Panel {
                    title: labels::label(brief.file, &title, title.clone()),
                    ..panel(brief.file, guard.unwrap_or(shown), &tally)?
                };
                let reward = instance
                    .system
                    .reward
                    .map(|_| format!("mean reward {}", significant(tally.reward / count as f64, 3).replace('-', "−")));
                let filtered = matches!(driver, Driver::Filtered(..)).then(|| {
                    format!("Filter overrides {}% of the steps", significant(100.0 * tally.intervention_rate(), 2))
                });
                let outcome = format!(
                    "{} of {count} {} {steps} steps",
                    tally.successes,
                    if shown.run.reach_avoid { "arrive within" } else { "survive" }
                );
                panel.legend.extend(
                    [[outcome].into_iter().chain(reward).collect::<Vec<_>>().join("; ")]
                        .into_iter()
                        .chain(filtered)
                        .map(|note| (note, Key::Note)),
                );
                panels.push(panel);
            }
        }
    }
    Ok(panels)
}
