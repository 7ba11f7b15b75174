use safeset_model::{Draws, Law, Limit, Noise, Shape};

fn normal(limit: Limit) -> Law {
    let Ok(Noise::Continuous(_, law)) = Noise::normal(0, 0.0, 1.0, limit) else { panic!("no density") };
    law
}

fn mass(law: &Law, low: f64, high: f64) -> f64 {
    let mut total = 0.0;
    law.masses([low, high], |mass| total += mass);
    total
}

#[test]
fn the_first_draws_never_change() {
    let (mut draws, law) = (Draws::new(0, 0), normal(Limit::None));
    assert_eq!(
        [draws.unit(), draws.from(&law), Draws::new(7, 3).unit()],
        [0.7090754154265618, -0.08552572527962066, 0.1815418639512555]
    );
}

#[test]
fn far_tails_keep_their_digits() {
    assert!((mass(&normal(Limit::None), 10.0, f64::INFINITY) / 7.619_853_024_160_5e-24 - 1.0).abs() < 1e-12);
}

#[test]
fn a_clamp_piles_mass_up_and_a_truncation_renormalises() {
    let (clamped, truncated) = (normal(Limit::Clamp(-1.0, 1.0)), normal(Limit::Truncate(-1.0, 1.0)));
    assert!(clamped.atoms().iter().all(|atom| (atom.unwrap() - 0.158_655_253_931_457).abs() < 1e-15));
    assert_eq!(truncated.atoms(), [None, None]);
    assert!((mass(&truncated, 0.0, 5.0) - 0.5).abs() < 1e-15);
}

#[test]
fn draws_follow_their_law() {
    for (law, low, high) in [
        (normal(Limit::Truncate(9.0, 12.0)), 9.0, 9.1),
        (normal(Limit::Clamp(-1.0, 0.5)), -0.99, 0.2),
        (normal(Limit::None), 1.0, 9.0),
    ] {
        let mut draws = Draws::new(1, 0);
        let hits = (0..100_000).filter(|_| (low..high).contains(&draws.from(&law))).count();
        assert!((hits as f64 / 1e5 - mass(&law, low, high)).abs() < 0.005, "{law:?}");
    }
}

fn shaped(shape: Shape, limit: Limit) -> Law {
    let Ok(Noise::Continuous(_, law)) = Noise::shaped(0, shape, limit) else { panic!("no density") };
    law
}

/// Some points of each further law, with the mass below them. All but Cauchy's are from SciPy.
fn further_laws() -> Vec<(Shape, [(f64, f64); 3])> {
    let cauchy = |x: f64| (x, 1.0f64.atan2(-x) / std::f64::consts::PI);
    vec![
        (
            Shape::Laplace { mean: 0.5, scale: 2.0 },
            [(-60.0, 3.643862047909846e-14), (0.0, 0.38940039153570244), (3.0, 0.8567476015699049)],
        ),
        (
            Shape::Exponential { rate: 3.0 },
            [(1e-9, 2.9999999955000005e-9), (0.4, 0.698805788087798), (1.0, 0.950212931632136)],
        ),
        (Shape::Student { df: 1.0, mean: 0.0, scale: 1.0 }, [-1e9, 1e-8, 2.0].map(cauchy)),
        (
            Shape::Student { df: 3.5, mean: 1.0, scale: 2.0 },
            [(-400.0, 1.559221011358293e-8), (1.5, 0.5917196002524621), (9.0, 0.9895396918172982)],
        ),
        (
            Shape::Student { df: 1000.0, mean: 0.0, scale: 1.0 },
            [(-8.0, 1.7133307411957489e-15), (-0.9, 0.18416846349210123), (1.1, 0.8642015743040109)],
        ),
        (
            Shape::Triangular { low: -1.0, mode: 0.0, high: 3.0 },
            [(-0.5, 0.0625), (0.5, 0.4791666666666667), (2.9, 0.9991666666666666)],
        ),
    ]
}

#[test]
fn the_further_laws_have_their_masses_and_their_quantiles() {
    for (shape, points) in further_laws() {
        let law = shaped(shape, Limit::None);
        for (x, below) in points {
            let error = (mass(&law, f64::NEG_INFINITY, x) - below).abs();
            assert!(error <= law.mass_error() / 4.0 && error < 1e-10 * below, "{shape:?} at {x}: {error:e}");
            assert!((law.quantile(below) - x).abs() < 1e-9 * (1.0 + x.abs()), "{shape:?} at {x}");
        }
        let (low, high) = law.bulk();
        assert!(mass(&law, f64::NEG_INFINITY, low) + mass(&law, high, f64::INFINITY) < 2e-17);
    }
}

#[test]
fn quadrature_gives_the_mean_of_each_law() {
    for (shape, mean) in [
        (Shape::Normal { mean: 0.3, std: 2.0 }, 0.3),
        (Shape::Laplace { mean: 0.5, scale: 2.0 }, 0.5),
        (Shape::Exponential { rate: 4.0 }, 0.25),
        (Shape::Student { df: 5.0, mean: -1.0, scale: 0.5 }, -1.0),
        (Shape::Triangular { low: -1.0, mode: 0.0, high: 4.0 }, 1.0),
    ] {
        let law = shaped(shape, Limit::None);
        let mut samples = Vec::new();
        let mut found = 0.0;
        for stretch in [(f64::NEG_INFINITY, 0.1), (0.1, f64::INFINITY)] {
            law.spread_over(stretch, mass(&law, stretch.0, stretch.1), 1, &mut samples);
            found += samples.iter().map(|sample| sample.at * sample.mass).sum::<f64>();
        }
        assert!((found - mean).abs() < 1e-12, "{shape:?}: {found}");
    }
}
