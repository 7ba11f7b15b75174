//! Noise data gives the same samples however it was saved, and nothing else becomes a sample.

use safeset_manifest::Experiment;
use safeset_model::Noise;

use crate::sandbox::*;

fn noise(csv: &str) -> Result<Vec<f64>, String> {
    let sandbox = Sandbox::new();
    let text = LINE.replace("normal: {mean: 0, std: 0.2}, clamp: [-0.2, 0.2]", "data: w.csv");
    let experiment =
        Experiment::parse(&text, &sandbox.write("w.csv", csv).path("")).map_err(|error| error.to_string())?;
    let Noise::Discrete(outcomes) = &experiment.runs[0].instance().unwrap().system.noises[0] else {
        panic!("not listed")
    };
    Ok(outcomes.columns[0].clone())
}

#[test]
fn noise_data_is_read_however_it_was_saved() {
    for csv in [
        "w\n0.5\n-1.25\n2\n",
        "0.5\n-1.25\n2",
        "0,5\n-1,25\n2\n",
        "w\n0,5\n−1,25\n2\n",
        "t;w\r\n1;0,5\r\n2;-1,25\r\n3;2\r\n",
        "t\tw\tnote\n1\t0.5\ta, b\n2\t-1.25\t\n3\t2\t\n",
        "\u{feff}Gusts, measured in May\n\nt,W,other\n1,0.5,x\n,,\n\n2,-1.25,y\n3,\"2\",z\n",
        "t,w\n1,\"0,5\"\n2,\"-1,25\"\n3,2e0\n",
        "t w\n1 0.5\n2 -1.25\n3 2\n",
        "t    w\n1   0.5\n2  -1.25\n3   2\n",
        "t note w\n1  0.5\n2 x -1.25\n3  2\n",
        "t (s),w [m/s]\n1,0.5\n2,-1.25\n3,2\n",
        "id,w\n#1,0.5\n#2,-1.25\n#3,2\n",
        "case,w\nmin,0.5\nnominal,-1.25\nmax,2\n",
        "t,w,note\n1,0.5,\n2,-1.25,above average\n3,2,max\n",
        // NumPy
        "# t w\n1.0e+00 5.0e-01\n2.0e+00 -1.25e+00\n3.0e+00 2.0e+00\n# the end\n",
        "# t,w\n1.0 0.5\n2.0 -1.25\n3.0 2.0\n",
        "# t w\n1.0,0.5\n2.0,-1.25\n3.0,2.0\n",
        "# Gusts w of May\n#t\tw\n1\t0.5\n#9\t9\n2\t-1.25\n3\t2\n",
        "# measured in May\n5.0e-01\n-1.25e+00\n2.0e+00\n",
        // MATLAB and Octave
        "   5.0000000e-01\n  -1.2500000e+00\n   2.0000000e+00\n",
        "% t  w\n   1.0000000e+00   5.0000000e-01\n   2.0000000e+00  -1.2500000e+00\n   3.0000000e+00   2.0000000e+00\n",
        "0.5,-1.25,2\n",
        "   5.0000000e-01  -1.2500000e+00   2.0000000e+00\n",
        "# Created by Octave\n# name: w\n# type: matrix\n# rows: 3\n# columns: 1\n 0.5\n -1.25\n 2\n\n\n",
        // pandas and R
        ",0\n0,0.5\n1,-1.25\n2,2.0\n",
        ",w\n0,0.5\n1,-1.25\n2,2.0\n",
        "\"w\"\n\"1\" 0.5\n\"2\" -1.25\n\"3\" 2\n",
    ] {
        assert_eq!(noise(csv), Ok(vec![0.5, -1.25, 2.0]), "{csv}");
    }
}

