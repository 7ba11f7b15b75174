//! Values and inputs along one state, where there is no plane to map them in.

use safeset_columns::{Family, Field};
use safeset_results::{Error, Slot};
use safeset_store::across_seeds;
use safeset_viz::{Axis, Colour, Dash, Panel, Path, Stroke};

use crate::brief::Brief;
use crate::labels;
use crate::lattice::{Blocks, Worst};
use crate::series::{self, Series};
use crate::view::View;

const MOST_CURVES: usize = 8;

/// A column that gets a curve, and what its label ends in.
struct Shown<'a> {
    column: &'a str,
    suffix: &'static str,
}

/// The value of a certified run is shown with its upper bound.
fn shown<'a>(slot: &Slot, column: &'a str) -> Vec<Shown<'a>> {
    if slot.run.is_certified() && Field::Value.is(column) {
        vec![Shown { column, suffix: ", lower bound" }, Shown { column: Field::Upper.name(), suffix: ", upper bound" }]
    } else {
        vec![Shown { column, suffix: "" }]
    }
}

/// A column of the values as a curve for each setting, along one state or the states of a model file.
pub(crate) fn panel(brief: &Brief, slots: &[Slot], column: &str) -> Result<Panel, Error> {
    let first = brief.chosen(slots).slot;
    let slots: Vec<Slot> = slots.iter().copied().filter(|slot| slot.run.is_mdr() == first.run.is_mdr()).collect();
    let (named, settings) =
        (labels::distinguishing(brief.columns, &slots, &[]), across_seeds(slots.iter().copied(), |slot| slot.settings));
    let mut all = Vec::new();
    for seeds in settings.iter().take(MOST_CURVES) {
        for Shown { column, suffix } in shown(&seeds[0], column) {
            let points =
                seeds.iter().take(100).map(|slot| curve(brief, slot, column)).collect::<Result<Vec<_>, _>>()?.concat();
            all.push(Series { label: labels::series(&seeds[0], &named) + suffix, points, seeds: seeds.len().min(100) });
        }
    }
    let view = first.run.instance().map(|instance| View::new(brief.file, instance)).transpose()?;
    let numbered = || Panel {
        title: labels::system(brief.file, &first),
        x: Axis::around("State".into(), all[0].points.iter().map(|point| point.0), false),
        ..Panel::default()
    };
    let mut panel = view.as_ref().map_or_else(numbered, |view| view.panel(&first, Vec::new()));
    let heights = all.iter().flat_map(|series| &series.points).map(|point| point.1);
    let usual = match Family::Input.member(column) {
        Some(name) => Axis::around(safeset_viz::symbol(name), heights, false),
        None if first.run.is_mdr() => Axis::around(labels::value(&first), heights, false),
        None => Axis::new(
            if first.run.is_certified() { "Probability".into() } else { labels::value(&first) },
            (-0.04, 1.04),
        ),
    };
    panel.y = labels::customised(brief.file, column, usual);
    view.iter().for_each(|view| view.draw_sets(&mut panel, Colour::GREY));
    series::draw(&mut panel, &all, false, |i| {
        Stroke::new(if i == 0 { Colour::BLACK } else { Colour::series(i + 3) }, Dash::Solid)
    });
    panel.legend.extend(series::left_out(settings.len(), MOST_CURVES));
    Ok(panel)
}

fn curve(brief: &Brief, slot: &Slot, column: &str) -> Result<Path, Error> {
    let table = slot.read(&[column])?;
    let values = table.reals(column);
    let worst = if Family::Input.has(column) { Worst::Missing } else { Worst::Least };
    if let Some(instance) = slot.run.instance() {
        return Ok(View::new(brief.file, instance)?.curve(worst, |node| values[node]));
    }
    let blocks = Blocks::new(values.len(), 0.0, values.len() as f64);
    let point = |block| {
        let value = values[blocks.nodes(block)].iter().copied().reduce(|first, other| worst.of(first, other))?;
        Some((blocks.middle(block), value))
    };
    Ok((0..blocks.count()).filter_map(point).collect())
}
