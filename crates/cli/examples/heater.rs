//! Builds a system without a file, and bounds its probability of safety while watching the work.

use safeset::{Abstraction, Engine, Error, Input, Noise, Problem, Region, State, System};

fn main() -> Result<(), Error> {
    let system = System::builder("heater")
        .state("t", State::real(18, 22, 401).unit("°C"))
        .input("u", Input::range(0, 1, 11))
        .noise("w", Noise::normal(0, 0.3))
        .next([("t", "t + 0.05 * (6 - t) + 1.5 * u + w")])
        .constraint(Region::within([("t", [19, 21])]))
        .build()?;
    let problem = Problem::builder(system).abstraction(Abstraction::Certified).horizon(10).build()?;

    let answer = Engine::new().observer(|progress| eprintln!("{progress}")).solve(&problem)?;
    println!("From 20 °C, at least {:.4}", answer.value_at(&[20.0])?);
    Ok(())
}
