//! The bounds of a stored certified run at any point.

use safeset_columns::{Family, Field};
use safeset_control::Head;
use safeset_engine::{Excerpt, PointBounds, Proof, Rows, Wanted};
use safeset_grid::{Axis, Grid};
use safeset_store::{CERTIFICATE, CONTROLLER, Folder, Record, Table};

use crate::{Error, Results, Slot, refuse};

/// The head of most controllers fits in so many bytes.
const HEAD_BYTES: usize = 1 << 18;

struct StoredProof<'a> {
    folder: &'a Folder,
    record: &'a Record,
    slot: Slot<'a>,
    grid: &'a Grid,
}

/// A run that kept no certificate has the bounds of the point's cell.
#[doc(hidden)]
pub fn bounds_at(results: &Results, slot: Slot, point: &[f64]) -> Result<PointBounds, Error> {
    let problem = slot.problem("a point")?;
    let grid = &slot.instance("a point")?.system.grid;
    let proof = StoredProof { folder: &results.folder, record: &slot.stored()?.record, slot, grid };
    safeset_engine::bounds_at(&problem, &proof, point, slot.stage)
}

impl StoredProof<'_> {
    fn damaged(&self, name: &str) -> Error {
        refuse(format!("the {name} of run {} cannot be read; {} recomputes it", self.slot.id, self.folder.mending()))
    }

    fn head_of_controller(&self) -> Result<Head, Error> {
        let mut length = HEAD_BYTES;
        loop {
            let bytes = self.folder.bytes_in(self.record, CONTROLLER, 0..length)?;
            match Head::read(&bytes) {
                Ok(Some(head)) => return Ok(head),
                Ok(None) if bytes.len() == length => length *= 4,
                _ => return Err(self.damaged(CONTROLLER)),
            }
        }
    }
}

impl Proof for StoredProof<'_> {
    type Error = Error;

    fn over_cell(&self, node: usize) -> Result<[f64; 2], Error> {
        let names = [Field::Value, Field::Upper].map(Field::name);
        let table = self.slot.values(Some(&names), Some(node..node + 1))?;
        let [Some(&lower), Some(&upper)] = names.map(|name| table.reals(name).first()) else {
            return Err(self.damaged("values"));
        };
        Ok([lower, upper])
    }

    fn permitted(&self, point: &[f64]) -> Result<Vec<u8>, Error> {
        if !self.record.files.contains_key(CONTROLLER) {
            return Ok(Vec::new());
        }
        let head = self.head_of_controller()?;
        let Ok(entry) = head.entry(self.slot.stage as u16, point) else { return Ok(Vec::new()) };
        let entry = self.folder.bytes_in(self.record, CONTROLLER, entry)?;
        head.permitted(&entry).map(<[u8]>::to_vec).map_err(|_| self.damaged(CONTROLLER))
    }

    fn later(&self, wanted: impl FnOnce(Grid) -> Wanted) -> Result<Option<Excerpt>, Error> {
        if !self.record.files.contains_key(CERTIFICATE) {
            return Ok(None);
        }
        let mesh = self.slot.cell(Field::Mesh).as_str().and_then(|shape| mesh(self.grid, shape));
        let wanted = wanted(mesh.ok_or_else(|| self.damaged(CERTIFICATE))?);
        let groups = self.folder.groups_with(self.record, CERTIFICATE, Field::Cell.name(), &wanted.states())?;
        let parts: Option<Vec<Rows>> = groups.into_iter().map(|group| rows(&group)).collect();
        parts.and_then(|parts| wanted.excerpt(&parts)).map(Some).ok_or_else(|| self.damaged(CERTIFICATE))
    }
}

/// The ranges of `grid`, with the points of a `shape` such as `81x41`.
fn mesh(grid: &Grid, shape: &str) -> Option<Grid> {
    let points: Vec<usize> = shape.split('x').map(|points| points.parse().ok()).collect::<Option<_>>()?;
    let axis = |(axis, &points): (&Axis, &usize)| {
        if axis.is_integer() {
            Some(axis.clone())
        } else {
            Axis::real(axis.low(), axis.high(), points, axis.ends()).ok()
        }
    };
    let axes: Vec<Axis> = grid.axes().iter().zip(&points).map(axis).collect::<Option<_>>()?;
    Grid::new(axes).ok().filter(|mesh| mesh.shape() == shape)
}

fn rows(table: &Table) -> Option<Rows> {
    let columns = |field: Field, family: Family| {
        let names = table.0.iter().map(|(name, _)| name).filter(|name| field.is(name) || family.has(name));
        names.map(|name| table.reals(name).to_vec()).collect()
    };
    let cells = table.wholes(Field::Cell.name()).iter().map(|&cell| usize::try_from(cell?).ok());
    Some(Rows {
        cells: cells.collect::<Option<_>>()?,
        lower: columns(Field::Lower, Family::LowerSlope),
        upper: columns(Field::Upper, Family::UpperSlope),
    })
}
