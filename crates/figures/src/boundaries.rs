//! The boundaries of safe sets, for every method and seed.

use safeset_columns::Field;
use safeset_results::digits::counted;
use safeset_results::{Error, Slot};
use safeset_store::across_seeds;
use safeset_viz::{Colour, Dash, Key, Layer, Panel, Path, Stroke};

use crate::brief::Brief;
use crate::lattice::Worst;
use crate::series::left_out;
use crate::view::View;
use crate::{labels, profiles};

const MOST_SERIES: usize = 12;
const MOST_SEEDS: usize = 100;

/// The boundary of a run's set at the level `alpha`. The baseline has only its one set.
fn boundary(view: &View, slot: &Slot, alpha: f64) -> Result<Vec<Path>, Error> {
    if alpha == 1.0 || slot.run.is_mdr() {
        let table = slot.read(&[Field::Safe])?;
        let safe = table.flags(Field::Safe.name());
        return Ok(view.field(Worst::Least, |node| f64::from(safe[node])).outline());
    }
    let table = slot.read(&[Field::Value])?;
    let values = table.reals(Field::Value.name());
    Ok(view.field(Worst::Least, |node| values[node]).level_lines(alpha - slot.run.tolerance))
}

pub(crate) fn panels(brief: &Brief) -> Result<Vec<Panel>, Error> {
    let mut panels = Vec::new();
    for slots in brief.by_system() {
        let Some(instance) = slots[0].run.instance() else { continue };
        let view = View::new(brief.file, instance)?;
        if !view.is_plane() {
            panels.push(profiles::panel(brief, &slots, Field::Value.name())?);
            continue;
        }
        let (alpha, named) = (brief.level(&slots), labels::distinguishing(brief.columns, &slots, &[]));
        let mut panel = view.panel(&slots[0], Vec::new());
        view.draw_sets(&mut panel, Colour::GREY);
        let mut series = across_seeds(slots.iter().copied(), |slot| slot.settings);
        series.sort_by_key(|seeds| (std::cmp::Reverse(seeds[0].cell(Field::States).as_u64()), seeds[0].run.is_mdr()));
        let (mut lines, mut colours) = (Vec::new(), 0..);
        for (i, seeds) in series.iter().take(MOST_SERIES).enumerate() {
            let mut paths = Vec::new();
            for slot in seeds.iter().take(MOST_SEEDS) {
                let own = boundary(&View::new(brief.file, slot.instance("a boundary")?)?, slot, alpha)?;
                paths.extend(own.into_iter().filter(|path| !paths.contains(path)).collect::<Vec<_>>());
            }
            let (first, is_black) = (seeds[0], i == 0 && !seeds[0].run.is_mdr());
            let colour = if is_black { Colour::BLACK } else { Colour::series(colours.next().unwrap_or(0)) };
            // The set at lambda 0 coincides with the first, so it is wider and shows from beneath.
            let width = if is_black {
                0.3
            } else if first.number(Field::Lambda) == Some(0.0) {
                0.95
            } else {
                0.45
            };
            let stroke = Stroke { colour, width, dash: if i > 7 { Dash::Dashed } else { Dash::Solid } };
            let level = if first.run.is_mdr() {
                String::new()
            } else {
                format!(", {} = {alpha}", safeset_viz::symbol("alpha"))
            };
            panel.legend.push((
                labels::series(&first, &named) + &level + if paths.is_empty() { " (empty)" } else { "" },
                Key::Line(stroke),
            ));
            lines.push((paths, stroke));
        }
        lines.sort_by(|a, b| b.1.width.total_cmp(&a.1.width));
        panel.layers.extend(lines.into_iter().map(|(paths, stroke)| Layer::Lines(paths, stroke)));
        let seeds = series.iter().map(Vec::len).max().unwrap_or(0).min(MOST_SEEDS);
        panel.legend.extend(
            (seeds > 1).then(|| (format!("The boundaries of {} are overlaid", counted(seeds, "seed")), Key::Note)),
        );
        panel.legend.extend(left_out(series.len(), MOST_SERIES));
        panels.push(panel);
    }
    Ok(panels)
}
