//! What this machine is, and how much memory it allows. It serves safeset's other crates, and is not promised.
#![doc(hidden)]

mod memory;
mod size;

use std::sync::LazyLock;

use sysinfo::{CpuRefreshKind, RefreshKind, System};

pub use memory::{BASE_BYTES, memory};
pub use size::readable;

/// The name of the processor.
pub fn processor() -> &'static str {
    static NAME: LazyLock<String> = LazyLock::new(|| {
        let system = System::new_with_specifics(RefreshKind::nothing().with_cpu(CpuRefreshKind::nothing()));
        system.cpus().first().map_or("unknown", |cpu| cpu.brand()).into()
    });
    &NAME
}
