//! The commands that take a manifest.

use std::path::Path;

use safeset_analysis::{Format, Results, Selection};
use safeset_harness::{Options, Plan, Summary};
use safeset_manifest::Experiment;
use safeset_store::Folder;

use crate::arguments::Run;
use crate::progress::Progress;
use crate::{Failure, terminal};

/// A longer table is left to `safeset table`.
const MOST_ROWS: usize = 24;

fn load(file: &Path, set: &[String]) -> Result<Experiment, Failure> {
    let experiment = Experiment::load(file, set)?;
    safeset_analysis::check_figures(&experiment)?;
    Ok(experiment)
}

pub(crate) fn check(file: &Path, set: &[String]) -> Result<(), Failure> {
    let (outlines, warnings) = Plan::new(&load(file, set)?)?.check()?;
    warnings.iter().for_each(|warning| terminal::warning(warning));
    let plural = |count: usize| if count == 1 { "" } else { "s" };
    for outline in &outlines {
        let (states, actions, runs) = (outline.states, outline.actions, outline.runs);
        terminal::print(&format!(
            "{}: {states} states, {actions} action{}, {runs} run{}, memory about {}\n",
            outline.name,
            plural(actions),
            plural(runs),
            outline.memory()
        ))?;
    }
    if outlines.len() > 1 {
        terminal::print(&format!("{} runs in all\n", outlines.iter().map(|outline| outline.runs).sum::<usize>()))?;
    }
    Ok(())
}

pub(crate) fn run(arguments: Run) -> Result<(), Failure> {
    let experiment = load(&arguments.manifest, &arguments.set)?;
    let folder = Folder::at(
        arguments.out.clone().unwrap_or_else(|| Path::new("results").join(safeset_store::file_name(&experiment.name))),
    );
    let options = Options { threads: arguments.threads, force: arguments.force, shard: arguments.shard };
    // Figures, too, keep to the threads that were asked for. This fails only if it was done before.
    _ = arguments.threads.map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build_global());
    if let Some(jobs) = arguments.slurm {
        let program = std::env::current_exe()
            .map_err(|error| Failure::Other(format!("cannot find this program, which the jobs must run: {error}")))?;
        let jobs = safeset_harness::submit(
            &Plan::new(&experiment)?,
            &folder,
            &program,
            (jobs, &arguments.sbatch),
            options,
            !arguments.no_figures,
        )?;
        return terminal::print(&format!(
            "Submitted the shards as job {}, and job {} to gather them into {}\n",
            jobs.array,
            jobs.gather,
            folder.path().display()
        ));
    }
    let summary = if arguments.gather {
        safeset_harness::gather(&experiment, &folder)?
    } else {
        let progress = Progress::new();
        safeset_harness::sweep(&Plan::new(&experiment)?, &folder, options, &|event| progress.observe(event))?
    };
    let Summary { computed, reused, failed, missing } = summary;
    // A shard leaves the figures to whichever finishes last.
    let whole = missing == 0 || arguments.shard.is_none();
    if whole && (!arguments.no_figures || experiment.runs.len() <= 50 * MOST_ROWS) {
        show(&folder, !arguments.no_figures)?;
    }
    let rest = if whole { String::new() } else { format!("; {missing} are left to other shards") };
    terminal::print(&format!("{computed} computed and {reused} reused, in {}{rest}\n", folder.path().display()))?;
    match failed.max(if whole { missing } else { 0 }) {
        0 => Ok(()),
        count => Err(Failure::Other(format!("{count} of the runs did not converge, or are missing"))),
    }
}

fn show(folder: &Folder, figures: bool) -> Result<(), Failure> {
    // Results have been written by now, so whatever fails here is not bad input.
    let late = |error: safeset_analysis::Error| Failure::Other(error.to_string());
    let (results, all) = (Results::open(folder.path()).map_err(late)?, Selection::default());
    let sheet = safeset_analysis::table(&results, &all, &[], Format::Text).map_err(late)?;
    if sheet.length() <= MOST_ROWS {
        terminal::print(&sheet.render(Format::Text))?;
    }
    if figures {
        safeset_analysis::plot(&results, &all).map_err(late)?.1.iter().for_each(|warning| terminal::warning(warning));
    }
    Ok(())
}
