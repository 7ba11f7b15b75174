//! Writes a controller as one C99 header.

use std::io::{Result, Write};

use safeset_grid::{Axis, HALF_WAY};

use crate::Controller;
use crate::controller::{FARTHEST, MOST_CELLS};
use crate::file::{VERSION, index_bytes, kind};

/// Writes a constant array. C has no empty ones, so each ends in a spare zero.
fn array(out: &mut impl Write, declaration: &str, items: impl Iterator<Item = String>) -> Result<()> {
    write!(out, "static const {declaration}[] = {{")?;
    for (i, item) in items.enumerate() {
        write!(out, "{}{item},", if i % 24 == 0 { "\n    " } else { "" })?;
    }
    writeln!(out, "0\n}};")
}

impl Controller {
    /// Writes a C99 header with no dependencies, whose functions decide exactly as this does.
    pub fn write_c_header(&self, out: &mut impl Write) -> Result<()> {
        let tables = &self.0;
        // Only letters and digits, so that no name can end the comment.
        let names = |names: &[String]| {
            names.iter().map(|name| name.replace(|c: char| !c.is_alphanumeric(), "_")).collect::<Vec<_>>().join(", ")
        };
        writeln!(out, "/* Written by safeset, format version {VERSION}.\n * {}", self.guarantee())?;
        writeln!(out, " * State: {}. Input: {}.\n */", names(&tables.state_names), names(&tables.input_names))?;
        writeln!(out, "#ifndef SAFESET_CONTROLLER_H\n#define SAFESET_CONTROLLER_H\n")?;
        let constants = [
            ("STATES", tables.state_names.len().to_string()),
            ("INPUTS", tables.input_names.len().to_string()),
            ("ACTIONS", tables.actions.to_string()),
            ("NODES", tables.grid.nodes().to_string()),
            ("HORIZON", tables.horizon.map_or("(-1) /* infinite */".into(), |steps| steps.to_string())),
            ("CERTIFIED", u8::from(tables.certified).to_string()),
            ("HALF_WAY", format!("{HALF_WAY:e}")),
            ("FARTHEST", format!("{FARTHEST:e}")),
            ("MOST_CELLS", format!("{MOST_CELLS:e}")),
        ];
        constants.iter().try_for_each(|(name, value)| writeln!(out, "#define SAFESET_{name} {value}"))?;
        writeln!(out)?;
        let axes = || tables.grid.axes().iter();
        for (name, of) in [("low", Axis::low as fn(&Axis) -> f64), ("high", Axis::high), ("width", Axis::width)] {
            array(out, &format!("double safeset_{name}"), axes().map(|axis| format!("{:e}", of(axis))))?;
        }
        array(out, "long long safeset_points", axes().map(|axis| axis.points().to_string()))?;
        array(out, "unsigned char safeset_kind", axes().map(|axis| kind(axis).to_string()))?;
        array(out, "double safeset_inputs", tables.inputs.iter().map(|input| format!("{input:e}")))?;
        array(out, "long safeset_action", tables.rules.iter().map(|rule| rule.action.to_string()))?;
        array(
            out,
            "unsigned char safeset_permitted",
            tables.rules.iter().flat_map(|rule| &rule.permitted).map(u8::to_string),
        )?;
        let index = ["char", "short", "", "long"][index_bytes(tables.rules.len()) - 1];
        array(out, &format!("unsigned {index} safeset_lookup"), tables.lookup.iter().map(u32::to_string))?;
        writeln!(out, "\n{}\n#endif", include_str!("header.c"))
    }
}
