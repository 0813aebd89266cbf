//! Compiles a template, inserting a type check before each comparison and arithmetic operation.
//!
//! In minijinja `"Offline" > 90` is true and `"5" * 2` is `"55"`, and no setting prevents that. So
//! each such instruction is replaced by a jump to a check from [`super::environment`].

use std::collections::BTreeMap;

use minijinja::machinery::{self, CodeGenerator, Instruction, Instructions};
use minijinja::{AutoEscape, Error, ErrorKind, Value};

use super::TemplateKind;
use super::environment::{ARITHMETIC, ENVIRONMENT, EQUATABLE, ORDERABLE};

const NAME: &str = "template";
/// The cache index that makes minijinja look a filter up by name each time.
const UNCACHED: u8 = !0;

pub struct CompiledTemplate<'a>(Instructions<'a>);

impl<'a> CompiledTemplate<'a> {
    pub fn compile(source: &'a str, usage: TemplateKind) -> Result<Self, Error> {
        let mut generator = CodeGenerator::new(NAME, source);
        match usage {
            TemplateKind::Text => {
                generator.compile_stmt(&machinery::parse(source, NAME, Default::default())?);
            }
            _ => generator.compile_expr(&machinery::parse_expr(source)?),
        }
        let mut program = Self(generator.finish().0);
        program.check_operands(usage);
        Ok(program)
    }

    /// Returns the rendered text (for a template) and the resulting value (for an expression).
    pub fn run(&self, context: Value) -> Result<(String, Value), Error> {
        let (mut text, blocks) = (String::new(), BTreeMap::new());
        let mut output = machinery::make_string_output(&mut text);
        let escape = AutoEscape::None;
        let (value, _) =
            machinery::eval(&ENVIRONMENT, &self.0, context, &blocks, &mut output, escape)?;
        Ok((text, value.unwrap_or_default()))
    }

    /// Names the first unknown one, as in `filter "rond"`. minijinja would notice only at run time.
    pub fn unknown_filter_or_test(&self) -> Option<String> {
        let mut state = ENVIRONMENT.empty_state();
        self.instructions().find_map(|instruction| {
            let (sort, name, error) = match *instruction {
                Instruction::ApplyFilter(name, ..) => {
                    ("filter", name, state.apply_filter(name, &[]).err()?)
                }
                Instruction::PerformTest(name, ..) => {
                    ("test", name, state.perform_test(name, &[]).err()?)
                }
                _ => return None,
            };
            let kind = error.kind();
            matches!(kind, ErrorKind::UnknownFilter | ErrorKind::UnknownTest)
                .then(|| format!("{sort} {name:?}"))
        })
    }

    fn instructions(&self) -> impl Iterator<Item = &Instruction<'a>> {
        (0..).map_while(|index| self.0.get(index))
    }

    fn check_operands(&mut self, usage: TemplateKind) {
        use Instruction::*;
        let mut detours = Vec::new();
        let mut follows_number = false;
        for (index, instruction) in (0..).zip(self.instructions()) {
            let check = match instruction {
                Gt | Gte | Lt | Lte => Some(ORDERABLE),
                // One step of a chain such as `0 < value < 9`. Its operator's type is private.
                CompareAndPreserve(it) => format!("{it:?}")
                    .starts_with(['L', 'G'])
                    .then_some(ORDERABLE),
                // "Offline" differs from 0, but must not trigger the alert `value != 0`.
                Ne | Eq if usage == TemplateKind::Alert && follows_number => Some(ORDERABLE),
                Ne | Eq => Some(EQUATABLE),
                Add | Sub | Mul | Div | IntDiv | Rem | Pow => Some(ARITHMETIC),
                _ => None,
            };
            detours.extend(check.map(|check| (index, check, instruction.clone())));
            follows_number = matches!(instruction, LoadConst(value) if value.is_number());
        }
        // The checks are appended, so the original program must jump past them.
        self.0.add(Jump(u32::MAX));
        for (index, check, operation) in detours {
            let start = self.0.add(ApplyFilter(check, Some(2), UNCACHED));
            // Unpacking leaves the first item on top, where the second belongs.
            for next in [UnpackList(2), Swap, operation] {
                self.0.add(next);
            }
            self.0.add(Jump(index + 1));
            if let Some(instruction) = self.0.get_mut(index) {
                *instruction = Jump(start);
            }
        }
    }
}
