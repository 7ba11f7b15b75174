//! The controller file. Numbers are little-endian, and a text is its length and then UTF-8.
//!
//! | Part | Contents |
//! |---|---|
//! | Head | `SAFESETC`, version `u32`, guarantee text, certified `u8`, horizon `u32` (all ones if infinite) |
//! | Axes | count `u32`; each: name, low `f64`, high `f64`, points `u32`, kind `u8` (1 integer, 2 periodic) |
//! | Inputs | count `u32`, names, actions `u32`, an `f64` for each input of each action |
//! | Rules | count `u32`; each: action `u32`, a bit for each permitted action |
//! | Mission | only in version 3: tables `u32`; regions `u32`, each as a guard; moves `u32`, each: stage `u16`, table `u32` |
//! | Coin | only in version 4: the probability of the bold policy `f64`, whose table follows the careful one's |
//! | Lookup | the rule of each node at each step of each table, in the fewest of 1, 2 or 4 bytes |
//! | Guard | from version 2 on: count `u32`; each: kind `u8`, and 8 bytes that hold a constant, an index, or an operation `u8` and three operands `u16` |
//! | Checksum | 64-bit FNV-1a of all that came before |

use std::fmt;
use std::io::{self, Write};

use safeset_grid::{Axis, Boundary, Grid};

use crate::mission::MOST_REGIONS;
use crate::{Controller, Guard, Instruction, Lookup, Mission, Move, Rule, Tables};

const MAGIC: &[u8] = b"SAFESETC";
const VERSION: u32 = 4;
const PIECE_BYTES: usize = 1 << 18;
pub(crate) const CUT_SHORT: LoadError = LoadError::Damaged("it ends too soon");

/// Why a controller file was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LoadError {
    /// It is some other kind of file.
    NotAController,
    /// It has this format version, which is newer than this crate.
    Newer(u32),
    /// It is damaged in this way.
    Damaged(&'static str),
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            LoadError::NotAController => write!(f, "this is not a safeset controller file"),
            LoadError::Newer(version) => {
                write!(f, "the controller has format version {version}, which is newer than {VERSION}; upgrade safeset")
            }
            LoadError::Damaged(cause) => write!(f, "the controller file is damaged: {cause}"),
        }
    }
}

impl std::error::Error for LoadError {}

/// 64-bit FNV-1a.
struct Checksum(u64);

impl Checksum {
    const EMPTY: Checksum = Checksum(0xcbf2_9ce4_8422_2325);

    fn then(self, bytes: &[u8]) -> Checksum {
        Checksum(bytes.iter().fold(self.0, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)))
    }
}

pub(crate) fn checksum(bytes: &[u8]) -> [u8; 8] {
    Checksum::EMPTY.then(bytes).0.to_le_bytes()
}

pub(crate) fn index_bytes(rules: usize) -> usize {
    match rules {
        ..=0x100 => 1,
        0x101..=0x1_0000 => 2,
        _ => 4,
    }
}

pub(crate) fn kind(axis: &Axis) -> u8 {
    u8::from(axis.is_integer()) | u8::from(axis.is_periodic()) << 1
}

/// The number of a rule, from its entry in the lookup.
pub(crate) fn index(entry: &[u8]) -> u32 {
    entry.iter().rfold(0, |index, &byte| index << 8 | u32::from(byte))
}

/// What is left to read.
pub(crate) struct Reader<'a>(pub(crate) &'a [u8]);

impl<'a> Reader<'a> {
    /// Reads as far as the version, and returns that too.
    pub(crate) fn open(bytes: &'a [u8]) -> Result<(Self, u32), LoadError> {
        let mut file = Reader(bytes.strip_prefix(MAGIC).ok_or(LoadError::NotAController)?);
        let version = u32::from_le_bytes(file.array()?);
        if version > VERSION { Err(LoadError::Newer(version)) } else { Ok((file, version)) }
    }

