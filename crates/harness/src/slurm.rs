//! Submits the shards of a sweep as a Slurm job array, with a job that gathers them.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use safeset_manifest::NUMERICS;
use safeset_store::{Folder, replace_file};

use crate::{Error, Options, Plan};

const FEWER_JOBS: &str = "give --slurm a smaller number, and each job takes more of the runs";

/// The jobs that were submitted.
#[derive(Clone, Debug)]
pub struct Submission {
    /// The array of shards.
    pub array: String,
    /// The job that writes the tables and figures once they have ended.
    pub gather: String,
}

/// The jobs to submit.
#[doc(hidden)]
pub struct Jobs<'a> {
    /// What each runs.
    pub program: &'a Path,
    pub shards: usize,
    /// The most shards that may run at once.
    pub throttle: Option<usize>,
    /// The user's own arguments for `sbatch`.
    pub sbatch: &'a [String],
    pub options: Options,
    pub figures: bool,
}

fn text(path: &Path) -> Result<&str, Error> {
    path.to_str().ok_or_else(|| Error::Other(format!("the path `{}` is not valid UTF-8", path.display())))
}

/// One word of a shell script, whatever it holds.
fn quoted(path: &Path) -> Result<String, Error> {
    Ok(format!("'{}'", text(path)?.replace('\'', r"'\''")))
}

/// Whether `argument` is the `long` option of `sbatch`, which takes any start of one from `shortest` on.
fn is_option(argument: &str, shortest: &str, long: &str) -> bool {
    let name = argument.split('=').next().unwrap_or_default();
    name.starts_with(shortest) && long.starts_with(name)
}

/// The most jobs of an array, where the cluster tells.
fn most_in_array() -> Option<usize> {
    let output = Command::new("scontrol").args(["show", "config"]).stdin(Stdio::null()).output().ok()?;
    let settings = String::from_utf8_lossy(&output.stdout).into_owned();
    let size =
        settings.lines().find_map(|line| line.strip_prefix("MaxArraySize")?.split('=').nth(1)?.trim().parse().ok());
    let tasks = || settings.split("max_array_tasks=").nth(1)?.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
    size.into_iter().chain(tasks()).min()
}

impl Jobs<'_> {
    /// Refuses what the cluster would, and arguments that would undo how the jobs fit together.
    fn check(&self) -> Result<(), Error> {
        let refuse = |message: String, hint: &str| Err(safeset_manifest::Error::new(message).with_hint(hint).into());
        for argument in self.sbatch {
            if argument.starts_with("-a") || is_option(argument, "--ar", "--array") {
                let hint = "--slurm JOBS makes the array, and --throttle N lets at most N of its jobs run at once";
                return refuse(format!("`{argument}` cannot be passed on to sbatch"), hint);
            }
            if is_option(argument, "--wr", "--wrap") {
                return refuse(
                    format!("`{argument}` cannot be passed on to sbatch"),
                    "it would replace the jobs' scripts",
                );
            }
        }
        Command::new("sbatch")
            .arg("--version")
            .output()
            .map_err(|error| Error::Other(format!("cannot run sbatch ({error}); is Slurm installed here?")))?;
        match most_in_array() {
            Some(0) => refuse("this cluster allows no job arrays".into(), "submit jobs of your own that use --shard"),
            Some(most) if self.shards > most => refuse(
                format!("this cluster's MaxArraySize allows {most} jobs in an array, not {}", self.shards),
                FEWER_JOBS,
            ),
            _ => Ok(()),
        }
    }

    /// Submits the shards, and then the job that gathers them.
    pub fn submit(&self, plan: &Plan, folder: &Folder) -> Result<Submission, Error> {
        folder.check_destination()?;
        self.check()?;
        let experiment = plan.experiment;
        folder.describe(&experiment.resolved, &experiment.inputs, NUMERICS)?;
        let path = folder
            .path()
            .canonicalize()
            .map_err(|error| Error::Other(format!("cannot find `{}`: {error}", folder.path().display())))?;
        // The jobs keep a manifest of their own, in case the folder's changes while they wait.
        let manifest = path.join(format!("submitted-{}.yaml", experiment.digest()));
        replace_file(&manifest, |out| out.write_all(experiment.resolved.as_bytes()))?;
        let run =
            format!("#!/bin/sh\nexec {} run {} --out {}", quoted(self.program)?, quoted(&manifest)?, quoted(&path)?);
        let threads = self.options.threads.map_or("\"${SLURM_CPUS_ON_NODE:-1}\"".into(), |threads| threads.to_string());
        let force = if self.options.force { " --force" } else { "" };
        let shard =
            format!("{run} --threads {threads} --no-figures{force} --shard \"$SLURM_ARRAY_TASK_ID\"/{}\n", self.shards);
        let gather = format!("{run} --gather{}\n", if self.figures { "" } else { " --no-figures" });
        for (name, script) in [("slurm/shard.sh", &shard), ("slurm/gather.sh", &gather)] {
            replace_file(&path.join(name), |out| out.write_all(script.as_bytes()))?;
        }

        let throttle = self.throttle.map(|most| format!("%{most}")).unwrap_or_default();
        let array = self.sbatch(&path, &[format!("--array=0-{}{throttle}", self.shards - 1)], &shard)?;
        let own = [format!("--dependency=afterany:{array}"), "--output=slurm/%j-gather.log".into()];
        let gather = self
            .sbatch(&path, &own, &gather)
            .map_err(|error| Error::Other(format!("the shards were submitted as job {array}, but then {error}")))?;
        Ok(Submission { array, gather })
    }

    /// Submits `script` from `folder`, and returns the number of its job.
    fn sbatch(&self, folder: &Path, own: &[String], script: &str) -> Result<String, Error> {
        let failed = |cause: String| Error::Other(format!("sbatch failed: {cause}"));
        let mut command = Command::new("sbatch");
        // The user's arguments may replace the name and the log, but not what makes the jobs fit together.
        // The logs are relative to the working directory, on which nothing else in a job depends.
        command
            .current_dir(folder)
            .env_remove("SBATCH_ARRAY_INX")
            .args(["--job-name=safeset", "--output=slurm/%A-%a.log"])
            .args(self.sbatch)
            .args(["--parsable".into(), format!("--chdir={}", text(folder)?)])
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
        let printed = String::from_utf8_lossy(&output.stdout);
        let job = printed.lines().last().and_then(|line| line.trim().split(';').next()?.parse::<u64>().ok());
        if let Some(job) = job.filter(|_| output.status.success()) {
            return Ok(job.to_string());
        }
        let cause = String::from_utf8_lossy(&output.stderr).trim().to_owned();
        if cause.contains("job array specification") || cause.contains("MaxSubmit") {
            let limit = "more than this cluster allows (MaxArraySize, or a limit on submitted jobs)";
            return Err(failed(format!("{cause}\n{} jobs may be {limit}; {FEWER_JOBS}", self.shards)));
        }
        Err(failed(cause))
    }
}
