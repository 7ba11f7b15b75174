//! What is handed to Slurm. A stand-in for its commands notes their arguments.

use crate::sandbox::*;

fn submit(sandbox: &Sandbox, arguments: &str) -> Outcome {
    sandbox
        .write("m.yaml", LINE)
        .write("bin/sbatch", "#!/bin/sh\n[ \"$1\" = --version ] && exit\necho \"$*$SBATCH_ARRAY_INX\" >> \"$CALLS\"\necho 42\n")
        .write("bin/scontrol", "#!/bin/sh\necho 'MaxArraySize            = 1001'\n")
        .shell(&format!("chmod +x bin/*; CALLS=$PWD/calls SBATCH_ARRAY_INX=1-9 PATH=$PWD/bin:$PATH safeset run m.yaml --out out {arguments}"))
}

#[test]
fn the_array_alone_is_throttled_and_the_logs_stay_in_the_folder() {
    let sandbox = Sandbox::new();
    assert_eq!(submit(&sandbox, "--slurm 8 --throttle 2 -- --chdir=/elsewhere --time=5").status, 0);
    let calls = sandbox.read("calls");
    let [array, gather] = calls.lines().collect::<Vec<_>>()[..] else { panic!("{calls}") };
    assert!(
        array.ends_with("--array=0-7%2") && !gather.contains("--array") && gather.ends_with("gather.log"),
        "{calls}"
    );
    for call in [array, gather] {
        let last = call.split(' ').rfind(|argument| argument.starts_with("--chdir")).unwrap();
        assert!(last.ends_with("/out") && call.contains("--time=5"), "{call}");
    }
}

#[test]
fn an_array_of_the_users_own_or_past_the_limit_is_refused_before_anything_is_written() {
    for (arguments, words) in [
        ("--slurm 8 -- --array=0-7%2", "--throttle"),
        ("--slurm 8 -- -a 0-7", "--throttle"),
        ("--slurm 8 -- --arr 0-7", "--throttle"),
        ("--slurm 1002", "MaxArraySize allows 1001"),
    ] {
        let sandbox = Sandbox::new();
        let outcome = submit(&sandbox, arguments);
        assert!(outcome.status == 2 && outcome.err.contains(words), "{}", outcome.err);
        assert!(!sandbox.path("out").exists() && !sandbox.path("calls").exists());
    }
}
