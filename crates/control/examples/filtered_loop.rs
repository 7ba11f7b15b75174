//! A PD law aims the double integrator beyond its wall, and the filter keeps it inside.
//!
//! Its argument is a controller exported from `experiments/safe-control.yaml`.

use safeset_control::{Controller, Status};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("give the path of a controller file")?;
    let controller = Controller::from_bytes(&std::fs::read(path)?)?;
    let (mut x, mut v, mut overrides) = (2.0, 0.0, 0);
    for step in 0..1000 {
        let proposed = 2.0 * (4.2 - x) - 2.0 * v;
        let decision = controller.filter(&[x, v], step, &[proposed])?;
        overrides += usize::from(decision.status == Status::Overridden);
        // The worst disturbance: always towards the wall.
        (x, v) = (x + 0.1 * v, v + 0.1 * (decision.input[0] + 1.0));
        if !(0.0..=4.0).contains(&x) {
            return Err(format!("crashed at step {step}").into());
        }
    }
    println!("safe at x = {x:.3} after 1000 steps and {overrides} overrides");
    Ok(())
}