    /// All from there to the lookup. That and the guard are left empty.
    pub(crate) fn head(&mut self, version: u32) -> Result<Tables, LoadError> {
        let (_guarantee, [certified], horizon) = (self.text()?, self.array()?, self.count()?);
        let (state_names, axes) = self.list(64, Reader::axis)?.into_iter().unzip();
        let grid = Grid::new(axes).map_err(|_| LoadError::Damaged("the grid is too large"))?;
        let (input_names, actions) = (self.list(64, Reader::text)?, self.count()?);
        let inputs = self.take(actions, 8 * input_names.len())?.as_chunks().0;
        let rules = self.list(usize::MAX, |file| {
            Ok(Rule { action: file.count()? as u32, permitted: file.take(actions.div_ceil(8), 1)?.to_vec() })
        })?;
        Ok(Tables {
            lookup: Lookup::new(grid.nodes()),
            grid,
            state_names,
            input_names,
            actions,
            inputs: inputs.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect(),
            certified: certified != 0,
            horizon: (horizon != u32::MAX as usize).then_some(horizon),
            rules,
            guard: Guard::default(),
            mission: if version == 3 { Some(self.mission()?) } else { None },
            bold_probability: if version == 4 { Some(f64::from_le_bytes(self.array()?)) } else { None },
        })
    }

    fn take(&mut self, count: usize, each: usize) -> Result<&'a [u8], LoadError> {
        self.0.split_off(..count.saturating_mul(each)).ok_or(CUT_SHORT)
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N], LoadError> {
        self.take(1, N)?.try_into().map_err(|_| CUT_SHORT)
    }

    fn count(&mut self) -> Result<usize, LoadError> {
        Ok(u32::from_le_bytes(self.array()?) as usize)
    }

    fn text(&mut self) -> Result<String, LoadError> {
        let length = self.count()?;
        Ok(String::from_utf8_lossy(self.take(length, 1)?).into_owned())
    }

    /// A counted list. It grows only as its bytes are found, so a false count costs nothing.
    fn list<T>(
        &mut self,
        most: usize,
        mut item: impl FnMut(&mut Self) -> Result<T, LoadError>,
    ) -> Result<Vec<T>, LoadError> {
        let count =
            Some(self.count()?).filter(|&count| count <= most).ok_or(LoadError::Damaged("a count is too large"))?;
        (0..count).map(|_| item(self)).collect()
    }

    fn instruction(&mut self) -> Result<Instruction, LoadError> {
        let ([kind], bytes) = (self.array()?, self.array::<8>()?);
        let number = u64::from_le_bytes(bytes);
        Ok(match kind {
            0 => Instruction::Constant(f64::from_bits(number)),
            1 => Instruction::State(number as u32),
            2 => Instruction::Input(number as u32),
            3 => Instruction::Step,
            4 => {
                Instruction::Apply { operation: bytes[0], operands: [8, 24, 40].map(|shift| (number >> shift) as u16) }
            }
            _ => return Err(LoadError::Damaged("its guard makes no sense")),
        })
    }

    fn guard(&mut self) -> Result<Guard, LoadError> {
        self.list(usize::MAX, Reader::instruction).map(Guard)
    }

    fn mission(&mut self) -> Result<Mission, LoadError> {
        let tables = self.count()?;
        let regions = self.list(MOST_REGIONS, Reader::guard)?;
        let read = |file: &mut Self| Ok(Move { stage: u16::from_le_bytes(file.array()?), table: file.count()? as u32 });
        Ok(Mission { regions, moves: self.list(usize::MAX, read)?, tables })
    }

    fn axis(&mut self) -> Result<(String, Axis), LoadError> {
        let (name, low, high) = (self.text()?, f64::from_le_bytes(self.array()?), f64::from_le_bytes(self.array()?));
        let (points, [kind]) = (self.count()?, self.array()?);
        let ends = [if kind & 2 == 0 { Boundary::Unsafe } else { Boundary::Periodic }; 2];
        let axis = if kind & 1 == 0 {
            Axis::real(low, high, points, ends)
        } else {
            Axis::integers(low as i32, high as i32, ends)
        };
        Ok((name, axis.map_err(|_| LoadError::Damaged("an axis makes no sense"))?))
    }
}

fn count(count: usize) -> [u8; 4] {
    (count as u32).to_le_bytes()
}

fn instruction_bytes(instruction: &Instruction) -> impl Iterator<Item = u8> {
    let (kind, number) = match *instruction {
        Instruction::Constant(value) => (0, value.to_bits()),
        Instruction::State(index) => (1, index.into()),
        Instruction::Input(index) => (2, index.into()),
        Instruction::Step => (3, 0),
        Instruction::Apply { operation, operands } => (
            4,
            operands.iter().rfold(0, |number, &operand| number << 16 | u64::from(operand)) << 8 | u64::from(operation),
        ),
    };
    std::iter::once(kind).chain(number.to_le_bytes())
}

