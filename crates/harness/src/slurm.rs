//! Submits the shards of a sweep as a Slurm job array, with a job that gathers them.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use safeset_store::{Folder, replace_file};

use crate::{Error, NUMERICS, Options, Plan};

/// The jobs that were submitted.
#[derive(Clone, Debug)]
pub struct Submission {
    /// The array of shards.
    pub array: String,
    /// The job that writes the tables and figures once they have ended.
    pub gather: String,
}

/// One word of a shell script, whatever it holds.
fn quoted(path: &Path) -> Result<String, Error> {
    let text =
        path.to_str().ok_or_else(|| Error::Other(format!("the path `{}` is not valid UTF-8", path.display())))?;
    Ok(format!("'{}'", text.replace('\'', r"'\''")))
}

fn sbatch(folder: &Path, extra: &[String], own: &[String], script: &str) -> Result<String, Error> {
    let failed = |cause: String| Error::Other(format!("sbatch failed: {cause}"));
    let mut command = Command::new("sbatch");
    // The user's arguments may replace the name and the log, but not what makes the jobs fit together.
    command
        .current_dir(folder)
        .args(["--job-name=safeset", "--output=slurm/%A-%a.log"])
        .args(extra)
        .arg("--parsable")
        .args(own);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .map_err(|error| failed(error.to_string()))?;
    // If it has refused its arguments it reads no script, and its own message says why.
    _ = child.stdin.take().map(|mut input| input.write_all(script.as_bytes()));
    let output = child.wait_with_output().map_err(|error| failed(error.to_string()))?;
    let job = String::from_utf8_lossy(&output.stdout)
        .lines()
        .last()
        .and_then(|line| line.trim().split(';').next()?.parse::<u64>().ok());
    job.filter(|_| output.status.success())
        .map(|job| job.to_string())
        .ok_or_else(|| failed(String::from_utf8_lossy(&output.stderr).trim().into()))
}

/// Submits `jobs` shards that run `program`, passing `extra` on to `sbatch`.
pub fn submit(
    plan: &Plan,
    folder: &Folder,
    program: &Path,
    (jobs, extra): (usize, &[String]),
    options: Options,
    figures: bool,
) -> Result<Submission, Error> {
    folder.check_destination()?;
    Command::new("sbatch")
        .arg("--version")
        .output()
        .map_err(|error| Error::Other(format!("cannot run sbatch ({error}); is Slurm installed here?")))?;
    let experiment = plan.experiment;
    folder.describe(&experiment.resolved, &experiment.inputs, NUMERICS)?;
    let path = folder
        .path()
        .canonicalize()
        .map_err(|error| Error::Other(format!("cannot find `{}`: {error}", folder.path().display())))?;
    // The jobs keep a manifest of their own, in case the folder's changes while they wait.
    let manifest = path.join(format!("submitted-{}.yaml", experiment.digest()));
    replace_file(&manifest, |out| out.write_all(experiment.resolved.as_bytes()))?;
    let run = format!("#!/bin/sh\nexec {} run {} --out {}", quoted(program)?, quoted(&manifest)?, quoted(&path)?);
    let threads = options.threads.map_or("\"${SLURM_CPUS_ON_NODE:-1}\"".into(), |threads| threads.to_string());
    let shard = format!(
        "{run} --threads {threads} --no-figures{} --shard \"$SLURM_ARRAY_TASK_ID\"/{jobs}\n",
        if options.force { " --force" } else { "" }
    );
    let gather = format!("{run} --gather{}\n", if figures { "" } else { " --no-figures" });
    for (name, script) in [("slurm/shard.sh", &shard), ("slurm/gather.sh", &gather)] {
        replace_file(&path.join(name), |out| out.write_all(script.as_bytes()))?;
    }
    let array = sbatch(&path, extra, &[format!("--array=0-{}", jobs - 1)], &shard)?;
    let gather = sbatch(
        &path,
        extra,
        &[format!("--dependency=afterany:{array}"), "--output=slurm/%j-gather.log".into()],
        &gather,
    );
    Ok(Submission {
        gather: gather
            .map_err(|error| Error::Other(format!("the shards were submitted as job {array}, but then {error}")))?,
        array,
    })
}
