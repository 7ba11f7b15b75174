//! No parser panics on mutated input, and whatever one accepts can be used.

use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use safeset_control::Controller;
use safeset_manifest::{Experiment, built_ins};
use safeset_mdp::{Labelled, Question, StateSet, Status, Transitions, Watch};
use safeset_model::{Graph, Interval, Scope};

use crate::models::{DRN, LAB, TRA};
use crate::sandbox::*;

const SPLINTERS: [&str; 30] = [
    "",
    "-",
    "0",
    "9",
    "1e308",
    "1e-320",
    "99999999999999999999",
    ".nan",
    ".inf",
    "[",
    "]",
    "{",
    "}",
    ":",
    ",",
    "\n",
    " ",
    "\t",
    "\"",
    "'",
    "(",
    ")",
    "^",
    "/0",
    "&a ",
    "*a",
    "θ",
    "−",
    "#",
    "\u{feff}",
];

/// `original` with a few stretches replaced by splinters, or by other stretches of itself.
fn mutated(original: impl Into<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let original: Vec<u8> = original.into();
    vec((any::<Index>(), 0..6usize, select(&SPLINTERS[..]), any::<Option<Index>>()), 1..4).prop_map(move |edits| {
        let mut bytes = original.clone();
        for (at, length, splinter, copy) in edits {
            let start = at.index(bytes.len() + 1);
            let copied = copy
                .filter(|_| length < 2)
                .map(|from| original[from.index(original.len())..].iter().take(12).copied().collect());
            bytes.splice(start..bytes.len().min(start + length), copied.unwrap_or(splinter.as_bytes().to_vec()));
        }
        bytes
    })
}

fn yaml() -> impl Strategy<Value = Vec<u8>> {
    let experiments = ["paper", "certified", "safe-control"]
        .map(|name| std::fs::read_to_string(repository().join(format!("experiments/{name}.yaml"))).unwrap());
    select(built_ins().map(|(_, text)| text.to_owned()).chain(experiments).collect::<Vec<_>>()).prop_flat_map(mutated)
}

fn assert_solves(model: &Labelled) {
    let question =
        Question { constraint: StateSet::from_fn(model.mdp.states(), |state| state != 2), target: None, horizon: None };
    assert_eq!(
        safeset_solvers_avr::solve(&model.mdp, &question, &Default::default(), &Watch::default()).0.status,
        Status::Converged
    );
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_yaml_file_is_refused_at_a_place_or_resolves_to_the_same_runs(bytes in yaml()) {
        match Experiment::parse(&String::from_utf8_lossy(&bytes), Path::new("")) {
            Err(error) => prop_assert!(error.place.is_some_and(|place| place.text.get(place.span.clone()).is_some()), "{}", error.message),
            Ok(experiment) => {
                let ids = |experiment: &Experiment| experiment.runs.iter().map(|run| run.id(1)).collect::<Vec<_>>();
                prop_assert_eq!(ids(&Experiment::parse(&experiment.resolved, Path::new("")).unwrap()), ids(&experiment));
            }
        }
    }

    #[test]
    fn an_expression_is_refused_within_its_text_or_encloses_its_value(bytes in mutated("if(1 <= 2 < pi and not 0, -2^mod(7, 3) * 1e-1, atan2(1, max(2, 3))) / sqrt(4)")) {
        let (text, mut graph) = (String::from_utf8_lossy(&bytes), Graph::default());
        match graph.parse(&text, &Scope::new()) {
            Err(error) => prop_assert!(text.get(error.span).is_some()),
            Ok(expr) => {
                let (value, enclosure) = (graph.value(expr).unwrap(), graph.tape(&[expr]).evaluate::<Interval>(&[], &mut Vec::new())[0]);
                prop_assert!(!enclosure.is_defined() || !value.is_finite() || (enclosure.low..=enclosure.high).contains(&value));
            }
        }
    }

    #[test]
    fn a_data_file_is_refused_or_gives_a_noise(bytes in mutated("Title\nt;w\n1;0,5\n2;\"-1,25\"\n\n3;2e0\n")) {
        let sandbox = Sandbox::new();
        match Experiment::parse(&LINE.replace("normal: {mean: 0, std: 0.2}", "data: w.csv"), &sandbox.write("w.csv", bytes).path("")) {
            Err(error) => prop_assert!(error.to_string().contains("w.csv")),
            Ok(experiment) => prop_assert_eq!(experiment.runs[0].instance().unwrap().system.noises.len(), 1),
        }
    }

    #[test]
    fn a_model_file_is_refused_at_a_line_or_solves(drn in mutated(DRN), tra in mutated(TRA), lab in mutated(LAB)) {
        let prism = Labelled::read_prism(&tra[..]);
        let mut labelled = Labelled::read_prism(TRA.as_bytes()).unwrap();
        for result in [Labelled::read_drn(&drn[..]), prism, labelled.read_prism_labels(&lab[..]).map(|()| labelled)] {
            result.map_or_else(|error| assert!((1..40).contains(&error.line)), |model| assert_solves(&model));
        }
    }

    #[test]
    fn a_controller_file_is_refused_or_acts_even_with_a_fresh_checksum(mut bytes in mutated(std::fs::read(repository().join("crates/control/tests/version-1.controller")).unwrap())) {
        let body = bytes.len() - 8;
        let sum = bytes[..body].iter().fold(0xcbf2_9ce4_8422_2325u64, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
        bytes[body..].copy_from_slice(&sum.to_le_bytes());
        if let Ok(controller) = Controller::from_bytes(&bytes) {
            prop_assert!(controller.filter(&[0.3], 0, &[0.1]).map_or(true, |decision| decision.input[0].is_finite()));
        }
    }
}
