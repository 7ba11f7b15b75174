//! Values, policies and certified regions over the states.

use safeset_manifest::Method;
use safeset_store::across_seeds;
use safeset_viz::{Axis, Bar, Colour, Dash, Key, Layer, Panel, Path, Scale, Stroke, italic};

use super::curves::{self, Series};
use super::lattice::{Blocks, Worst};
use super::view::View;
use super::{Brief, boundaries, labels};
use crate::Error;
use crate::results::Slot;

const MOST_CURVES: usize = 8;

/// A note that only the first `most` of so many settings are drawn.
pub(super) fn left_out(settings: usize, most: usize) -> Option<(String, Key)> {
    (settings > most).then(|| (format!("The first {most} of {settings} settings; choose with `where`"), Key::Note))
}

/// The run that stands for a system: the first on the finest grid, and the baseline only if it must.
fn chosen<'a>(brief: &Brief, slots: &[Slot<'a>]) -> (Slot<'a>, Vec<String>) {
    let rank = |slot: &&Slot| {
        (
            slot.run.is_mdr(),
            matches!(slot.run.method, Method::Feedback { .. }),
            std::cmp::Reverse(slot.cell("states").as_u64()),
        )
    };
    let slot = *slots.iter().min_by_key(rank).unwrap_or(&slots[0]);
    let peers: Vec<Slot> = slots.iter().copied().filter(|other| other.run.is_mdr() == slot.run.is_mdr()).collect();
    let mut details = labels::settings(&slot, &labels::distinguishing(brief.columns, &peers, &[]));
    details.extend(
        slot.number("seed")
            .filter(|&seed| peers.iter().any(|peer| peer.number("seed").is_some_and(|other| other != seed)))
            .map(|seed| format!("seed {seed}")),
    );
    (slot, details)
}

fn value_label(slot: &Slot) -> String {
    match slot.run.method {
        Method::Mdr(_) => format!("Margin {}", italic("Z")),
        _ if slot.run.is_certified() => "Certified lower bound".into(),
        _ if slot.run.reach_avoid => "Probability of arriving".into(),
        Method::Avr(_) if slot.run.horizon.is_none() => format!("Gain {}*", italic("g")),
        _ => "Probability of safety".into(),
    }
}

