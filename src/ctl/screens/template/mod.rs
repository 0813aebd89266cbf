//! Jinja templates and expressions that use a reading. The reading is never evaluated as Jinja.

mod compile;
mod environment;
mod methods;
#[cfg(test)]
mod tests;

use minijinja::value::ValueKind;
use minijinja::{Error, ErrorKind, Value};
use serde_json::Value as Json;

use self::compile::CompiledTemplate;
use self::environment::{ENVIRONMENT, as_number, not_a_number};
use crate::common::setting::{MAX_TEXT_BYTES, quote};

/// `value_json` is Home Assistant's name for `value`.
const VARIABLES: [&str; 3] = ["value", "value_json", "raw"];

/// A template or an expression that is known to compile. It is compiled anew for each use, which
/// takes microseconds and keeps nothing in memory.
#[derive(Clone, Debug)]
pub struct Template {
    source: String,
    usage: TemplateKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TemplateKind {
    Text,
    Expression,
    /// An expression that a word such as "Offline" can make true only if it names that word.
    Alert,
}

pub struct Variables {
    pub raw: String,
    pub value: Value,
}

/// What is wrong with a template, and the remedy.
#[derive(Debug)]
pub struct ParseError(pub String, pub String);

impl Template {
    /// An expression may be written with or without `{{ }}`.
    pub fn parse(source: &str, usage: TemplateKind, has_reading: bool) -> Result<Self, ParseError> {
        if source.len() > MAX_TEXT_BYTES {
            let cause = format!("is longer than {MAX_TEXT_BYTES} bytes");
            return Err(ParseError(cause, "Shorten it.".into()));
        }
        let inside = source.trim().strip_prefix("{{");
        let source = match inside.and_then(|it| it.strip_suffix("}}")) {
            Some(inside) if usage != TemplateKind::Text => inside,
            _ => source,
        };
        let template = Self {
            source: source.to_owned(),
            usage,
        };
        let unparsable = |error| {
            let remedy = match usage {
                TemplateKind::Text => "Write a Jinja template, such as \"{{ value | round }}%\".",
                _ => "Write one Jinja expression, such as \"value > 90\".",
            };
            ParseError(
                format!("does not parse: {}", describe(error)),
                remedy.into(),
            )
        };
        let program = CompiledTemplate::compile(source, usage).map_err(unparsable)?;
        if let Some(name) = program.unknown_filter_or_test() {
            let remedy = "See minijinja's list, which has round, int, float, default and upper.";
            return Err(ParseError(format!("has the unknown {name}"), remedy.into()));
        }
        let known = if has_reading { &VARIABLES[..] } else { &[] };
        if let Some(name) = template.unknown_variable(known).map_err(unparsable)? {
            let remedy = match has_reading {
                true => "The variables are value and raw.",
                false => "Give the screen a source, such as command or file.",
            };
            let cause = format!("has the unknown variable {}", quote(&name));
            return Err(ParseError(cause, remedy.into()));
        }
        Ok(template)
    }

    pub fn render(&self, variables: &Variables) -> Result<String, String> {
        Ok(self.run(variables).map_err(describe)?.0)
    }

    pub fn is_true(&self, variables: &Variables) -> Result<bool, String> {
        let value = self.evaluate(variables)?;
        let word = value.as_str().map(str::to_lowercase);
        match (word.as_deref(), as_number(&value)) {
            (_, Some(number)) => Ok(number != 0.0),
            (Some(truth @ ("true" | "false")), _) => Ok(truth == "true"),
            (Some(_), _) if self.usage == TemplateKind::Alert => {
                Err(format!("{value:?} is neither true nor false"))
            }
            _ => Ok(value.is_true()),
        }
    }

    pub fn number(&self, variables: &Variables) -> Result<f64, String> {
        let value = self.evaluate(variables)?;
        as_number(&value).ok_or_else(|| describe(not_a_number(&value)))
    }

    fn evaluate(&self, variables: &Variables) -> Result<Value, String> {
        let (_, value) = self.run(variables).map_err(describe)?;
        match value.kind() {
            ValueKind::Undefined | ValueKind::None => Err("its result is missing or null".into()),
            _ => Ok(value),
        }
    }

    fn run(&self, Variables { raw, value }: &Variables) -> Result<(String, Value), Error> {
        let values = [value.clone(), value.clone(), raw.into()];
        let context = VARIABLES.into_iter().zip(values);
        let context = context.filter(|(_, value)| !value.is_undefined());
        CompiledTemplate::compile(&self.source, self.usage)?.run(Value::from_pairs(context))
    }

    fn unknown_variable(&self, known: &[&str]) -> Result<Option<String>, Error> {
        let used = match self.usage {
            TemplateKind::Text => ENVIRONMENT
                .template_from_str(&self.source)?
                .undeclared_variables(false),
            _ => ENVIRONMENT
                .compile_expression(&self.source)?
                .undeclared_variables(false),
        };
        let is_known = |name: &str| {
            known.contains(&name) || ENVIRONMENT.globals().any(|(global, _)| global == name)
        };
        Ok(used.into_iter().filter(|name| !is_known(name)).min())
    }
}

impl Variables {
    /// `value` is the output parsed as JSON, or the output itself if it is not JSON.
    pub fn of_output(raw: &str) -> Self {
        Self {
            value: serde_json::from_str(raw).map_or_else(|_| raw.into(), from_json),
            raw: raw.to_owned(),
        }
    }
}

/// A null becomes undefined, so that using it fails the screen instead of showing `None`.
fn from_json(json: Json) -> Value {
    match json {
        Json::Null => Value::UNDEFINED,
        Json::Bool(truth) => truth.into(),
        Json::Number(number) => match number.as_i128() {
            Some(whole) => whole.into(),
            None => number.as_f64().into(),
        },
        Json::String(text) => text.into(),
        Json::Array(items) => Vec::from_iter(items.into_iter().map(from_json)).into(),
        Json::Object(fields) => {
            let fields = fields.into_iter().filter(|(_, json)| !json.is_null());
            Value::from_pairs(fields.map(|(name, json)| (name, from_json(json))))
        }
    }
}

fn describe(error: Error) -> String {
    match (error.kind(), error.detail()) {
        (ErrorKind::OutOfFuel, _) => "it loops too long, or grows too large".into(),
        (ErrorKind::UndefinedError, None) => "a value is missing or null".into(),
        (_, Some(detail)) => detail.replace("is undefined", "is missing or null"),
        (kind, None) => kind.to_string(),
    }
}