fn guard_bytes(guard: &Guard) -> impl Iterator<Item = u8> {
    count(guard.0.len()).into_iter().chain(guard.0.iter().flat_map(instruction_bytes))
}

fn mission_bytes(mission: &Mission) -> impl Iterator<Item = u8> {
    let moves = mission.moves.iter().flat_map(|own| own.stage.to_le_bytes().into_iter().chain(own.table.to_le_bytes()));
    let counts = [mission.tables, mission.regions.len()].into_iter().flat_map(count);
    counts.chain(mission.regions.iter().flat_map(guard_bytes)).chain(count(mission.moves.len())).chain(moves)
}

impl Controller {
    /// The first format that can hold it, so that as many programs as possible can read it.
    pub(crate) fn version(&self) -> u32 {
        match &self.0 {
            Tables { bold_probability: Some(_), .. } => 4,
            Tables { mission: Some(_), .. } => 3,
            Tables { guard, .. } if !guard.is_empty() => 2,
            _ => 1,
        }
    }

    /// Reads a controller file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Controller, LoadError> {
        let (mut file, version) = Reader::open(bytes)?;
        if bytes.split_last_chunk().is_none_or(|(body, sum)| checksum(body) != *sum) {
            return Err(LoadError::Damaged("its checksum is wrong"));
        }
        let mut tables = file.head(version)?;
        let width = index_bytes(tables.rules.len());
        let step_bytes = tables.grid.nodes().saturating_mul(width);
        for step in file.take(tables.rows(), step_bytes)?.chunks(step_bytes) {
            for stretch in step.chunks(Lookup::STRETCH * width) {
                tables.lookup.extend(&stretch.chunks(width).map(index).collect::<Vec<_>>());
            }
        }
        if version >= 2 {
            tables.guard = file.guard()?;
        }
        Controller::new(tables)
    }

    /// Writes a controller file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = Vec::new();
        // Writing to memory does not fail.
        _ = self.write_to(&mut file);
        file
    }

    /// The same piece by piece, as the file of a long horizon is far larger than the controller.
    #[doc(hidden)]
    pub fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        let tables = &self.0;
        let mut checksum = Checksum::EMPTY;
        let mut piece = self.head();
        for run in tables.lookup.runs() {
            match index_bytes(tables.rules.len()) {
                1 => piece.extend(run.iter().map(|&rule| rule as u8)),
                2 => piece.extend(run.iter().flat_map(|&rule| (rule as u16).to_le_bytes())),
                _ => piece.extend(run.iter().flat_map(|rule| rule.to_le_bytes())),
            }
            if piece.len() >= PIECE_BYTES {
                checksum = checksum.then(&piece);
                out.write_all(&piece)?;
                piece.clear();
            }
        }
        if self.version() > 1 {
            piece.extend(guard_bytes(&tables.guard));
        }
        piece.extend(checksum.then(&piece).0.to_le_bytes());
        out.write_all(&piece)
    }

    /// All that comes before the lookup.
    fn head(&self) -> Vec<u8> {
        let text = |text: &str| [&count(text.len()), text.as_bytes()].concat();
        let tables = &self.0;
        let mut file =
            [MAGIC, &self.version().to_le_bytes(), &text(self.guarantee()), &[tables.certified.into()]].concat();
        file.extend(
            [tables.horizon.unwrap_or(u32::MAX as usize), tables.state_names.len()].into_iter().flat_map(count),
        );
        for (name, axis) in tables.state_names.iter().zip(tables.grid.axes()) {
            file.extend(
                [
                    &text(name)[..],
                    &axis.low().to_le_bytes(),
                    &axis.high().to_le_bytes(),
                    &count(axis.points()),
                    &[kind(axis)],
                ]
                .concat(),
            );
        }
        file.extend(count(tables.input_names.len()));
        file.extend(tables.input_names.iter().flat_map(|name| text(name)));
        file.extend(count(tables.actions));
        file.extend(tables.inputs.iter().flat_map(|input| input.to_le_bytes()));
        file.extend(count(tables.rules.len()));
        file.extend(
            tables
                .rules
                .iter()
                .flat_map(|rule| rule.action.to_le_bytes().into_iter().chain(rule.permitted.iter().copied())),
        );
        file.extend(tables.mission.iter().flat_map(mission_bytes));
        file.extend(tables.bold_probability.into_iter().flat_map(f64::to_le_bytes));
        file
    }
}
