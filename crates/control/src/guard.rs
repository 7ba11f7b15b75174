//! The condition under which an input is allowed, as a short program.
//!
//! A table cannot stand in for it: the condition can hold at a node and fail beside it. Truth is 1 or 0, and
//! not-a-number spreads through all but a branch that is not taken. It allows nothing.

/// The most instructions. Their results are kept on the stack.
const MOST_INSTRUCTIONS: usize = 512;

/// One operation, in Rust and in C. There `$a`, `$b` and `$c` stand for its operands.
struct Operation {
    name: &'static str,
    apply: fn(f64, f64, f64) -> f64,
    in_c: &'static str,
}

fn select(condition: f64, then: f64, otherwise: f64) -> f64 {
    if condition.is_nan() {
        condition
    } else if condition != 0.0 {
        then
    } else {
        otherwise
    }
}

fn of_numbers(a: f64, b: f64, result: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { result }
}

fn modulo(a: f64, b: f64) -> f64 {
    let rest = a % b;
    if rest != 0.0 && (rest < 0.0) != (b < 0.0) { rest + b } else { rest }
}

macro_rules! operations {
    ($($name:literal $apply:expr, $in_c:literal;)*) => { &[$(Operation { name: $name, apply: $apply, in_c: $in_c },)*] };
}

/// A file names an operation by its place here, so new ones go at the end.
const OPERATIONS: &[Operation] = operations! {
    "neg"       |a, _, _| -a, "-$a";
    "not"       |a, _, _| select(a, 0.0, 1.0), "safeset_select($a, 0, 1)";
    "sin"       |a, _, _| a.sin(), "sin($a)";
    "cos"       |a, _, _| a.cos(), "cos($a)";
    "tan"       |a, _, _| a.tan(), "tan($a)";
    "asin"      |a, _, _| a.asin(), "asin($a)";
    "acos"      |a, _, _| a.acos(), "acos($a)";
    "atan"      |a, _, _| a.atan(), "atan($a)";
    "tanh"      |a, _, _| a.tanh(), "tanh($a)";
    "exp"       |a, _, _| a.exp(), "exp($a)";
    "ln"        |a, _, _| a.ln(), "log($a)";
    "sqrt"      |a, _, _| a.sqrt(), "sqrt($a)";
    "abs"       |a, _, _| a.abs(), "$a <= 0 ? 0 - $a : $a";
    "sign"      |a, _, _| select(a, a.signum(), 0.0), "safeset_select($a, $a < 0 ? -1 : 1, 0)";
    "floor"     |a, _, _| a.floor(), "floor($a)";
    "add"       |a, b, _| a + b, "$a + $b";
    "sub"       |a, b, _| a - b, "$a - $b";
    "mul"       |a, b, _| a * b, "$a * $b";
    "div"       |a, b, _| a / b, "$a / $b";
    "pow"       |a, b, _| of_numbers(a, b, a.powf(b)), "safeset_of_numbers($a, $b, pow($a, $b))";
    "mod"       |a, b, _| modulo(a, b), "fmod($a, $b) + (fmod($a, $b) != 0 && (fmod($a, $b) < 0) != ($b < 0) ? $b : 0)";
    "min"       |a, b, _| of_numbers(a, b, a.min(b)), "safeset_of_numbers($a, $b, $a < $b ? $a : $b)";
    "max"       |a, b, _| of_numbers(a, b, a.max(b)), "safeset_of_numbers($a, $b, $a > $b ? $a : $b)";
    "atan2"     |a, b, _| (a + 0.0).atan2(b + 0.0), "atan2($a + 0.0, $b + 0.0)";
    "lessequal" |a, b, _| of_numbers(a, b, f64::from(a <= b)), "safeset_of_numbers($a, $b, $a <= $b)";
    "and"       |a, b, _| select(a, select(b, 1.0, 0.0), 0.0), "safeset_select($a, safeset_select($b, 1, 0), 0)";
    "or"        |a, b, _| select(a, 1.0, select(b, 1.0, 0.0)), "safeset_select($a, 1, safeset_select($b, 1, 0))";
    "if"        select, "safeset_select($a, $b, $c)";
};

#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instruction {
    Constant(f64),
    State(u32),
    Input(u32),
    Step,
    /// On the results of earlier instructions. Spare operands are 0.
    Apply {
        operation: u8,
        operands: [u16; 3],
    },
}

impl Instruction {
    pub fn apply(name: &str, given: &[usize]) -> Option<Instruction> {
        let operation = OPERATIONS.iter().position(|operation| operation.name == name)? as u8;
        let mut operands = [0; 3];
        for (operand, &given) in operands.iter_mut().zip(given) {
            *operand = given.try_into().ok()?;
        }
        Some(Instruction::Apply { operation, operands })
    }
}

/// Its last result is the answer. Without any instruction, everything is allowed.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Guard(pub Vec<Instruction>);

impl Guard {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn fits(&self, states: usize, inputs: usize) -> bool {
        let fits = |(place, instruction): (usize, &Instruction)| match *instruction {
            Instruction::Constant(value) => value.is_finite(),
            Instruction::State(index) => (index as usize) < states,
            Instruction::Input(index) => (index as usize) < inputs,
            Instruction::Step => true,
            Instruction::Apply { operation, operands } => {
                usize::from(operation) < OPERATIONS.len()
                    && operands.iter().all(|&operand| usize::from(operand) < place)
            }
        };
        self.0.len() <= MOST_INSTRUCTIONS && self.0.iter().enumerate().all(fits)
    }

    #[inline]
    pub(crate) fn allows(&self, state: &[f64], input: &[f64], step: usize) -> bool {
        self.is_empty() || self.evaluate(state, input, step) == 1.0
    }

    #[inline(never)]
    fn evaluate(&self, state: &[f64], input: &[f64], step: usize) -> f64 {
        let mut results = [0.0; MOST_INSTRUCTIONS];
        for (place, instruction) in self.0.iter().enumerate() {
            results[place] = match *instruction {
                Instruction::Constant(value) => value,
                Instruction::State(index) => state[index as usize],
                Instruction::Input(index) => input[index as usize],
                Instruction::Step => step as f64,
                Instruction::Apply { operation, operands } => {
                    let [a, b, c] = operands.map(|operand| results[usize::from(operand)]);
                    (OPERATIONS[usize::from(operation)].apply)(a, b, c)
                }
            };
        }
        results[self.0.len() - 1]
    }

    /// The statements that evaluate it in C.
    pub(crate) fn in_c(&self) -> String {
        let mut text = String::new();
        for (place, instruction) in self.0.iter().enumerate() {
            let value = match *instruction {
                Instruction::Constant(value) => format!("{value:e}"),
                Instruction::State(index) => format!("state[{index}]"),
                Instruction::Input(index) => format!("safeset_inputs[action * SAFESET_INPUTS + {index}]"),
                Instruction::Step => "(double)step".into(),
                Instruction::Apply { operation, operands } => {
                    let [a, b, c] = operands.map(|operand| format!("r{operand}"));
                    OPERATIONS[usize::from(operation)].in_c.replace("$a", &a).replace("$b", &b).replace("$c", &c)
                }
            };
            text += &format!("    const double r{place} = {value};\n");
        }
        text + &format!("    return r{} == 1;", self.0.len() - 1)
    }
}
