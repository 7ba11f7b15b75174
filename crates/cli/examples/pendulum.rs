//! Solves the paper's pendulum, tries the answer on the continuous system, and filters an input.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let problem = safeset::load("inverted-pendulum", &["sweep.grid=101"])?;
    let answer = safeset::solve(&problem)?;
    let state = [0.1, -0.2];
    println!("{}: {} ± {:.0e}", answer.status(), answer.value_at(&state)?, answer.error_bound());
    let simulation = answer.simulate(&safeset::Trial::new(1000).from_point(&state))?;
    println!("{} of 1000 rollouts survive. {}", simulation.successes, simulation.verdict);
    println!("{:?}", answer.controller()?.filter(&state, 0, &[3.0])?);
    Ok(())
}