#[test]
fn ambiguous_noise_data_is_refused_with_its_row() {
    for (csv, words) in [
        ("t,w\n1,0.5\n\n2,n/a\n", "row 4: `n/a` is not a number"),
        ("t,w\n1,0.5\n2,\n", "row 3: the cell of `w` is empty"),
        ("t,w\n1,0,5\n", "row 2: there are 3 cells"),
        ("w\n0.5\n1,250\n", "ambiguous"),
        ("w\n1,000\n-2,500\n", "between thousands"),
        ("1,5\n2,7\n", "two columns"),
        ("a,b\n1,2\n", "no header with `w`"),
        ("w\nNaN\n", "`NaN` is not a number"),
        ("w\n", "no rows"),
        ("w\n0.5\n#N/A\n", "row 3: `#N/A` is not a number"),
        ("t  w  z\n1  0.5  7\n2  7\n", "row 3: the header has 3 cells"),
        ("0.5 1\n0.7 2\n", "no header with `w`"),
        ("# name: w\n# columns: 2\n 0.5 1\n 0.7 2\n", "no header with `w`"),
        ("0\n0.5\n-1.25\n", "row 1: this `0` may be the header that pandas writes"),
        ("t,w\n1,0.5\n2,0.25\nTotal,0.75\n", "row 4: `Total` marks a summary"),
        ("t,w\nMean,0.4\n1,0.5\n2,0.25\n", "row 2: `Mean` marks a summary"),
        ("t,w\n1,0.5\n2,0.25\n\nmax,0.5\n", "row 5: `max` marks a summary"),
        ("w,note\n0.5,\n0.25,\n0.18,Std. dev.\n", "row 4: `Std. dev.` marks a summary"),
        ("day;w\nMon;0,5\nTue;0,25\nWeek 1 Total;0,75\nWed;0,1\n", "row 4: `Week 1 Total` marks a summary"),
        ("day,w\n2024-05-01,0.5\n2024-05-02,0.25\nYhteensä,0.75\n", "row 4: `Yhteensä` follows a column of numbers"),
        ("t,w\n1,0.5\n2,0.25\n,0.75\n", "row 4: this row has no number of its own, and holds the sum"),
    ] {
        assert!(noise(csv).unwrap_err().contains(words), "{csv}: {:?}", noise(csv));
    }
}

#[test]
fn noises_in_one_file_are_drawn_together_and_those_in_two_are_not() {
    for (second, sure) in [("a.csv", 3), ("b.csv", 0)] {
        let sandbox = Sandbox::new();
        let text = format!(
            "states: {{x: {{integers: [-1, 1]}}}}\nnoise: {{p: {{data: a.csv}}, q: {{data: {second}}}}}\nnext: {{x: x + p + q}}\nconstraint: {{box: {{}}}}"
        );
        sandbox
            .write("in/m.yaml", text)
            .write("in/a.csv", "p,q\n1,-1\n-1,1\n")
            .write("in/b.csv", "p,q\n1,-1\n-1,1\n")
            .ok("run in/m.yaml --out out --no-figures");
        assert_eq!(sandbox.records()[0]["safe_states"], sure);
        assert!(sandbox.ok("run out/manifest.yaml --out out --no-figures").out.contains("0 computed and 1 reused"));
    }
}

#[test]
fn a_row_that_is_only_likely_to_be_a_sample_is_one_with_a_warning() {
    let text = LINE.replace("normal: {mean: 0, std: 0.2}, clamp: [-0.2, 0.2]", "data: w.csv");
    for (csv, words) in [
        ("0\n1\n-1\n", "w.csv:1: row 1: this `0` may be the header"),
        ("w\n0.11\n-0.25\n0.07\n0.3\n0.23\n", "w.csv:6: row 6: this is the sum"),
        ("0\n0.5\n1\n", ""),
        ("w\n-0.2\n-0.1\n0.1\n0.2\n0\n", ""),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("m.yaml", &text).write("w.csv", csv);
        for command in ["check m.yaml", "run m.yaml --no-figures"] {
            let warnings = sandbox.ok(command).err;
            assert!(warnings.contains(words) && warnings.is_empty() == words.is_empty(), "{csv}: {warnings}");
        }
    }
}

#[test]
fn millions_of_columns_are_refused_before_they_are_read() {
    for delimiter in [",", " ", "\t"] {
        let error = noise(&format!("w{}\n1\n", format!("{delimiter}a").repeat(3_000_000))).unwrap_err();
        assert!(error.contains("row 1 has more than the limit of 100000 columns"), "{error}");
    }
}
