use safeset_model::{Draws, Law, Limit, Noise};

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