/// A column of the values as a curve for each setting, along one state or the states of a model file.
pub(super) fn curves(brief: &Brief, slots: &[Slot], column: &str) -> Result<Panel, Error> {
    let (first, _) = chosen(brief, slots);
    let slots: Vec<Slot> = slots.iter().copied().filter(|slot| slot.run.is_mdr() == first.run.is_mdr()).collect();
    let (named, settings) =
        (labels::distinguishing(brief.columns, &slots, &[]), across_seeds(slots.iter().copied(), |slot| slot.settings));
    let mut all = Vec::new();
    for seeds in settings.iter().take(MOST_CURVES) {
        for column in [column].into_iter().chain((column == "value" && seeds[0].run.is_certified()).then_some("upper"))
        {
            let bound = if !seeds[0].run.is_certified() || column.starts_with("input") {
                ""
            } else if column == "upper" {
                ", upper bound"
            } else {
                ", lower bound"
            };
            let points =
                seeds.iter().take(100).map(|slot| curve(brief, slot, column)).collect::<Result<Vec<_>, _>>()?.concat();
            all.push(Series { label: labels::series(&seeds[0], &named) + bound, points, seeds: seeds.len().min(100) });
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
    let usual = match column.strip_prefix("input_") {
        Some(name) => Axis::around(safeset_viz::symbol(name), heights, false),
        None if first.run.is_mdr() => Axis::around(value_label(&first), heights, false),
        None => {
            Axis::new(if first.run.is_certified() { "Probability".into() } else { value_label(&first) }, (-0.04, 1.04))
        }
    };
    panel.y = labels::customised(brief.file, column, usual);
    view.iter().for_each(|view| view.draw_sets(&mut panel, Colour::GREY));
    curves::draw(&mut panel, &all, false, |i| {
        Stroke::new(if i == 0 { Colour::BLACK } else { Colour::series(i + 3) }, Dash::Solid)
    });
    panel.legend.extend(left_out(settings.len(), MOST_CURVES));
    Ok(panel)
}

fn curve(brief: &Brief, slot: &Slot, column: &str) -> Result<Path, Error> {
    let table = slot.values(Some(&[column]), None)?;
    let values = table.reals(column);
    let worst = if column.starts_with("input_") { Worst::Missing } else { Worst::Least };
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

/// Draws the panels that `plane` makes of each system's chosen run, or curves where there is no plane.
fn each_system(
    brief: &Brief,
    wanted: impl Fn(&Slot) -> bool,
    columns: impl Fn(&Slot) -> Vec<String>,
    plane: impl Fn(&View, &Slot, &str, &mut Panel) -> Result<(), Error>,
) -> Result<Vec<Panel>, Error> {
    let mut panels = Vec::new();
    for mut slots in brief.by_system() {
        slots.retain(&wanted);
        let Some((slot, details)) = (!slots.is_empty()).then(|| chosen(brief, &slots)) else { continue };
        let view =
            slot.run.instance().map(|instance| View::new(brief.file, instance)).transpose()?.filter(View::is_plane);
        for column in columns(&slot) {
            let Some(view) = &view else {
                panels.push(curves(brief, &slots, &column)?);
                continue;
            };
            let mut panel = view.panel(&slot, details.clone());
            plane(view, &slot, &column, &mut panel)?;
            view.draw_sets(&mut panel, Colour::BLACK);
            panels.push(panel);
        }
    }
    Ok(panels)
}

/// Fills a panel with a run's values, and returns their colour bar.
pub(super) fn paint_values(
    view: &View,
    slot: &Slot,
    panel: &mut Panel,
    range: Option<(f64, f64)>,
    tint: fn(Colour) -> Colour,
) -> Result<Bar, Error> {
    let table = slot.values(Some(&["value", "safe"]), None)?;
    let (values, safe) = (table.reals("value"), table.flags("safe"));
    let field = view.map(Worst::Least, |node| values[node]);
    let sure = view.map(Worst::Least, |node| f64::from(safe[node] && !slot.run.is_mdr()));
    let largest = field.values.iter().fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
    let (scale, usual) =
        if slot.run.is_mdr() { (Scale::Diverging, (-largest, largest)) } else { (Scale::Probability, (0.0, 1.0)) };
    let (low, high) = range.unwrap_or(usual);
    panel.layers.push(Layer::Image(field.image(|i| {
        tint(if sure.values[i] == 1.0 { Colour::SURE } else { scale.at((field.values[i] - low) / (high - low)) })
    })));
    Ok(Bar {
        axis: Axis::new(value_label(slot), (low, high)),
        scale,
        cap: sure.values.contains(&1.0).then(|| (italic("K"), Colour::SURE)),
    })
}

pub(super) fn value(brief: &Brief) -> Result<Vec<Panel>, Error> {
    let range = brief.file.range.as_ref().and_then(|ranges| ranges.get("value")).map(|&[low, high]| (low, high));
    each_system(
        brief,
        |_| true,
        |_| vec!["value".into()],
        |view, slot, column, panel| {
            let bar = paint_values(view, slot, panel, range, |colour| colour)?;
            panel.bar = Some(Bar { axis: labels::customised(brief.file, column, bar.axis), ..bar });
            Ok(())
        },
    )
}

pub(super) fn policy(brief: &Brief) -> Result<Vec<Panel>, Error> {
    let inputs = |slot: &Slot| {
        slot.run
            .instance()
            .iter()
            .flat_map(|instance| &instance.system.inputs)
            .map(|input| format!("input_{}", input.name))
            .collect()
    };
    each_system(
        brief,
        |_| true,
        inputs,
        |view, slot, column, panel| {
            let table = slot.values(Some(&[column, "value"]), None)?;
            let (inputs, values) = (table.reals(column), table.reals("value"));
            // Where all is lost whatever is done, the input means nothing.
            let field =
                view.map(
                    Worst::Missing,
                    |node| if values[node] > 0.0 || slot.run.is_mdr() { inputs[node] } else { f64::NAN },
                );
            let Some(input) =
                slot.instance("a policy")?.system.inputs.iter().find(|input| column == format!("input_{}", input.name))
            else {
                return Ok(());
            };
            let (low, high) = input
                .values
                .iter()
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &u| (low.min(u), high.max(u)));
            let step = if slot.run.horizon.is_some() { " at step 0" } else { "" };
            let axis = labels::customised(
                brief.file,
                column,
                Axis::new(
                    format!("Input {}{step}", labels::with_unit(&input.name, input.unit.as_ref())),
                    (low, if high > low { high } else { low + 1.0 }),
                ),
            );
            let (low, high) = axis.range;
            panel.layers.push(Layer::Image(field.image(|i| {
                if field.values[i].is_nan() {
                    Colour::BLANK
                } else {
                    Scale::Diverging.at((field.values[i] - low) / (high - low))
                }
            })));
            panel.legend.extend(
                field
                    .values
                    .iter()
                    .any(|input| input.is_nan())
                    .then(|| ("Outcome decided".into(), Key::Patch(Colour::BLANK))),
            );
            panel.bar = Some(Bar { axis, scale: Scale::Diverging, cap: None });
            Ok(())
        },
    )
}

pub(super) fn regions(brief: &Brief) -> Result<Vec<Panel>, Error> {
    each_system(
        brief,
        |slot| slot.run.is_certified(),
        |_| vec!["value".into()],
        |view, slot, _, panel| {
            let (table, alpha) = (slot.values(Some(&["value", "upper"]), None)?, boundaries::level(brief, &[*slot]));
            let (lower, upper) = (table.reals("value"), table.reals("upper"));
            let classes = [
                (format!("Proven safe (≥ {alpha})"), Colour(27, 120, 55)),
                ("Undecided".into(), Colour(250, 235, 170)),
                (format!("Proven unsafe (< {alpha})"), Colour(235, 140, 115)),
            ];
            let field = view
                .map(Worst::Greatest, |node| f64::from(u8::from(lower[node] < alpha) + u8::from(upper[node] < alpha)));
            panel.layers.push(Layer::Image(field.image(|i| classes[field.values[i] as usize].1)));
            panel.legend.extend(classes.map(|(label, colour)| (label, Key::Patch(colour))));
            Ok(())
        },
    )
}
